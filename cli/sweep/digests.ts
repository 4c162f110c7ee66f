// Fingerprints of the files behind a result.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Digests, Job } from './job.ts';

const CHUNK = 1 << 20;
/** Large traces are read again only when they have been touched. */
const known = new Map<string, { stamp: string; digest: string }>();

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

export function digestsOf(job: Job, files: readonly string[]): Digests {
  const names = files.map((path) => relative(dirname(job.file), path).replaceAll(sep, '/'));
  return Object.fromEntries(names.map((name) => [name, digestOf(job, name)]));
}

/** Of what a run of the job would read now. */
export function digestOf({ file, texts }: Job, name: string): string {
  const path = resolve(dirname(file), name);
  const stats = Object.hasOwn(texts, path) ? undefined : fs.statSync(path, { throwIfNoEntry: false });
  const stamp = stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : '';
  let entry = known.get(path);
  if (entry?.stamp !== stamp) {
    const digest = Object.hasOwn(texts, path)
      ? sha256(texts[path])
      : stats?.isFile()
        ? hashFile(path)
        : 'missing';
    known.set(path, (entry = { stamp, digest }));
  }
  return entry.digest;
}

function hashFile(path: string): string {
  const [hash, chunk, file] = [createHash('sha256'), Buffer.alloc(CHUNK), fs.openSync(path, 'r')];
  try {
    for (let size; (size = fs.readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, size));
  } finally {
    fs.closeSync(file);
  }
  return hash.digest('hex');
}
