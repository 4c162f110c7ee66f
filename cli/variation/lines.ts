// What the readers of traffic and delay files share.
import { FileProblem } from '../../server/language/host.ts';

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly text: string;
}

export interface Note {
  readonly message: string;
  readonly line?: number;
}

/** The lines that hold something, without comments, quotes and whatever stands above the first that `isData`. */
export function linesOf(text: string, isData: RegExp): Line[] {
  const lines = text
    .split('\n')
    .map((line, index) => ({
      number: index + 1,
      text: line
        .replace(/(#|\/\/).*/, '')
        .replaceAll('"', '')
        .trim(),
    }))
    .filter((line) => /[^\s,;]/.test(line.text));
  const first = lines.findIndex((line) => isData.test(line.text));
  // With no such line, the reader says what is wrong with the first.
  return lines.slice(Math.max(0, first));
}

export function fieldsOf({ text }: Line): string[] {
  return text.split(/[\s,;]+/).filter(Boolean);
}

export function reject(line: number | undefined, message: string): never {
  throw new FileProblem(message, line);
}
