// Requests that only show something: hover, outline, folding, colours, inlay hints and code lenses.
import {
  type CodeLens,
  type DocumentSymbol,
  FoldingRangeKind,
  SemanticTokensBuilder,
  type ServerCapabilities,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver/node';
import {
  type CheckedFile,
  type Entry,
  folds,
  highlights,
  hints,
  hover,
  outline,
  roles,
} from '../language/editor/index.ts';
import { markup, offsetOf, pathOf, rangeOf } from './convert.ts';
import type { Session } from './session.ts';

const SYMBOLS: Readonly<Record<Entry['kind'], SymbolKind>> = {
  block: SymbolKind.Class,
  setting: SymbolKind.Property,
  param: SymbolKind.Variable,
  include: SymbolKind.File,
  probe: SymbolKind.Function,
  never: SymbolKind.Boolean,
  expect: SymbolKind.Boolean,
};

/** Themes colour a read-only variable as a constant, which a param is. */
const Modifiers = { declaration: 1, readonly: 2 };

const LENSES = { Run: 'flitscope.run', Debug: 'flitscope.debug', 'Show network': 'flitscope.showNetwork' };

export function serveViewing(session: Session): ServerCapabilities {
  const { connection } = session;
  const can = session.client.textDocument;
  connection.onHover(
    session.atCursor((file, offset) => {
      const found = hover(file, offset);
      return found
        ? { range: rangeOf(found.at), contents: markup(found.markdown, can?.hover?.contentFormat) }
        : null;
    }),
  );
  connection.onDocumentSymbol(
    session.inFile(({ tree }, { textDocument: { uri } }) =>
      can?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? outline(tree).map(nestedSymbol)
        : outline(tree).map((entry) => flatSymbol(entry, uri)),
    ),
  );
  connection.onFoldingRanges(
    session.inFile(({ tree }) =>
      folds(tree).map(({ first, last, isComment }) => ({
        startLine: first - 1,
        endLine: last - 1,
        kind: isComment ? FoldingRangeKind.Comment : undefined,
      })),
    ),
  );
  connection.languages.semanticTokens.on(({ textDocument }) => {
    const file = session.fileOf(textDocument.uri);
    const tokens = new SemanticTokensBuilder();
    for (const { at, role, declares } of file ? highlights(file) : []) {
      const { line, character } = rangeOf(at).start;
      const modifiers =
        (declares ? Modifiers.declaration : 0) | (role === 'variable' ? Modifiers.readonly : 0);
      tokens.push(line, character, at.end - at.start, roles.indexOf(role), modifiers);
    }
    return tokens.build();
  });
  connection.languages.inlayHint.on(async ({ textDocument: { uri }, range }) => {
    await session.checker.settle(pathOf(uri));
    const file = session.fileOf(uri);
    if (!file) return null;
    const { source } = file.tree;
    const found = hints(file, offsetOf(source, range.start), offsetOf(source, range.end));
    return found.map(({ offset, label, doc }) => ({
      position: rangeOf(source.span(offset, offset)).start,
      label,
      tooltip: doc && markup(doc, can?.hover?.contentFormat),
      paddingLeft: true,
    }));
  });
  connection.onCodeLens(session.inFile((file) => lenses(file, session)));
  return {
    hoverProvider: true,
    documentSymbolProvider: true,
    foldingRangeProvider: true,
    semanticTokensProvider: {
      legend: { tokenTypes: [...roles], tokenModifiers: Object.keys(Modifiers) },
      full: true,
    },
    inlayHintProvider: true,
    codeLensProvider: {},
  };
}

function nestedSymbol({ kind, name, detail, whole, title, children }: Entry): DocumentSymbol {
  const ranges = { range: rangeOf(whole), selectionRange: rangeOf(title) };
  return { name, detail, kind: SYMBOLS[kind], ...ranges, children: children.map(nestedSymbol) };
}

function flatSymbol({ kind, name, whole }: Entry, uri: string): SymbolInformation {
  return { name, kind: SYMBOLS[kind], location: { uri, range: rangeOf(whole) } };
}

/** Over the topology, or the first statement where that is included. A fragment cannot be run. */
function lenses({ tree, compilation }: CheckedFile, session: Session): CodeLens[] {
  const topologies = compilation.blocks.filter(({ keyword }) => keyword.role === 'topology');
  if (compilation.path !== tree.source.path || topologies.length === 0) return [];
  const { keyword } = topologies.find(({ node }) => node.source === tree.source)?.node ?? tree.root[0];
  return Object.entries(LENSES).map(([title, command]) => ({
    range: rangeOf(keyword),
    command: { title, command, arguments: [session.uriOf(compilation.path)] },
  }));
}
