import { dirname, resolve } from 'node:path';
import type { Host } from '../language/host.ts';
import { readText } from './text.ts';

/** The readers of `file` settings, by the format's name. Each throws a `FileProblem` for a bad file. */
const formats: Readonly<Record<string, (path: string) => unknown>> = {
  text: (path) => readText(path),
};

/** The disk. Paths are absolute, and may be written with either slash. */
export const nodeHost: Host = {
  resolve: (from, written) => resolve(dirname(from), written.replaceAll('\\', '/')),
  readText: (path) => readText(path),
  read: (path, format) => formats[format](path),
};
