// Requests about names and files: definition, references, rename and links.
import {
  DocumentHighlightKind,
  type Location,
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import { touches } from '../language/editor/file.ts';
import {
  type CheckedFile,
  type Occurrence,
  occurrenceAt,
  occurrencesOf,
  renameConflict,
} from '../language/editor/index.ts';
import type { Compilation, FileReference } from '../language/index.ts';
import { placeOf } from '../language/syntax/source.ts';
import { rangeOf } from './convert.ts';
import { workspaceEdit } from './editing.ts';
import type { Session } from './session.ts';
import type { Workspace } from './workspace.ts';

export function serveNavigation(session: Session): ServerCapabilities {
  const { connection, workspace } = session;
  const locate = ({ at }: Occurrence): Location => session.locationOf(placeOf(at));
  const usesAt = (file: CheckedFile, offset: number): Occurrence[] => {
    const name = occurrenceAt(file, offset);
    return name ? occurrencesOf(name, file.compilation) : [];
  };

  connection.onDefinition(
    session.atCursor((file, offset) => {
      const declared = usesAt(file, offset).filter(({ declares }) => declares);
      const path = linksIn(file).find(({ at }) => touches(at, offset))?.path;
      if (declared.length > 0 || path === undefined) return declared.map(locate);
      return [session.locationOf({ file: path, line: 1, column: 1, endLine: 1, endColumn: 1 })];
    }),
  );
  connection.onDocumentHighlight(
    session.atCursor((file, offset) =>
      usesAt(file, offset)
        .filter(({ at }) => at.source === file.tree.source)
        .map(({ at, declares }) => ({
          range: rangeOf(at),
          kind: declares ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    ),
  );
  connection.onReferences(
    session.atCursor((file, offset, { context }) => {
      const name = occurrenceAt(file, offset);
      const all = name ? everywhere(name, workspace).occurrences : [];
      return all.filter(({ declares }) => context.includeDeclaration || !declares).map(locate);
    }),
  );
  connection.onPrepareRename(
    session.atCursor((file, offset) => {
      const name = occurrenceAt(file, offset);
      return name ? rangeOf(name.at) : null;
    }),
  );
  connection.onRenameRequest(
    session.atCursor((file, offset, { newName }) => {
      const name = occurrenceAt(file, offset);
      if (!name) return null;
      const { occurrences, compilations } = everywhere(name, workspace);
      const conflict = compilations.map((it) => renameConflict(name, newName, it)).find(Boolean);
      if (conflict) return new ResponseError(LSPErrorCodes.RequestFailed, conflict);
      return workspaceEdit(
        session,
        occurrences.map(({ at }) => ({ place: placeOf(at), text: newName })),
      );
    }),
  );
  connection.onDocumentLinks(
    session.inFile((file) =>
      linksIn(file).map(({ at, path }) => {
        const quotes = at.source.text[at.start] === '"' && at.source.text[at.end - 1] === '"' ? 1 : 0;
        const range = rangeOf(at.source.span(at.start + quotes, at.end - quotes));
        return { range, target: session.uriOf(path) };
      }),
    ),
  );
  return {
    definitionProvider: true,
    documentHighlightProvider: true,
    referencesProvider: true,
    renameProvider: session.client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    documentLinkProvider: {},
  };
}

function linksIn({ tree, compilation }: CheckedFile): FileReference[] {
  const here = compilation.fileReferences.filter(({ at }) => at.source === tree.source);
  return [...new Map(here.map((it) => [it.at.start, it])).values()];
}

/** A name in a shared file is one name in all that include it, and so on through the files that those share. */
function everywhere(
  name: Occurrence,
  workspace: Workspace,
): { occurrences: Occurrence[]; compilations: Compilation[] } {
  const files = new Set([name.at.source.path]);
  const found = new Map<string, Occurrence>();
  const compilations = new Set<Compilation>();
  for (const file of files) {
    for (const compilation of workspace.compilationsWith(file)) {
      const all = occurrencesOf(name, compilation);
      if (!all.some(({ at }) => at.source.path === file)) continue;
      compilations.add(compilation);
      for (const occurrence of all) {
        const { source, start } = occurrence.at;
        files.add(source.path);
        found.set(`${start} ${source.path}`, occurrence);
      }
    }
  }
  return { occurrences: [...found.values()], compilations: [...compilations] };
}
