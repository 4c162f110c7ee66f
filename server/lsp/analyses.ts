// Runs the design analyses in slices between messages, so that they never keep an answer waiting.
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { analyse, type Analysis } from '../language/design/index.ts';
import type { Compilation } from '../language/index.ts';

const SLICE_MS = 2;

interface Job {
  readonly compilation: Compilation;
  /** False if it was cancelled. */
  readonly finished: Promise<boolean>;
}

export class Analyses {
  private readonly results = new WeakMap<Compilation, Analysis>();
  /** By the open file that waits for it. Files of one compilation share its job. */
  private readonly jobs = new Map<string, Job>();

  constructor(private readonly log: (error: unknown) => void) {}

  of(compilation: Compilation): Analysis | undefined {
    return this.results.get(compilation);
  }

  /** Tells whether the analysis finished while the file still waited for it. */
  async start(path: string, compilation: Compilation): Promise<boolean> {
    const finished = this.jobOf(compilation)?.finished ?? this.run(compilation);
    const job = { compilation, finished };
    this.jobs.set(path, job);
    return (await finished) && this.jobs.get(path) === job && this.jobs.delete(path);
  }

  cancel(path: string): void {
    this.jobs.delete(path);
  }

  isRunning(path: string, compilation: Compilation): boolean {
    return this.jobs.get(path)?.compilation === compilation && !this.results.has(compilation);
  }

  async wait(path: string, atMostMs: number): Promise<void> {
    const job = this.jobs.get(path);
    if (job) await Promise.race([job.finished, delay(atMostMs)]);
  }

  private jobOf(compilation: Compilation): Job | undefined {
    return [...this.jobs.values()].find((job) => job.compilation === compilation);
  }

  private async run(compilation: Compilation): Promise<boolean> {
    const steps = analyse(compilation);
    let result: Analysis | undefined;
    while (!result) {
      await nextTurn();
      if (!this.jobOf(compilation)) return false;
      try {
        const end = performance.now() + SLICE_MS;
        while (!result && performance.now() < end) result = steps.next().value;
      } catch (error) {
        this.log(error);
        result = { diagnostics: [], figures: [] };
      }
    }
    this.results.set(compilation, result);
    return true;
  }
}
