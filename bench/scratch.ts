// Where a benchmark finds `noc`, and keeps the files that it runs it on.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../scripts/project.ts';

export const NOC = join(root, 'dist/noc.cjs');

/** Texts by their names. */
export type Files = Readonly<Record<string, string>>;

/** The folder holds `files`, and is removed once `work` has returned, or its promise has settled. */
export function inScratchFolder<T>(files: Files, work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'flitscope-bench-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  let result: T | undefined;
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    result = work(folder);
    return result instanceof Promise ? (result.finally(remove) as T) : result;
  } finally {
    if (!(result instanceof Promise)) remove();
  }
}
