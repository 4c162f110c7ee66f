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
import { Checker } from './checker.ts';
import { offsetOf, pathOf, rangeOf } from './convert.ts';
import { Watcher } from './watcher.ts';
import { Workspace } from './workspace.ts';

export interface InDocument {
  readonly textDocument: { readonly uri: string };
}

export class Session {
  readonly client: ClientCapabilities;
  readonly workspace = new Workspace();
  readonly checker = new Checker(this);
  readonly watcher: Watcher;
  private readonly documents = new TextDocuments(TextDocument);
  /** Of the open files, as the client spells them. */
  private readonly uris = new Map<string, string>();

  constructor(
    readonly connection: Connection,
    { capabilities, workspaceFolders, rootUri }: InitializeParams,
  ) {
    this.client = capabilities;
    this.watcher = new Watcher(connection, capabilities, (paths) => this.changedOnDisk(paths));
    const { workspace, documents } = this;
    const folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    workspace.folders = folders.map(pathOf);

    documents.onDidChangeContent(({ document }) => {
      const path = pathOf(document.uri);
      this.uris.set(path, document.uri);
      this.checker.schedule(workspace.edit(path, document.getText()));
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
      this.watcher.start();
      if (!capabilities.workspace?.workspaceFolders) return;
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const gone = removed.map(({ uri }) => pathOf(uri));
        const kept = workspace.folders.filter((folder) => !gone.includes(folder));
        workspace.folders = [...kept, ...added.map(({ uri }) => pathOf(uri))];
        this.checker.schedule(workspace.rescan());
      });
    });
  }

  private changedOnDisk(paths: readonly string[]): void {
    this.checker.schedule(this.workspace.changedOnDisk(paths));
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
    return file && { ...file, figures: this.checker.analysisOf(file.compilation)?.figures };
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
