// What Noxim's three kinds of table share.
import { fail, quote } from '../../../server/language/diagnostics.ts';
import type { Source, Span } from '../../../server/language/syntax/source.ts';
import type { Lattice } from '../../../simulator/topology/lattice.ts';
import type { Import } from '../importer.ts';
import { numberOf } from '../noc-text.ts';

export interface Row extends Span {
  /** Without its comment. */
  readonly text: string;
  /** Blanks part them, or else a spreadsheet's semicolons or commas. */
  readonly fields: readonly string[];
}

const LONGEST_ROW = 1000;

function fieldsOf(text: string): string[] {
  const separator = text.includes(';') ? /\s*;\s*/ : /^"?\d+"?\s*,/.test(text) ? /\s*,\s*/ : /\s+/;
  const fields = text.split(separator).map((field) => field.replace(/^"(.*)"$/, '$1'));
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

/** The lines that hold more than a comment. */
export function* rowsOf(source: Source): Generator<Row> {
  for (const { index: start, 0: line } of source.text.matchAll(/^[^\n%#]+/gm)) {
    const [text, end] = [line.trim(), start + line.length];
    if (text.length > LONGEST_ROW)
      fail(source.span(start, end), 'too-large', `A line of a table has at most ${LONGEST_ROW} characters.`);
    const fields = fieldsOf(text);
    if (fields.length > 0) yield { source, start, end, text, fields };
  }
}

/** Reports a field that is no node of the mesh. */
export function nodeOf(field: string | undefined, row: Row, mesh: Lattice, job: Import): number | undefined {
  const node = numberOf(field ?? '');
  if (node !== undefined && Number.isInteger(node) && node >= 0 && node < mesh.count) return node;
  const message = field
    ? `The ${mesh.sides.join('x')} mesh has no node ${quote(field)}. Its nodes are 0 to ${mesh.count - 1}.`
    : 'The line needs a source and a destination.';
  job.report('error', row, 'unknown-node', message);
  return undefined;
}

/** Whether the row is a title or a header. Noxim skips those too, but a slip in a number is worth a word. */
export function isProse(row: Row, job: Import): boolean {
  if (numberOf(row.fields[0]) !== undefined) return false;
  if (row.fields.slice(1).some((field) => numberOf(field) !== undefined))
    job.report('warning', row, 'no-effect', 'This line does not start with a node, so it is skipped.');
  return true;
}
