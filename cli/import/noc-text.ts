// The .noc text that an importer writes. Each line remembers what in the user's file it came from.
import { Refusal } from '../../server/language/diagnostics.ts';
import { textLimits } from '../../server/language/limits.ts';
import type { Place } from '../../simulator/parts/part.ts';

export interface Line {
  readonly text: string;
  readonly origin: Place | undefined;
  readonly comment?: string;
}

/** A setting that is left out. */
type Absent = false | undefined;

const WIDTH = 100;
const INDENT = '  ';

/** As a file spells it: not rounded, and with no commas. */
export function withUnit(amount: number, unit: 'cycle' | 'flit'): string {
  return `${amount} ${unit}${amount === 1 ? '' : 's'}`;
}

/** The finite number that a text spells in decimal. */
export function numberOf(text: string): number | undefined {
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** Without the noise that arithmetic leaves in the last digits. */
export function rounded(value: number): number {
  return Number(value.toPrecision(12));
}

export function percent(fraction: number): string {
  return `${rounded(100 * fraction)}%`;
}

/** A long list goes over several lines. */
export function listOf(items: readonly (string | number)[]): string {
  const rows: string[] = [];
  for (const item of items) {
    const last = rows.length - 1;
    if (last >= 0 && rows[last].length + `${item}`.length < WIDTH - 20) rows[last] += `, ${item}`;
    else rows.push(`${item}`);
  }
  return rows.length <= 1 ? `[${rows.join('')}]` : `[\n${rows.map((row) => `${INDENT}${row},\n`).join('')}]`;
}

export class NocText {
  private readonly lines: Omit<Line, 'comment'>[] = [];
  private characters = 0;

  toString(): string {
    return this.lines.map(({ text }) => `${text}\n`).join('');
  }

  /** Lines count from 1. */
  originOf(line: number): Place | undefined {
    return this.lines.at(line - 1)?.origin;
  }

  /** Starts a paragraph. */
  gap(): void {
    if (this.lines.at(-1)?.text) this.add('', undefined);
  }

  /** The sentence may hold any text of the user's: it stays a comment. */
  comment(sentence: string): void {
    let row = '//';
    for (const word of sentence.split(/[\s\p{Cc}]+/u)) {
      if (row.length + word.length >= WIDTH && row !== '//') {
        this.add(row, undefined);
        row = '//';
      }
      row += ` ${word}`;
    }
    this.add(row, undefined);
  }

  statement({ text, origin, comment }: Line): void {
    this.add(comment ? `${text} // ${comment}` : text, origin);
  }

  block(header: Line, settings: readonly (Line | Absent)[]): void {
    const present = settings.filter((setting) => !!setting);
    if (present.length === 0) return this.statement(header);
    const [only] = present;
    if (present.length === 1 && !only.text.includes('\n')) {
      return this.statement({
        ...only,
        text: `${header.text} { ${only.text} }`,
        origin: only.origin ?? header.origin,
      });
    }
    this.statement({ ...header, text: `${header.text} {` });
    for (const { text, origin, comment } of present) {
      this.statement({ text: text.replace(/^/gm, INDENT), origin: origin ?? header.origin, comment });
    }
    this.add('}', header.origin);
  }

  private add(text: string, origin: Place | undefined): void {
    this.characters += text.length + 1;
    if (origin && this.characters > textLimits.characters) {
      const message = `With this the imported text is longer than the limit of ${textLimits.characters >> 20} MB. Import less, or put the packets in a trace file.`;
      throw new Refusal({ severity: 'error', code: 'too-large', message, place: origin });
    }
    for (const row of text.split('\n')) this.lines.push({ text: row, origin });
  }
}
