// What the readers of traffic and delay files share.
import { FileProblem } from '../../server/language/host.ts';
import { figure } from '../../simulator/summary.ts';

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

export interface Note {
  readonly message: string;
  readonly line?: number;
}

export interface Table {
  readonly lines: readonly Line[];
  /** A line's fields in the usual order, whatever order a heading gives them. */
  arranged(fields: readonly string[]): readonly string[];
}

/** A few times the longest that makes sense. On far longer ones the patterns here would be slow. */
const LONGEST_LINE = 400;
const MOST_LINES = 100_000;
export const FOR_MORE = 'For more, run `router timed` with `traffic trace` from a .noc file.';
/** A spreadsheet's `#N/A` or `#REF!` is a value that went wrong. */
const COMMENT = /(#(?!N\/A\b|[A-Z/0]+[!?])|\/\/).*/;

/**
 * The lines that hold something, without comments, quotes and whatever stands above the first that `isData`.
 * `columns` match the names in a heading, in the usual order.
 */
export function tableOf(text: string, isData: RegExp, columns: readonly RegExp[]): Table {
  const lines = filledLines(text);
  // With no such line, the reader says what is wrong with the first.
  const first = Math.max(
    0,
    lines.findIndex((line) => isData.test(line.text)),
  );
  const names = first > 0 ? fieldsOf(lines[first - 1].text) : [];
  const order = columns.map((column) => names.findIndex((name) => column.test(name))).filter((it) => it >= 0);
  return {
    lines: lines.slice(first),
    arranged: (fields) =>
      order.length === names.length && fields.length === names.length
        ? order.map((it) => fields[it])
        : fields,
  };
}

/** One at a time, so that millions of lines are refused before they fill the heap. */
function filledLines(whole: string): Line[] {
  const lines: Line[] = [];
  for (let number = 1, start = 0, end; start < whole.length; number++, start = end + 1) {
    end = whole.indexOf('\n', start);
    if (end < 0) end = whole.length;
    if (end === start) continue;
    const text = whole.slice(start, end).replace(COMMENT, '').replaceAll('"', '').trim();
    if (!/[^\s,;]/.test(text)) continue;
    if (text.length > LONGEST_LINE)
      reject(number, `A line has at most ${LONGEST_LINE} characters. Is this the right file?`);
    if (lines.push({ number, text }) > MOST_LINES)
      reject(number, `A file has at most ${figure(MOST_LINES)} lines of data. ${FOR_MORE}`);
  }
  return lines;
}

export function fieldsOf(text: string): string[] {
  return text.split(/[\s,;]+/).filter(Boolean);
}

export function reject(line: number | undefined, message: string): never {
  throw new FileProblem(message, line);
}
