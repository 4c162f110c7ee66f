import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

interface Run {
  set: Record<string, string>;
  seed: number;
}

/** A report marks whatever stands for one run with `data-run`. This makes those into buttons. */
const script = `
const editor = acquireVsCodeApi();
const marks = document.querySelectorAll('[data-run]');
for (const mark of marks) {
  const debug = () => editor.postMessage(JSON.parse(mark.dataset.run));
  mark.setAttribute('tabindex', '0');
  mark.style.cursor = 'pointer';
  mark.addEventListener('click', debug);
  mark.addEventListener('keydown', (event) => event.key === 'Enter' && debug());
}
if (marks.length > 0) {
  const hint = document.createElement('p');
  hint.textContent = 'Click a point of a curve to debug that run.';
  hint.style.cssText = 'padding: 6px 10px; background: var(--vscode-textBlockQuote-background)';
  document.body.prepend(hint);
}`;

export function showReport(title: string, html: string, debug: (run: Run) => Promise<void>): void {
  const panel = vscode.window.createWebviewPanel('flitscope.report', title, vscode.ViewColumn.Two, {
    enableScripts: true,
    enableFindWidget: true,
    localResourceRoots: [],
  });
  const nonce = randomUUID();
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'`;
  panel.webview.html =
    html
      .replace(/<meta http-equiv="Content-Security-Policy"[^>]*>/i, '')
      .replace('<head>', `<head><meta http-equiv="Content-Security-Policy" content="${policy}">`) +
    `<script nonce="${nonce}">${script}</script>`;
  panel.webview.onDidReceiveMessage(({ set, seed }: Run) => debug({ set, seed }));
}
