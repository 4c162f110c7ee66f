// Runs tasks on worker threads, which cannot outlive the process.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Executor, Job, Outcome, Task } from './job.ts';
import type { RunStore } from './store.ts';

/**
 * V8 specialises the hot loop to a thread's first simulation, and later ones take half as long again. After a run of
 * this many milliseconds, a new thread costs less than that.
 */
const LONG_RUN = 2000;

export class Threads implements Executor {
  /** Started when first needed, and kept between short runs, so that their code stays compiled. */
  private readonly workers = new Map<number, Worker>();
  private stopped = false;

  constructor(
    private readonly job: Job,
    private readonly store: RunStore,
    private readonly count: number,
  ) {}

  async run(tasks: readonly Task[], saved: (task: Task, outcome: Outcome) => void): Promise<void> {
    const queue = tasks.values();
    const serve = async (slot: number): Promise<void> => {
      for (const task of queue) {
        const outcome = await this.perform(slot, task);
        if (this.stopped) return;
        this.store.write(task, outcome);
        saved(task, outcome);
      }
    };
    await Promise.all(Array.from({ length: Math.min(this.count, tasks.length) }, (_, slot) => serve(slot)));
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([...this.workers.values()].map((worker) => worker.terminate()));
  }

  private async perform(slot: number, task: Task): Promise<Outcome> {
    const worker =
      this.workers.get(slot) ??
      new Worker(new URL('./sweep.worker.ts', import.meta.url), { workerData: this.job });
    this.workers.set(slot, worker);
    worker.postMessage(task);
    const start = performance.now();
    try {
      const [outcome] = (await once(worker, 'message')) as [Outcome];
      if (performance.now() - start > LONG_RUN) {
        this.workers.delete(slot);
        await worker.terminate();
      }
      return outcome;
    } catch (error) {
      // It has ended, most likely out of memory. The next task gets a new one.
      this.workers.delete(slot);
      return { error: (error as Error).message };
    }
  }
}
