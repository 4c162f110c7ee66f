// A client that talks to the server's process in real protocol messages, over a folder of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';

export const serverCommand = [
  process.execPath,
  path.resolve(import.meta.dirname, '../../dist/noc.cjs'),
  'lsp',
];

export const richClient = {
  workspace: {
    didChangeWatchedFiles: { dynamicRegistration: true },
    inlayHint: { refreshSupport: true },
    semanticTokens: { refreshSupport: true },
    codeLens: { refreshSupport: true },
  },
  textDocument: {
    completion: { completionItem: { snippetSupport: true, documentationFormat: ['markdown'] } },
    hover: { contentFormat: ['markdown'] },
    publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1] } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    rename: { prepareSupport: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } } },
  },
};

export class Client {
  /** Its name has a space and an accent, as users' folders do. */
  readonly folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'mes réseaux ')));
  /** What the server has asked of the client. */
  readonly asked: string[] = [];
  private readonly child;
  private readonly connection;
  private readonly published = new Map();
  private version = 0;

  constructor() {
    const [command, ...args] = serverCommand;
    this.child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    this.connection = createProtocolConnection(this.child.stdout, this.child.stdin);
    this.connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) =>
      this.published.set(uri, diagnostics),
    );
    this.connection.onRequest((method) => void this.asked.push(method));
    this.connection.listen();
  }

  async start(capabilities) {
    const rootUri = pathToFileURL(this.folder).href;
    const result = await this.request('initialize', { processId: null, rootUri, capabilities });
    await this.notify('initialized', {});
    return result.capabilities;
  }

  /** Gives the server's exit status. */
  async stop() {
    await this.request('shutdown');
    await this.notify('exit');
    const [status] = await once(this.child, 'exit');
    this.connection.dispose();
    fs.rmSync(this.folder, { recursive: true });
    return status;
  }

  request(method, ...params) {
    return this.connection.sendRequest(method, ...params);
  }

  notify(method, ...params) {
    return this.connection.sendNotification(method, ...params);
  }

  /** A name with a scheme is a URI already. */
  uri(name) {
    return name.includes(':') ? name : pathToFileURL(path.join(this.folder, name)).href;
  }

  write(name, content) {
    const file = path.join(this.folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
  }

  open(name, text = fs.readFileSync(path.join(this.folder, name), 'utf8')) {
    this.published.delete(this.uri(name));
    const textDocument = { uri: this.uri(name), languageId: 'noc', version: ++this.version, text };
    return this.notify('textDocument/didOpen', { textDocument });
  }

  change(name, text, range?) {
    this.published.delete(this.uri(name));
    const textDocument = { uri: this.uri(name), version: ++this.version };
    return this.notify('textDocument/didChange', { textDocument, contentChanges: [{ text, range }] });
  }

  close(name) {
    return this.notify('textDocument/didClose', { textDocument: { uri: this.uri(name) } });
  }

  ask(method, name, params = {}) {
    return this.request(`textDocument/${method}`, { textDocument: { uri: this.uri(name) }, ...params });
  }

  /** Waits until the file's errors and warnings have exactly these codes. */
  async expect(name, ...codes) {
    for (const deadline = Date.now() + 20_000; ; await new Promise((done) => setTimeout(done, 5))) {
      const found = this.published.get(this.uri(name))?.filter(({ severity }) => severity <= 2);
      if (found?.map(({ code }) => code).join() === codes.join()) return found;
      if (Date.now() > deadline) throw new Error(`Expected [${codes}] in ${name}: ${JSON.stringify(found)}`);
    }
  }
}
