import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type * as Report from '../report/index.ts';
import type { Files } from '../report-data.ts';
import { writeFiles } from './atomic.ts';

const PAGE = 'report.html';

/** The numbers go first, so that they are safe whatever becomes of the report. */
export async function writeResults(
  folder: string,
  tables: Files,
  draw: (report: typeof Report) => Files | Promise<Files>,
): Promise<void> {
  writeFiles(folder, tables);
  removeReport(folder);
  writeFiles(folder, await draw(await import('../report/index.ts')));
}

/** An earlier report, with the files of its own that it names. Files that the user has added stay. */
function removeReport(folder: string): void {
  const page = join(folder, PAGE);
  if (!existsSync(page)) return;
  for (const [name] of readFileSync(page, 'utf8').matchAll(/charts\/[\w-]+\.svg|bounds\.csv/g)) {
    rmSync(join(folder, name), { force: true });
  }
  rmSync(page);
}
