// Files appear whole or not at all.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Refused } from '../exit.ts';

const DRAFT = /^\.noc-[\w-]+\.tmp$/;

/** Writes all the files before any takes its name, so a full disk leaves the earlier ones as they were. */
export function writeFiles(folder: string, files: Readonly<Record<string, string | Uint8Array>>): void {
  const drafts = new Map<string, string>();
  try {
    for (const [name, text] of Object.entries(files)) {
      const path = join(folder, name);
      const draft = join(dirname(path), `.noc-${randomUUID()}.tmp`);
      try {
        fs.mkdirSync(dirname(path), { recursive: true });
        drafts.set(path, draft);
        fs.writeFileSync(draft, text, {
          flush: true,
          mode: fs.statSync(path, { throwIfNoEntry: false })?.mode,
        });
      } catch (error) {
        throw Object.assign(error as Error, { path });
      }
    }
    for (const [path, draft] of drafts) fs.renameSync(draft, path);
  } catch (error) {
    for (const draft of drafts.values()) fs.rmSync(draft, { force: true });
    throw error;
  }
}

/** The names in a folder, which need not exist, without drafts. */
export function namesIn(folder: string): string[] {
  return entries(folder).filter((name) => !DRAFT.test(name));
}

/** Makes sure that the folder can be written to, and removes the drafts of a process that was killed. */
export function prepareFolder(folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
  fs.accessSync(folder, fs.constants.W_OK);
  for (const name of entries(folder)) if (DRAFT.test(name)) fs.rmSync(join(folder, name), { force: true });
}

/**
 * Prepares a folder for files of these `names`. It is refused if it has one of them, unless that is from an earlier
 * `job`, which `isEarlier` tells from all the names there.
 */
export function claimFolder(
  folder: string,
  names: readonly string[],
  job: string,
  isEarlier: (present: readonly string[]) => boolean,
): void {
  const present = namesIn(folder);
  const taken = names.find((name) => present.includes(name));
  if (taken && !isEarlier(present)) {
    throw new Refused(
      `${join(folder, taken)} is not from an earlier ${job}, and would be replaced. Name another folder.`,
    );
  }
  prepareFolder(folder);
}

/** Nothing if the file is missing or is not JSON. */
export function readJson(path: string): unknown {
  try {
    return JSON.parse(fs.readFileSync(path, 'utf8'));
  } catch (error) {
    if (error instanceof SyntaxError || (error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

function entries(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder) : [];
}
