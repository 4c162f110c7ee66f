// The protocol counts lines and columns from 0, and names files by URI.
import { type MarkupContent, MarkupKind, type Position, type Range } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import type { Place } from '../../simulator/parts/part.ts';
import { placeOf, type Source, type Span } from '../language/syntax/source.ts';

/** Clients write a Windows drive as `C:`, `c:` or `c%3A`. Here it is always `c:`. */
export function canonical(path: string): string {
  return path.replace(/^[A-Z]:/, (drive) => drive.toLowerCase());
}

/** A document that is no file, such as an untitled one, goes by its URI. */
export function pathOf(uri: string): string {
  return /^file:/i.test(uri) ? URI.parse(uri).fsPath : uri;
}

export function rangeOf(where: Place | Span): Range {
  const { line, column, endLine, endColumn } = 'source' in where ? placeOf(where) : where;
  return {
    start: { line: line - 1, character: column - 1 },
    end: { line: endLine - 1, character: endColumn - 1 },
  };
}

/** A column past the end of its line stands for that end. */
export function offsetOf(source: Source, { line, character }: Position): number {
  return source.offsetAt(line + 1, Math.min(character, source.lineText(line + 1).length) + 1);
}

export function markup(markdown: string, formats: readonly string[] | undefined): MarkupContent {
  if (formats?.includes(MarkupKind.Markdown)) return { kind: MarkupKind.Markdown, value: markdown };
  return { kind: MarkupKind.PlainText, value: markdown.replace(/\*\*|`|^---\n\n/gm, '') };
}
