// The `runs` folder of a sweep: a file for each finished run, named after what was run.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { namesIn, readJson, writeFiles } from '../output/atomic.ts';
import { sha256 } from './digests.ts';
import type { Outcome, Task } from './job.ts';

export const RUNS = 'runs';

/** Stored folders rely on this name, which does not depend on the order of the `--vary` options. */
export function fileOf({ values, repeat }: Task): string {
  const entries = Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1));
  return `${RUNS}/${sha256(JSON.stringify([entries, repeat])).slice(0, 16)}.json`;
}

export type StoredRun = Task & Outcome & { readonly format: 1; readonly flitscope: string };

export class RunStore {
  constructor(readonly folder: string) {}

  /** As `fileOf` names them. */
  files(): Set<string> {
    return new Set(namesIn(join(this.folder, RUNS)).map((name) => `${RUNS}/${name}`));
  }

  /** Nothing if the run is missing or damaged. */
  read(task: Task): StoredRun | undefined {
    const run = readJson(join(this.folder, fileOf(task))) as StoredRun | undefined;
    const whole = run?.format === 1 && (run.error !== undefined || (run.inputs && run.result));
    return whole && run.values && fileOf(run) === fileOf(task) ? run : undefined;
  }

  write(task: Task, outcome: Outcome): void {
    const run: StoredRun = { format: 1, flitscope: manifest.version, ...task, ...outcome };
    writeFiles(this.folder, { [fileOf(task)]: `${JSON.stringify(run)}\n` });
  }

  remove(task: Task): void {
    rmSync(join(this.folder, fileOf(task)), { force: true });
  }
}
