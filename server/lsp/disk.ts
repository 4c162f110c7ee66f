// Folders, for path completion and for finding the files that include an open one.
import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** A search gives up after so many entries, since a workspace may be a home folder. */
const MOST_ENTRIES = 20_000;

/** Without hidden entries. Empty where the folder cannot be read. */
export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  } catch {
    return [];
  }
}

/** The nearest first. Links to folders are not followed. */
export function nocFilesIn(root: string, levels: number): string[] {
  const found: string[] = [];
  const folders = [{ path: root, level: 1 }];
  let seen = 0;
  for (const { path, level } of folders) {
    if (seen > MOST_ENTRIES) break;
    for (const entry of entriesOf(path)) {
      seen++;
      if (entry.name.endsWith('.noc')) found.push(join(path, entry.name));
      else if (entry.isDirectory() && entry.name !== 'node_modules' && level < levels)
        folders.push({ path: join(path, entry.name), level: level + 1 });
    }
  }
  return found;
}

/** Differs whenever the file has been written, made or removed. */
export function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return 'missing';
  }
}
