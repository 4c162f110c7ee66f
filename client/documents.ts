import { existsSync } from 'node:fs';
import * as vscode from 'vscode';

/** What a command is given: a URI by a menu, its text by a code lens, nothing by the palette. */
export type Target = vscode.Uri | string | undefined;

/** The file that a command is about. While a panel has the focus, that is the one beside it. */
export async function networkDocument(target?: Target): Promise<vscode.TextDocument | undefined> {
  if (target) {
    return vscode.workspace.openTextDocument(typeof target === 'string' ? vscode.Uri.parse(target) : target);
  }
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editor = [activeTextEditor, ...visibleTextEditors].find((it) => it?.document.languageId === 'noc');
  if (!editor) void vscode.window.showInformationMessage('Open a .noc file first.');
  return editor?.document;
}

export function networkCommand(
  name: string,
  run: (document: vscode.TextDocument) => Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (target: Target) => {
    // Code lenses ignore the manifest's `enablement`.
    if (!vscode.workspace.isTrusted) throw new Error('Running a network needs a trusted workspace.');
    const document = await networkDocument(target);
    if (document) await run(document);
  });
}

/** How the debug protocol names a document: by its path or, if it has none, its URI. */
export function programOf({ uri }: vscode.TextDocument): string {
  return uri.scheme === 'file' ? uri.fsPath : uri.toString();
}

export function uriOf(program: string): vscode.Uri {
  return program.startsWith('untitled:') ? vscode.Uri.parse(program) : vscode.Uri.file(program);
}

/** `stem.ext`, or else the first of `stem-2.ext`, `stem-3.ext`, ... that does not exist. */
export function unusedPath(stem: string, extension = ''): string {
  let candidate = stem + extension;
  for (let copy = 2; existsSync(candidate); copy++) candidate = `${stem}-${copy}${extension}`;
  return candidate;
}
