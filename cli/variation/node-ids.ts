// Nodes as traffic files name them: letters, or numbers from 0 or from 1.
import { quote } from '../../server/language/diagnostics.ts';
import { type Note, reject } from './lines.ts';

export interface NodeId {
  /** A letter's counts from 0. */
  readonly value: number;
  readonly letter: boolean;
  readonly line: number;
}

/** `width` is that of a head's address fields, which an id may copy digit for digit. */
export function parseId(field: string, line: number, width: number): NodeId {
  if (/^[a-z]$/i.test(field)) return { value: parseInt(field, 36) - 10, letter: true, line };
  if (!/^(\d{1,15}|0b[01]{1,15}|0x[\da-f]{1,4})$/i.test(field)) {
    reject(line, `${quote(field)} is no node. Write a number, or a letter from \`A\` on.`);
  }
  const isBinary = width > 2 && field.length === width && /^[01]+$/.test(field);
  return { value: Number(isBinary ? `0b${field}` : field), letter: false, line };
}

/** The number of the first node. Nothing where the file has only letters. */
export function settleFirstId(ids: readonly NodeId[], nodes: number, notes: Note[]): number | undefined {
  const numbers = ids.filter(({ letter }) => !letter);
  if (numbers.length === 0) return undefined;
  if (numbers.some(({ value }) => value === 0)) return 0;
  if (numbers.some(({ value }) => value === nodes)) return 1;
  notes.push({
    message: `No node is 0 or ${nodes}, so they are assumed to count from 0. If they count from 1, add \`--first-id 1\`.`,
  });
  return 0;
}

/** Counted from 0. */
export function nodeOf({ value, letter, line }: NodeId, first: number, nodes: number): number {
  const node = letter ? value : value - first;
  if (node >= 0 && node < nodes) return node;
  const name = (id: number): string => (letter ? (id + 10).toString(36).toUpperCase() : `${id + first}`);
  const advice = letter ? '`--size`' : '`--size` or `--first-id`';
  return reject(
    line,
    `The mesh has nodes ${name(0)} to ${name(nodes - 1)}, and no node ${name(node)}. Mend the line, or set ${advice}.`,
  );
}
