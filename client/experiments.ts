// Run and Sweep: batch runs by `noc`, with their report in a panel.
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { startDebugging } from './debugger.ts';
import { networkCommand, unusedPath } from './documents.ts';
import type { Noc } from './noc.ts';
import { showReport } from './report-panel.ts';
import { askForSweep } from './sweep-prompt.ts';

/** The folders of cancelled sweeps, by what was asked. Asking for the same again resumes there. */
const unfinished = new Map<string, string>();

export function registerExperiments(noc: Noc): vscode.Disposable[] {
  return [
    networkCommand('flitscope.run', (document) => experiment(noc, document, 'run', [])),
    networkCommand('flitscope.sweep', async (document) => {
      const options = await askForSweep(document);
      if (options) await experiment(noc, document, 'sweep', options);
    }),
  ];
}

async function experiment(
  noc: Noc,
  document: vscode.TextDocument,
  command: 'run' | 'sweep',
  options: string[],
): Promise<void> {
  if (document.isDirty && !document.isUntitled && !(await document.save())) return;
  const text = document.getText();
  const name = path.basename(document.fileName);
  const scratch = await fs.mkdtemp(path.join(os.tmpdir(), 'flitscope-'));
  try {
    const folder = document.isUntitled ? scratch : path.dirname(document.fileName);
    if (document.isUntitled) await fs.writeFile(path.join(folder, name), text);
    // A sweep takes long enough to be worth keeping beside its file.
    const keep = command === 'sweep' && !document.isUntitled;
    const asked = JSON.stringify([document.fileName, text, options]);
    const stem = path.join(keep ? folder : scratch, `${path.parse(name).name}-${command}`);
    const out = unfinished.get(asked) ?? unusedPath(stem);
    unfinished.delete(asked);

    const title = `${command === 'sweep' ? 'Sweeping' : 'Running'} ${name}`;
    const { outcome } = await noc.run(title, [command, ...options, '--out', out, '--', name], folder);
    if (outcome === 'cancelled' && keep) unfinished.set(asked, out);
    if (outcome !== 'done') return;
    const html = await fs.readFile(path.join(out, 'report.html'), 'utf8');
    showReport(`Report: ${name}`, html, (run) => debugRun(document.uri, text, run));
  } finally {
    await fs.rm(scratch, { recursive: true, force: true });
  }
}

async function debugRun(uri: vscode.Uri, reportedText: string, run: object): Promise<void> {
  const document = await vscode.workspace.openTextDocument(uri);
  if (document.getText() !== reportedText) {
    const warning =
      'The file has changed since this report, so the run may differ from the one that you clicked.';
    if (!(await vscode.window.showWarningMessage(warning, { modal: true }, 'Debug Anyway'))) return;
  }
  await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
  await startDebugging(document, { ...run, stopOnEntry: true });
}
