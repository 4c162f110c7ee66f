import { isAbsolute, relative } from 'node:path';
import type { Diagnostic } from '../language/diagnostics.ts';
import type { Source } from '../language/syntax/source.ts';

/** Of a long line, so much is shown on each side of the place. */
const CONTEXT = 100;

/** Relative to the working folder, if it is inside it. */
export function displayPath(path: string): string {
  const inside = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return inside === '' || inside.startsWith('..') ? path : inside;
}

/** A file's control characters must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, '\ufffd');
}

/** `file:line:column: severity: message [code]`, then the line with its range marked, if `sources` has it. */
export function formatDiagnostic(diagnostic: Diagnostic, sources?: ReadonlyMap<string, Source>): string {
  const { severity, message, code, place } = diagnostic;
  const heading = printable(
    `${displayPath(place.file)}:${place.line}:${place.column}: ${severity}: ${message} [${code}]`,
  );
  const line = sources?.get(place.file)?.lineText(place.line);
  if (!line) return heading;
  const start = place.column - 1;
  const from = Math.max(0, start - CONTEXT);
  const to = Math.min(line.length, start + CONTEXT);
  const end = Math.min(to, place.endLine === place.line ? place.endColumn - 1 : to);
  const indent = line.slice(from, start).replace(/[^\t]/g, ' ');
  return `${heading}\n  ${printable(line.slice(from, to))}\n  ${indent}${'^'.repeat(Math.max(1, end - start))}`;
}
