// The ways to get a first file: a template, a sample, or another simulator's config.
import fs from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { unusedPath } from './documents.ts';
import type { Noc } from './noc.ts';

const FIRST_SAMPLE = 'one-packet.noc';

const template = `// Press F5 to debug. A breakpoint on the traffic line stops when a packet is injected.
param load = 0.2 flits/cycle

topology mesh {
  size = 4x4
}

router virtual_channel {
  vcs = 4
  depth = 4 flits
}

routing xy

traffic uniform {
  rate = load
  packet = 4 flits
}
`;

export function registerNewFiles(context: vscode.ExtensionContext, noc: Noc): vscode.Disposable[] {
  return [
    vscode.commands.registerCommand('flitscope.newNetwork', newNetwork),
    vscode.commands.registerCommand('flitscope.openSample', () => openSample(context)),
    vscode.commands.registerCommand('flitscope.import', (config?: vscode.Uri) => importConfig(noc, config)),
  ];
}

async function newNetwork(): Promise<void> {
  const document = await vscode.workspace.openTextDocument({ language: 'noc', content: template });
  await vscode.window.showTextDocument(document);
}

async function openSample(context: vscode.ExtensionContext): Promise<void> {
  const shipped = context.asAbsolutePath('samples');
  const files = (await fs.readdir(shipped, { recursive: true })).filter((file) => file.endsWith('.noc'));
  const rank = (file: string): number => (file === FIRST_SAMPLE ? 0 : file.split(path.sep).length);
  files.sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
  const samples = files.map(async (label) => {
    const text = await fs.readFile(path.join(shipped, label), 'utf8');
    return { label, detail: /^\/\/ *(.*)/.exec(text)?.[1] };
  });
  const chosen = await vscode.window.showQuickPick(Promise.all(samples), {
    title: 'Open Sample',
    matchOnDetail: true,
  });
  if (!chosen) return;
  // Edits go to a copy, which outlives an update. All are copied, since samples name other files.
  const copy = path.join(context.globalStorageUri.fsPath, 'samples');
  await fs.cp(shipped, copy, { recursive: true, force: false });
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(copy, chosen.label)));
}

async function importConfig(noc: Noc, config?: vscode.Uri): Promise<void> {
  config ??= (await vscode.window.showOpenDialog({ title: 'Import a BookSim or Noxim config' }))?.[0];
  if (!config) return;
  const { dir, base, name } = path.parse(config.fsPath);
  const imported = await noc.run(`Importing ${base}`, ['import', '--', base], dir);
  if (imported.outcome !== 'done') return;

  // Beside the config, where the files that it names are found.
  const file = unusedPath(path.join(dir, name), '.noc');
  await fs.writeFile(file, imported.stdout, { flag: 'wx' });
  await vscode.window.showTextDocument(vscode.Uri.file(file));
  if (imported.stderr) noc.offerLog(vscode.window.showWarningMessage, `${base} was imported with warnings.`);
}
