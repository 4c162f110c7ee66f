import type { Place } from '../../../simulator/parts/part.ts';

/** A stretch of a text, in UTF-16 offsets. The end is exclusive. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export class Source {
  private starts?: number[];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  private get lineStarts(): number[] {
    if (this.starts) return this.starts;
    const starts = [0];
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(this.text)) starts.push(lineEnd.lastIndex);
    return (this.starts = starts);
  }

  /** Lines and columns count from 1. */
  lineAt(offset: number): number {
    const starts = this.lineStarts;
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  offsetAt(line: number, column = 1): number {
    return Math.min((this.lineStarts[line - 1] ?? Infinity) + column - 1, this.text.length);
  }

  columnAt(offset: number): number {
    return offset - this.offsetAt(this.lineAt(offset)) + 1;
  }

  /** Without its line end. */
  lineText(line: number): string {
    return this.text.slice(this.offsetAt(line), this.offsetAt(line + 1)).replace(/\r?\n?$/, '');
  }

  span(start = 0, end = this.text.length): Span {
    return { source: this, start, end };
  }
}

export function placeOf({ source, start, end }: Span): Place {
  const line = source.lineAt(start);
  const endLine = end < source.offsetAt(line + 1) ? line : source.lineAt(end);
  return {
    file: source.path,
    line,
    column: start - source.offsetAt(line) + 1,
    endLine,
    endColumn: end - source.offsetAt(endLine) + 1,
  };
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}
