import { dirname, resolve } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import type { Host } from '../language/host.ts';
import { readText } from './text.ts';
import { readTrace } from './trace/cache.ts';
import { NetraceParser } from './trace/netrace.ts';
import { TableParser } from './trace/table.ts';

/** The readers of `file` settings, by the format's name. Each throws a `FileProblem` for a bad file. */
const formats: Readonly<Record<string, (path: string, seconds: number) => unknown>> = {
  text: (path) => readText(path),
  trace: (path, seconds) => readTrace(path, TableParser, seconds),
  netrace: (path, seconds) => readTrace(path, NetraceParser, seconds),
};

/** A file goes by one name, so `C:` and `c:` are spelled as the including file's drive is. */
function resolveFrom(from: string, written: string): string {
  const path = resolve(dirname(from), written.replaceAll('\\', '/'));
  return path.replace(/^[a-z]:/i, (drive) =>
    from.toLowerCase().startsWith(drive.toLowerCase()) ? from.slice(0, drive.length) : drive.toLowerCase(),
  );
}

/** Of a trace it reads only as much as it can in `seconds`. Paths are absolute, with either slash. */
function diskHost(seconds: number): Host {
  return {
    resolve: resolveFrom,
    readText: (path) => readText(path),
    read: (path, format) => formats[format](path, seconds),
  };
}

export const nodeHost: Host = { ...diskHost(Infinity), heapBytes: getHeapStatistics().heap_size_limit };

/** For checking while the user types, which a trace of gigabytes must not hold up. Its models are not for running. */
export const editorHost = diskHost(3);
