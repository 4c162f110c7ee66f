import type * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { registerDebugger } from './debugger.ts';
import { registerExperiments } from './experiments.ts';
import { registerInlineValues } from './inline-values.ts';
import { registerNetworkView } from './network-panel.ts';
import { registerNewFiles } from './new-files.ts';
import { Noc } from './noc.ts';
import { registerPacketActions } from './packet-actions.ts';

let languageClient: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const noc = new Noc(context);
  languageClient = new LanguageClient('flitscope', 'Flitscope', noc.executable('lsp'), {
    documentSelector: ['file', 'untitled'].map((scheme) => ({ language: 'noc', scheme })),
  });
  context.subscriptions.push(
    ...registerDebugger(noc),
    registerInlineValues(),
    ...registerPacketActions(),
    ...registerExperiments(noc),
    ...registerNewFiles(context, noc),
  );
  registerNetworkView(context, languageClient);
  await languageClient.start();
}

export async function deactivate(): Promise<void> {
  await languageClient?.stop();
}
