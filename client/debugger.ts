import type { DebugProtocol } from '@vscode/debugprotocol';
import path from 'node:path';
import * as vscode from 'vscode';
import { networkCommand, networkDocument, programOf, uriOf } from './documents.ts';
import { asPlainText, type Noc } from './noc.ts';
import { runInConsole } from './packet-actions.ts';

interface Source {
  program: string;
  text?: string;
}

export function registerDebugger(noc: Noc): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugAdapterDescriptorFactory('noc', {
      createDebugAdapterDescriptor() {
        const { command, args, options } = noc.executable('dap');
        return new vscode.DebugAdapterExecutable(command, args, options);
      },
    }),
    vscode.debug.registerDebugConfigurationProvider('noc', {
      async resolveDebugConfiguration(_folder, configuration) {
        if (configuration.program) return configuration;
        // F5 with no launch.json.
        const document = await networkDocument();
        return document && { ...launchOf(document), ...configuration };
      },
      resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
        const program = String(configuration.program);
        if (!folder || uriOf(program).scheme !== 'file') return configuration;
        return { ...configuration, program: path.resolve(folder.uri.fsPath, program) };
      },
    }),
    vscode.debug.registerDebugAdapterTrackerFactory('noc', {
      createDebugAdapterTracker: () => ({
        onWillReceiveMessage: attachUnsavedText,
        onDidSendMessage: revealRefusal,
      }),
    }),
    vscode.debug.onDidStartDebugSession(revealVariables),
    vscode.debug.onDidReceiveDebugSessionCustomEvent(offerPreviousCycle),
    networkCommand('flitscope.debug', startDebugging),
  ];
}

function launchOf(document: vscode.TextDocument): vscode.DebugConfiguration {
  return {
    type: 'noc',
    request: 'launch',
    name: path.basename(document.fileName),
    program: programOf(document),
  };
}

export async function startDebugging(document: vscode.TextDocument, settings: object = {}): Promise<void> {
  const folder = vscode.workspace.getWorkspaceFolder(document.uri);
  await vscode.debug.startDebugging(folder, { ...launchOf(document), ...settings });
}

/** Done on the request, not the configuration: VS Code restarts with the one that it resolved at launch. */
function attachUnsavedText(request: DebugProtocol.Request): void {
  let source: Source | undefined;
  if (request.command === 'launch') source = request.arguments as Source;
  if (request.command === 'restart') source = (request.arguments as { arguments?: Source }).arguments;
  if (!source) return;
  const uri = uriOf(source.program).toString();
  const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri);
  if (document?.isDirty || document?.isUntitled) source.text = document.getText();
}

/** Shows the error that a file was refused for, and puts the cursor on it. */
function revealRefusal(message: DebugProtocol.ErrorResponse): void {
  if (message.success || !['launch', 'restart'].includes(message.command)) return;
  const error = message.body?.error;
  const place = error?.variables;
  if (!error || !place?.path) return;
  // VS Code's own dialog would cover the line, and send the user to launch.json.
  error.showUser = false;
  const text = (message.message ?? error.format).replace(place.path, path.basename(place.path));
  void vscode.window.showErrorMessage(asPlainText(text));

  const uri = uriOf(place.path);
  const position = new vscode.Position(Number(place.line) - 1, Number(place.column) - 1);
  const shown = vscode.window.visibleTextEditors.find((it) => it.document.uri.toString() === uri.toString());
  void vscode.window.showTextDocument(uri, {
    selection: new vscode.Range(position, position),
    viewColumn: shown?.viewColumn,
  });
}

/** By default VS Code does so only at a breakpoint, but we also stop on entry, on a deadlock and at the end. */
function revealVariables({ type, configuration }: vscode.DebugSession): void {
  const wanted = vscode.workspace.getConfiguration('debug').get('openDebug') === 'openOnDebugBreak';
  if (type === 'noc' && !configuration.noDebug && wanted)
    void vscode.commands.executeCommand('workbench.view.debug');
}

async function offerPreviousCycle({ session, event, body }: vscode.DebugSessionCustomEvent): Promise<void> {
  if (event !== 'flitscope/restarted') return;
  const { previousCycle } = body as { previousCycle: number };
  const chosen = await vscode.window.showInformationMessage(
    `Restarted with your changes. You were at cycle ${previousCycle}.`,
    `Run to Cycle ${previousCycle}`,
  );
  if (chosen) await runInConsole(session, `goto ${previousCycle}`);
}
