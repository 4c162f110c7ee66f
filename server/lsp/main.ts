// The language server. It translates between the protocol and server/language/editor, and holds the open files.
import { createConnection, TextDocumentSyncKind } from 'vscode-languageserver/node';
import { serveEditing } from './editing.ts';
import { serveNavigation } from './navigation.ts';
import { servePreview } from './preview.ts';
import { Session } from './session.ts';
import { serveViewing } from './viewing.ts';

export function startLanguageServer(
  input: NodeJS.ReadableStream = process.stdin,
  output: NodeJS.WritableStream = process.stdout,
): void {
  const connection = createConnection(input, output);
  connection.onInitialize((params) => {
    const session = new Session(connection, params);
    servePreview(session);
    return {
      serverInfo: { name: 'Flitscope' },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
        ...serveEditing(session),
        ...serveNavigation(session),
        ...serveViewing(session),
      },
    };
  });
  connection.listen();
}
