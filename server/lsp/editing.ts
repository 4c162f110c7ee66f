// Requests that change the text: completion, quick fixes and formatting.
import {
  type CodeAction,
  CodeActionKind,
  type CompletionItem,
  CompletionItemKind,
  type CompletionParams,
  InsertTextFormat,
  type Range,
  type ServerCapabilities,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import { type CheckedFile, complete, format, type Suggestion } from '../language/editor/index.ts';
import type { Edit } from '../language/index.ts';
import type { Source } from '../language/syntax/source.ts';
import { markup, offsetOf, pathOf, rangeOf } from './convert.ts';
import type { Session } from './session.ts';

const KINDS: Readonly<Record<Suggestion['kind'], CompletionItemKind>> = {
  keyword: CompletionItemKind.Keyword,
  block: CompletionItemKind.Snippet,
  variant: CompletionItemKind.Class,
  setting: CompletionItemKind.Property,
  value: CompletionItemKind.Value,
  unit: CompletionItemKind.Unit,
  site: CompletionItemKind.Reference,
  param: CompletionItemKind.Variable,
  field: CompletionItemKind.Field,
  function: CompletionItemKind.Function,
  event: CompletionItemKind.Event,
  file: CompletionItemKind.File,
  folder: CompletionItemKind.Folder,
};

/** What each character opens the list for. After a space or a bracket, most lists would be in the way. */
const TRIGGERS: Readonly<Record<string, readonly Suggestion['kind'][]>> = {
  '.': ['field', 'event', 'file'],
  '"': ['file', 'folder'],
  '/': ['file', 'folder', 'unit'],
  ' ': ['variant', 'value', 'unit', 'event'],
};

export function serveEditing(session: Session): ServerCapabilities {
  const { connection } = session;
  connection.onCompletion((params) => completions(session, params));
  connection.onCodeAction(
    session.inFile((file, { range, context: { only } }) =>
      !only || only.some((kind) => kind === '' || kind === CodeActionKind.QuickFix)
        ? quickFixes(session, file, range)
        : [],
    ),
  );
  connection.onDocumentFormatting(
    session.inFile(({ tree: { source } }, { options }) => {
      const indent = options.insertSpaces ? ' '.repeat(Math.min(Math.max(options.tabSize, 1), 16)) : '\t';
      const { value } = format(source.text, { indent });
      return value === undefined ? null : difference(source, value);
    }),
  );
  return {
    completionProvider: { triggerCharacters: Object.keys(TRIGGERS) },
    codeActionProvider: session.client.textDocument?.codeAction?.codeActionLiteralSupport
      ? { codeActionKinds: [CodeActionKind.QuickFix] }
      : true,
    documentFormattingProvider: true,
  };
}

function completions(
  { client, workspace }: Session,
  { textDocument, position, context }: CompletionParams,
): CompletionItem[] | null {
  const file = workspace.fileToComplete(pathOf(textDocument.uri), position);
  if (!file) return null;
  const { start, end, items } = complete(file, offsetOf(file.tree.source, position), workspace.listFolder);
  const wanted = TRIGGERS[context?.triggerCharacter ?? ''] as (typeof TRIGGERS)[string] | undefined;
  if (wanted && !items.some(({ kind }) => wanted.includes(kind))) return [];
  const can = client.textDocument?.completion?.completionItem;
  const range = rangeOf(file.tree.source.span(start, end));
  return items.map(({ label, kind, detail, doc, snippet }, index) => {
    const template = can?.snippetSupport ? snippet : undefined;
    return {
      label,
      kind: KINDS[kind],
      detail,
      documentation: doc && markup(doc, can?.documentationFormat),
      sortText: `${index}`.padStart(5, '0'),
      insertTextFormat: template ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
      textEdit: { range, newText: template ?? label },
    };
  });
}

export function workspaceEdit(session: Session, edits: readonly Edit[]): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const { place, text } of edits)
    (changes[session.uriOf(place.file)] ??= []).push({ range: rangeOf(place), newText: text });
  return { changes };
}

/** Those of the lines in the range, so that the cursor need not stand on the word. */
function quickFixes(session: Session, file: CheckedFile, { start, end }: Range): CodeAction[] {
  const { checker } = session;
  return checker
    .problemsOf(file)
    .filter(({ place }) => place.line - 1 <= end.line && place.endLine - 1 >= start.line)
    .flatMap((problem) =>
      (problem.fixes ?? []).map(({ title, edits }, _, all) => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [checker.diagnosticOf(problem)],
        isPreferred: all.length === 1,
        edit: workspaceEdit(session, edits),
      })),
    );
}

/** Only white space differs, so each gap is an edit of its own, and cursors and breakpoints stay where they are. */
function difference(source: Source, formatted: string): TextEdit[] {
  const { text } = source;
  const skip = (it: string, from: number): number => {
    while (/\s/.test(it.charAt(from))) from++;
    return from;
  };
  const edits: TextEdit[] = [];
  for (let old = 0, now = 0; old <= text.length; old++, now++) {
    const [oldEnd, nowEnd] = [skip(text, old), skip(formatted, now)];
    const newText = formatted.slice(now, nowEnd);
    if (text.slice(old, oldEnd) !== newText)
      edits.push({ range: rangeOf(source.span(old, oldEnd)), newText });
    [old, now] = [oldEnd, nowEnd];
  }
  return edits;
}
