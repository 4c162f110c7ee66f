// One client: what it can do, the files that it has open, and the events that change them.
import {
  type ClientCapabilities,
  type Connection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  type Location,
  type Position,
  TextDocuments,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import type { Place } from '../../simulator/parts/part.ts';
import type { CheckedFile } from '../language/editor/index.ts';
import { Analyses } from './analyses.ts';
import { Checker } from './checker.ts';
import { offsetOf, pathOf, rangeOf } from './convert.ts';
import { Workspace } from './workspace.ts';

const POLL_MS = 500;

interface InDocument {
  readonly textDocument: { readonly uri: string };
}

export class Session {
  readonly client: ClientCapabilities;
  readonly workspace = new Workspace();
  readonly analyses = new Analyses((error) => this.log(error));
  readonly checker = new Checker(this);
  private readonly documents = new TextDocuments(TextDocument);
  /** Of the open files, as the client spells them. */
  private readonly uris = new Map<string, string>();

  constructor(
    readonly connection: Connection,
    { capabilities, workspaceFolders, rootUri }: InitializeParams,
  ) {
    this.client = capabilities;
    const { workspace, documents } = this;
    const folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    workspace.folders = folders.map(pathOf);

    documents.onDidChangeContent(({ document }) => {
      const path = pathOf(document.uri);
      this.uris.set(path, document.uri);
      this.checker.schedule(workspace.edit(path, document.getText()), path);
    });
    documents.onDidClose(({ document: { uri } }) => {
      const path = pathOf(uri);
      this.uris.delete(path);
      this.checker.forget(path);
      this.checker.schedule(workspace.edit(path, undefined));
      void connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    documents.listen(connection);
    connection.onNotification(DidChangeWatchedFilesNotification.type, ({ changes }) =>
      this.changedOnDisk(changes.map(({ uri }) => pathOf(uri))),
    );
    connection.onInitialized(() => {
      this.watch();
      if (!capabilities.workspace?.workspaceFolders) return;
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const gone = removed.map(({ uri }) => pathOf(uri));
        const kept = workspace.folders.filter((folder) => !gone.includes(folder));
        workspace.folders = [...kept, ...added.map(({ uri }) => pathOf(uri))];
        this.checker.schedule(workspace.rescan());
      });
    });
  }

  /**
   * Files in use are polled, since a trace may have any name and lie outside the workspace, and some clients watch
   * nothing. A client that can watch also reports `.noc` files, any of which may come to include an open one.
   */
  private watch(): void {
    setInterval(() => this.changedOnDisk(this.workspace.outdated()), POLL_MS).unref();
    if (!this.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    this.connection.client
      .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*.noc' }] })
      .catch((error) => this.log(error));
  }

  /** For failures outside a request, which must not end the server. */
  log(error: unknown): void {
    this.connection.console.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
  }

  private changedOnDisk(paths: readonly string[]): void {
    if (paths.length > 0) this.checker.schedule(this.workspace.changedOnDisk(paths));
  }

  uriOf(path: string): string {
    return this.uris.get(path) ?? URI.file(path).toString();
  }

  locationOf(place: Place): Location {
    return { uri: this.uriOf(place.file), range: rangeOf(place) };
  }

  versionOf(path: string): number | undefined {
    return this.documents.get(this.uriOf(path))?.version;
  }

  /** Missing for a file that is neither open nor readable. */
  fileOf(uri: string): CheckedFile | undefined {
    const file = this.workspace.fileOf(pathOf(uri));
    return file && { ...file, figures: this.analyses.of(file.compilation)?.figures };
  }

  /** A handler of requests about a file. */
  inFile<P extends InDocument, R>(answer: (file: CheckedFile, params: P) => R): (params: P) => R | null {
    return (params) => {
      const file = this.fileOf(params.textDocument.uri);
      return file ? answer(file, params) : null;
    };
  }

  /** A handler of requests about a position. */
  atCursor<P extends InDocument & { position: Position }, R>(
    answer: (file: CheckedFile, offset: number, params: P) => R,
  ): (params: P) => R | null {
    return this.inFile((file, params: P) =>
      answer(file, offsetOf(file.tree.source, params.position), params),
    );
  }
}
