// After an edit, only the statements around it are parsed again. The others are copied, with their places moved.
import type { IToken } from 'chevrotain';
import type { Place } from '../../../simulator/parts/part.ts';
import type { Diagnostic } from '../diagnostics.ts';
import { textLimits } from '../limits.ts';
import type { Statement, SyntaxTree } from '../syntax/ast.ts';
import { parse, parsed } from '../syntax/parser.ts';
import { Source } from '../syntax/source.ts';
import { Mover } from './move.ts';

/** How a statement ends can depend on the next few tokens, and so on at most so many statements. */
const LOOKAHEAD = 3;

/** What `parse(source)` gives. `old` is the tree of an earlier version of the text. */
export function reparse(old: SyntaxTree | undefined, source: Source): SyntaxTree {
  const isCut = ({ diagnostics }: SyntaxTree): boolean => diagnostics.length >= textLimits.diagnostics;
  const tree = old && !isCut(old) && source.text.length <= textLimits.characters && spliced(old, source);
  return tree && !isCut(tree) ? tree : parse(source);
}

/** Nothing where the edit changes how the text behind it reads, as when it opens a comment. */
function spliced(old: SyntaxTree, source: Source): SyntaxTree | undefined {
  const { root } = old;
  const shift = source.text.length - old.source.text.length;
  const [changedFrom, changedTo] = changedPart(old.source.text, source.text);
  const startsLine = ({ start }: Statement): boolean => old.source.text[start - 1] === '\n';
  const touched = root.findLastIndex(({ start }) => start < changedFrom);
  const first = root.findLastIndex((it, index) => index <= touched - LOOKAHEAD && startsLine(it));
  const from = first < 0 ? 0 : root[first].start;
  const firstLine = source.lineAt(from);
  // The first statement to be kept behind the edit. The new text must have a statement start there too.
  const anchor = root.findIndex((it) => it.start > changedTo && startsLine(it));
  const to = anchor < 0 ? Infinity : root[anchor].start + shift;
  const end = anchor < 0 ? Infinity : (root.at(anchor + LOOKAHEAD)?.start ?? Infinity) + shift;

  // Empty lines in front give the diagnostics their true lines.
  const middle = parse(new Source(source.path, '\n'.repeat(firstLine - 1) + source.text.slice(from, end)));
  const offset = from - (firstLine - 1);
  const kept = anchor < 0 ? middle.root.length : middle.root.findIndex(({ start }) => start + offset === to);
  if (kept < 0) return undefined;

  const endLine = anchor < 0 ? Infinity : source.lineAt(to);
  const oldEndLine = anchor < 0 ? Infinity : old.source.lineAt(to - shift);
  return parsed(
    source,
    [
      ...moved(root.slice(0, Math.max(first, 0)), source, 0),
      ...moved(middle.root.slice(0, kept), source, offset),
      ...moved(anchor < 0 ? [] : root.slice(anchor), source, shift),
    ],
    [
      ...movedTokens(old.comments, 0, from, 0),
      ...movedTokens(middle.comments, 0, to - offset, offset),
      ...movedTokens(old.comments, to - shift, Infinity, shift),
    ],
    [
      ...old.diagnostics.filter(({ place }) => place.line < firstLine),
      ...middle.diagnostics.filter(({ place }) => place.line < endLine),
      ...old.diagnostics
        .filter(({ place }) => place.line >= oldEndLine)
        .map((it) => movedDown(it, endLine - oldEndLine)),
    ],
  );
}

/** As offsets in `before`. */
function changedPart(before: string, after: string): [from: number, to: number] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before.charCodeAt(head) === after.charCodeAt(head)) head++;
  let tail = 1;
  while (
    head + tail <= shorter &&
    before.charCodeAt(before.length - tail) === after.charCodeAt(after.length - tail)
  )
    tail++;
  return [head, before.length - tail + 1];
}

function moved(statements: readonly Statement[], source: Source, shift: number): Statement[] {
  const mover = new Mover(source, shift);
  return statements.map((it) => mover.statement(it));
}

function movedTokens(tokens: readonly IToken[], from: number, to: number, shift: number): IToken[] {
  return tokens
    .filter(({ startOffset }) => startOffset >= from && startOffset < to)
    .map((token) => ({ ...token, startOffset: token.startOffset + shift }));
}

function movedDown(diagnostic: Diagnostic, lines: number): Diagnostic {
  const down = (place: Place): Place => ({
    ...place,
    line: place.line + lines,
    endLine: place.endLine + lines,
  });
  const fixes = diagnostic.fixes?.map(({ title, edits }) => ({
    title,
    edits: edits.map(({ place, text }) => ({ place: down(place), text })),
  }));
  return { ...diagnostic, place: down(diagnostic.place), ...(fixes && { fixes }) };
}
