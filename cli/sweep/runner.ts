// Gets the runs of points: from the folder where they are already there, and else from the executor.
import manifest from '../../package.json' with { type: 'json' };
import { counted, figure } from '../../simulator/summary.ts';
import type { Progress } from '../progress.ts';
import type { Assignments, Point, RunRow } from '../report-data.ts';
import type { SweepFolder } from './folder.ts';
import type { Executor, Outcome, Task } from './job.ts';
import { pointOf, rowOf } from './points.ts';
import { fileOf } from './store.ts';

export class Runner {
  /** By their files. */
  readonly rows = new Map<string, RunRow>();
  reused = 0;
  private asked = 0;
  private warned = false;

  constructor(
    private readonly folder: SweepFolder,
    private readonly executor: Executor,
    private readonly seeds: number,
    private readonly progress: Progress,
  ) {}

  async measure(points: readonly Assignments[]): Promise<Point[]> {
    const tasks = points.map((values) =>
      Array.from({ length: this.seeds }, (_, repeat) => ({ values, repeat })),
    );
    this.asked += points.length * this.seeds;
    const missing = tasks.flat().filter((task) => !this.reuse(task));
    if (missing.length > 0) await this.executor.run(missing, (task, outcome) => this.take(task, outcome));
    return points.map((values, index) =>
      pointOf(
        values,
        tasks[index].flatMap((task) => this.rows.get(fileOf(task)) ?? []),
      ),
    );
  }

  showProgress(): void {
    const { size } = this.rows;
    this.progress.update(size / (this.asked || 1), `${figure(size)} of ${counted(this.asked, 'run')}`);
  }

  private reuse(task: Task): boolean {
    const stored = this.folder.store.read(task);
    if (!stored || stored.error !== undefined || this.folder.isStray(stored.inputs)) {
      // An error's cause may have passed.
      this.folder.store.remove(task);
      return false;
    }
    this.take(task, stored);
    this.reused++;
    if (stored.flitscope !== manifest.version && !this.warned) {
      this.warned = true;
      this.progress.note(`warning: This folder has runs by Flitscope ${stored.flitscope}. They are kept.`);
    }
    return true;
  }

  private take(task: Task, outcome: Outcome): void {
    if (outcome.error === undefined) this.folder.verify(outcome.inputs);
    const file = fileOf(task);
    this.rows.set(file, rowOf(outcome, file));
    this.showProgress();
  }
}
