// The network view's panel. It shows the debug session while there is one, and otherwise the open file.
import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { DebugFeed } from './network-panel-debug.ts';
import { PreviewFeed } from './network-panel-preview.ts';
import { pageHtml } from './view/page.ts';
import type { FromView, ToView } from './view/protocol.ts';

const VIEW_TYPE = 'flitscope.network';

export function registerNetworkView(context: vscode.ExtensionContext, languageClient: LanguageClient): void {
  const dist = vscode.Uri.joinPath(context.extensionUri, 'dist');
  let current: NetworkPanel | undefined;

  context.subscriptions.push(
    vscode.commands.registerCommand('flitscope.showNetwork', async (target?: unknown) => {
      // From the debug toolbar the argument describes the session instead.
      const uri = typeof target === 'string' ? vscode.Uri.parse(target) : target;
      const file = uri instanceof vscode.Uri ? await vscode.workspace.openTextDocument(uri) : undefined;
      if (current) return current.reveal(file);
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      // Keeping the page alive keeps its zoom and its open router while another tab covers it.
      const panel = vscode.window.createWebviewPanel(VIEW_TYPE, 'Network', place, {
        retainContextWhenHidden: true,
      });
      panel.onDidDispose(() => (current = undefined));
      current = new NetworkPanel(panel, dist, languageClient, file);
    }),
  );
}

class NetworkPanel {
  private feed: PreviewFeed | DebugFeed | undefined;
  private ready = false;

  constructor(
    private readonly panel: vscode.WebviewPanel,
    dist: vscode.Uri,
    private readonly languageClient: LanguageClient,
    private file: vscode.TextDocument | undefined,
  ) {
    const { webview } = panel;
    const address = (name: string): string =>
      webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
    this.file ??= [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(isNoc)?.document;
    const subscriptions = vscode.Disposable.from(
      webview.onDidReceiveMessage((message: FromView) => this.receive(message)),
      panel.onDidChangeViewState(() => this.feed?.refresh()),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (isNoc(editor)) this.file = editor?.document;
        this.connect();
      }),
      vscode.debug.onDidStartDebugSession(() => this.connect()),
      vscode.debug.onDidChangeActiveDebugSession(() => this.connect()),
    );
    panel.onDidDispose(() => {
      subscriptions.dispose();
      this.feed?.dispose();
    });
    webview.options = { enableScripts: true, localResourceRoots: [dist] };
    webview.html = pageHtml(address('view.js'), address('view.css'), webview.cspSource, randomUUID());
  }

  reveal(file: vscode.TextDocument | undefined): void {
    this.file = file ?? this.file;
    this.panel.reveal();
    this.connect();
  }

  private receive(message: FromView): void {
    if (message.type === 'ready') {
      // The page also loads afresh when its tab moves to another window.
      this.ready = true;
      this.disconnect();
      this.connect();
    } else if (this.feed instanceof DebugFeed) {
      this.feed.receive(message);
    }
  }

  private disconnect(): void {
    this.feed?.dispose();
    this.feed = undefined;
  }

  private connect(): void {
    const active = vscode.debug.activeDebugSession;
    const session = active?.type === 'noc' && !active.configuration.noDebug ? active : undefined;
    if (!this.ready || (this.feed && this.feed.source === (session ?? this.file))) return;
    this.disconnect();
    const post = (message: ToView): void => void this.panel.webview.postMessage(message);
    if (session) this.feed = new DebugFeed(session, this.panel, post);
    else if (this.file) this.feed = new PreviewFeed(this.file, this.languageClient, this.panel, post);
    else post({ type: 'notice', text: 'Open a .noc file to see its network.', keep: false });
    this.feed?.refresh();
  }
}

function isNoc(editor: vscode.TextEditor | undefined): boolean {
  return editor?.document.languageId === 'noc';
}
