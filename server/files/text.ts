// The one place where bytes become text.
import { readFileSync, type Stats, statSync } from 'node:fs';
import { FileProblem } from '../language/host.ts';
import { textLimits } from '../language/limits.ts';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file',
  ENOTDIR: 'There is no such file',
  EACCES: 'Permission is denied',
  EPERM: 'Permission is denied',
};

/** Without a byte-order mark, UTF-16 shows in the zero byte of each ASCII character. */
export function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes.length < 2 || (bytes[0] === 0) === (bytes[1] === 0)) return undefined;
  return bytes[1] === 0 ? 'utf-16le' : 'utf-16be';
}

/** UTF-8, UTF-16, or else Windows-1252. The result has no byte-order mark, and its lines end in `\n`. */
export function decode(bytes: Uint8Array): string {
  let text: string;
  const wide = wideEncoding(bytes);
  try {
    text = new TextDecoder(wide ?? 'utf-8', { fatal: !wide }).decode(bytes);
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes).replace(/^ï»¿/, '');
  }
  if (text.includes('\0')) throw new FileProblem('It is not a text file. Save it as UTF-8.');
  return text.replace(/\r\n?/g, '\n');
}

/** Has `read` read an ordinary file. What goes wrong on the way becomes a `FileProblem`. */
export function withFile<T>(path: string, read: (stats: Stats) => T): T {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new FileProblem('It is a folder. Name a file in it.');
    if (!stats.isFile()) throw new FileProblem('It is not an ordinary file.');
    return read(stats);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new FileProblem(code in REASONS ? `${REASONS[code]}: ${path}` : message);
  }
}

/** Throws a `FileProblem` for a file that is missing, is no ordinary file, or is larger than `limit` bytes. */
export function readText(path: string, limit: number = textLimits.characters): string {
  return withFile(path, ({ size }) => {
    if (size > limit) throw new FileProblem(`It is larger than the limit of ${limit / 2 ** 20} MB.`);
    return decode(readFileSync(path));
  });
}
