// Runs tasks as Slurm job arrays. The folder is the only channel: a run is done when its file is there.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { counted } from '../../simulator/summary.ts';
import { Refused } from '../exit.ts';
import { prepareFolder, writeFiles } from '../output/atomic.ts';
import type { Progress } from '../progress.ts';
import type { Executor, Job, Outcome, Task } from './job.ts';
import { fileOf, type RunStore } from './store.ts';

/** Unless a batch size is given, an array has at most so many tasks. */
const USUAL_TASKS = 256;
const ATTEMPTS = 4;
/** The controller is shared, so it is asked ever less often. */
const POLL_MS = { first: 500, growth: 1.2, longest: 30_000 };
const UNANSWERED_POLLS = 20;
/** With these the job could not be found, or would not be this array. */
const RESERVED = /^(-[aDMW]|--(array|chdir|clusters?|wait|wrap|test-only)(=|$))/;

export interface SlurmOptions {
  readonly sbatch?: readonly string[];
  /** Runs in each task. */
  readonly batch?: number;
  /** Tasks that run at once. */
  readonly jobs?: number;
}

/** What the tasks of one array read. */
export interface ArrayPlan {
  readonly job: Job;
  readonly folder: string;
  readonly batches: readonly (readonly Task[])[];
}

/** How many tasks an array may have. Refuses where no array could be submitted. */
export async function checkSlurm({ sbatch = [] }: SlurmOptions): Promise<number> {
  const reserved = sbatch.find((option) => RESERVED.test(option));
  if (reserved)
    throw new Refused(`\`${reserved}\` cannot be passed to sbatch: the sweep would lose track of its job.`);
  const config = await slurm('scontrol', ['show', 'config']);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/].map((it) => it.exec(config)?.[1]);
  const limit = Math.min(...limits.map((it) => Number(it ?? Infinity)));
  if (limit === 0) throw new Refused('Job arrays are turned off on this cluster: its MaxArraySize is 0.');
  return limit;
}

export class Slurm implements Executor {
  /** The jobs' working folder. It tells them from all others, even after the process that submitted them has gone. */
  private readonly home: string;
  private readonly stopping = new AbortController();
  private submission: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly job: Job,
    private readonly store: RunStore,
    private readonly options: SlurmOptions,
    private readonly arrayLimit: number,
    private readonly progress: Progress,
  ) {
    this.home = join(realpathSync(store.folder), 'slurm');
    prepareFolder(this.home);
  }

  async run(tasks: readonly Task[], saved: (task: Task, outcome: Outcome) => void): Promise<void> {
    const waiting = new Map(tasks.map((task) => [fileOf(task), task]));
    const collect = (): void => {
      for (const file of this.store.files()) {
        const task = waiting.get(file);
        const outcome = task && this.store.read(task);
        if (outcome && waiting.delete(file)) saved(task, outcome);
      }
    };
    const earlier = await this.activeJobs();
    if (earlier.length > 0)
      this.progress.note(`Waiting for Slurm job ${earlier.join(', ')}, submitted earlier.`);
    await this.untilIdle(collect);

    for (let attempt = 0; attempt < ATTEMPTS && waiting.size > 0; attempt++) {
      if (attempt > 0) this.progress.note(`Submitting ${counted(waiting.size, 'lost run')} again.`);
      // Batches shrink with what is left, so a run that kills its task takes ever fewer with it.
      const even = Math.ceil(waiting.size / Math.min(USUAL_TASKS, this.arrayLimit));
      const size = attempt === 0 ? (this.options.batch ?? even) : Math.min(even, this.options.batch ?? even);
      for (const batches of chunks(chunks([...waiting.values()], size), this.arrayLimit)) {
        await (this.submission = this.submit(batches));
        await this.untilIdle(collect);
      }
    }
    const lost = {
      error: `Slurm lost this run ${ATTEMPTS} times. The logs are in the sweep's slurm folder.`,
    };
    for (const task of waiting.values()) this.store.write(task, lost);
    collect();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.allSettled([this.submission]);
    const jobs = await this.activeJobs();
    if (jobs.length === 0) return;
    await slurm('scancel', jobs);
    this.progress.note(`Cancelled Slurm job ${jobs.join(', ')}.`);
  }

  private async submit(batches: readonly Task[][]): Promise<void> {
    this.stopping.signal.throwIfAborted();
    const name = `array-${randomUUID().slice(0, 8)}`;
    const plan: ArrayPlan = { job: this.job, folder: join(this.home, '..'), batches };
    const command = [process.execPath, process.argv[1], 'sweep-task', join(this.home, `${name}.json`)];
    writeFiles(this.home, {
      [`${name}.json`]: JSON.stringify(plan),
      [`${name}.sh`]: `#!/bin/sh\nexec ${command.map(shellWord).join(' ')} "$SLURM_ARRAY_TASK_ID"\n`,
    });
    const { sbatch = [], jobs } = this.options;
    const answer = await slurm('sbatch', [
      // Of two options the later holds, so users can change those before their own.
      ...['--job-name=noc-sweep', `--output=${this.home.replaceAll('%', '%%')}/%A_%a.log`, ...sbatch],
      ...['--parsable', `--chdir=${this.home}`, `--array=0-${batches.length - 1}${jobs ? `%${jobs}` : ''}`],
      join(this.home, `${name}.sh`),
    ]);
    const size = `${counted(batches.flat().length, 'run')} in ${counted(batches.length, 'task')}`;
    this.progress.note(`Submitted Slurm job ${parseInt(answer)}: ${size}.`);
  }

  private async untilIdle(collect: () => void): Promise<void> {
    let unanswered = 0;
    for (let pause = POLL_MS.first; ; pause = Math.min(POLL_MS.longest, pause * POLL_MS.growth)) {
      const jobs = await this.activeJobs().catch((error: unknown) => {
        if (++unanswered >= UNANSWERED_POLLS) throw error;
      });
      if (jobs) unanswered = 0;
      collect();
      if (jobs?.length === 0) return;
      await sleep(pause, undefined, { signal: this.stopping.signal });
    }
  }

  private async activeJobs(): Promise<string[]> {
    const listing = await slurm('squeue', ['--me', '--all', '--noheader', '--format=%F %Z']);
    const ids = listing.split('\n').flatMap((line) => {
      const [id] = line.split(' ');
      return line === `${id} ${this.home}` ? id : [];
    });
    return [...new Set(ids)];
  }
}

function slurm(program: string, args: readonly string[]): Promise<string> {
  // A user's defaults for these commands would hide some of our jobs.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)),
  );
  return new Promise((resolve, reject) => {
    execFile(program, args, { env, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else if (error.code === 'ENOENT')
        reject(new Refused(`--slurm needs Slurm's \`${program}\`, which is not on PATH.`));
      else reject(new Refused(`\`${program}\` failed. ${stderr.trim() || error.message}`));
    });
  });
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
    items.slice(i * size, (i + 1) * size),
  );
}
