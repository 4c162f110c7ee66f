// Feeds the view from the language server, as a file is typed.
import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { PreviewRequests } from '../server/lsp/messages.ts';
import { Latest } from './network-panel-latest.ts';
import type { ToView } from './view/protocol.ts';

/** Long enough that `16x16` is not drawn as `16x1` on the way. */
const TYPING_PAUSE_MS = 150;

export class PreviewFeed {
  private readonly subscriptions: vscode.Disposable;
  private readonly updates = new Latest(
    () => this.update(),
    (message) =>
      this.show({ type: 'notice', text: `The language server did not answer: ${message}`, keep: true }),
  );
  private timer: NodeJS.Timeout | undefined;
  /** Whether the file may have changed since it was drawn, rather than only the cursor. */
  private stale = true;
  private shown = '';
  private hasPicture = false;
  private disposed = false;

  constructor(
    readonly source: vscode.TextDocument,
    private readonly client: LanguageClient,
    private readonly panel: vscode.WebviewPanel,
    private readonly post: (message: ToView) => void,
  ) {
    const uri = source.uri.toString();
    this.subscriptions = vscode.Disposable.from(
      // Any file may be included by this one.
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) => document.languageId === 'noc' && this.changed(),
      ),
      vscode.languages.onDidChangeDiagnostics(
        ({ uris }) => uris.some((it) => it.toString() === uri) && this.changed(),
      ),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor.document === source && !this.timer) this.refresh();
      }),
    );
  }

  refresh(): void {
    if (this.panel.visible) this.updates.request();
  }

  dispose(): void {
    this.disposed = true;
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private changed(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.stale = true;
      this.refresh();
    }, TYPING_PAUSE_MS);
  }

  private async update(): Promise<void> {
    const { source } = this;
    if (source.isClosed) return;
    const uri = this.client.code2ProtocolConverter.asUri(source.uri);
    const { version } = source;
    if (this.stale) {
      this.stale = false;
      const preview = await this.ask('noc/preview', { uri });
      if ('reason' in preview)
        return this.show({ type: 'notice', text: preview.reason, keep: this.hasPicture });
      const title = posix.basename(source.uri.path);
      this.show({ type: 'network', title, drawing: preview.drawing, cycle: preview.dependencyCycle });
      this.hasPicture = true;
    }
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document === source);
    const line = editor?.selection.active.line;
    const selection = line === undefined ? null : await this.ask('noc/selection', { uri, line });
    // After an edit its ids may belong to another network than the one that is drawn.
    if (!this.disposed && source.version === version) this.post({ type: 'selection', selection });
  }

  private show(message: ToView): void {
    const text = JSON.stringify(message);
    if (!this.disposed && text !== this.shown) this.post(message);
    this.shown = text;
  }

  private ask<M extends keyof PreviewRequests>(
    method: M,
    params: PreviewRequests[M]['params'],
  ): Promise<PreviewRequests[M]['result']> {
    return this.client.sendRequest(method, params);
  }
}
