// Markup in which everything is text unless it was itself built here.
import { figure } from '../../simulator/summary.ts';

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

/** Safe in HTML and XML, as text or as a quoted attribute. XML has no spelling for control characters. */
export function escaped(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'string') return escaped(content);
  if (typeof content === 'number') return String(content);
  return content ? content.map(textOf).join('') : '';
}

export function markup(strings: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(strings.reduce((text, string, i) => text + textOf(contents[i - 1]) + string));
}

/** A sentence of the language's own documentation, whose names stand between backticks. */
export function prose(text: string): Content {
  return text.split('`').map((piece, i) => (i % 2 === 1 ? markup`<code>${piece}</code>` : piece));
}

export function shown(value: number | null | undefined): string {
  return value === null || value === undefined ? '–' : figure(value);
}

export interface Column<T> {
  readonly heading: string;
  readonly unit?: string;
  /** Defines the column, under the table. */
  readonly meaning?: string;
  /** Words are set flush left, and numbers flush right. */
  readonly words?: boolean;
  readonly cell: (row: T) => Content;
}

export interface TableOptions<T> {
  /** The most rows that are shown, and the file that has them all. */
  readonly cut?: { readonly rows: number; readonly file: string };
  readonly run?: (row: T) => string | undefined;
}

export function table<T>(
  rows: readonly T[],
  columns: readonly Column<T>[],
  { cut, run }: TableOptions<T> = {},
): Markup {
  const kind = ({ words }: Column<T>): Content => words && markup` class="words"`;
  const headings = columns.map(
    (it) =>
      markup`<th scope="col"${kind(it)}>${it.heading}${it.unit && markup`<small>${it.unit}</small>`}</th>`,
  );
  const lines = rows.slice(0, cut?.rows).map((row) => {
    const target = run?.(row);
    const cells = columns.map((it) => markup`<td${kind(it)}>${it.cell(row)}</td>`);
    return markup`<tr${target && markup` data-run="${target}"`}>${cells}</tr>\n`;
  });
  const notes = [
    cut &&
      rows.length > cut.rows &&
      markup`The first ${figure(cut.rows)} of ${figure(rows.length)} rows; <code>${cut.file}</code> has them all. `,
    ...columns.map(({ heading, meaning }) => meaning && markup`<b>${heading}:</b> ${prose(meaning)} `),
  ].filter(Boolean);
  return markup`<div class="table"><table><thead><tr>${headings}</tr></thead><tbody>\n${lines}</tbody></table></div>
${notes.length > 0 && markup`<p class="note">${notes}</p>`}`;
}
