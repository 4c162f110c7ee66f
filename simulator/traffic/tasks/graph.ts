// What the tasks of a run share: their order, their initiators, their memories and their figures.
import { Histogram } from '../../kernel/histogram.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Task } from './task.ts';

const graphs = new WeakMap<Simulation, TaskGraph>();

export class TaskGraph {
  /** In the order of the file. */
  readonly tasks: Task[] = [];
  // By node.
  /** Whether it is running a task. */
  readonly running: Int32Array;
  /** When its memory can yield another word. */
  readonly memoryFreeAt: Float64Array;
  /** Words of reads that its memory has yet to get rid of. */
  readonly memoryBacklog: Int32Array;
  readonly latencies: Histogram;
  readonly counts: { finished: number; missed: number; endedAt: number };
  private readonly named = new Map<string, Task>();

  private constructor({ state, model }: Simulation) {
    const { length } = model.topology.nodes;
    this.running = state.int32(length);
    this.memoryFreeAt = state.float64(length);
    this.memoryBacklog = state.int32(length);
    this.latencies = state.add(new Histogram());
    this.counts = state.add({ finished: 0, missed: 0, endedAt: 0 });
  }

  static of(simulation: Simulation): TaskGraph {
    const graph = graphs.get(simulation) ?? new TaskGraph(simulation);
    graphs.set(simulation, graph);
    return graph;
  }

  /** Returns the task's number. */
  add(task: Task, name: string | undefined): number {
    if (name !== undefined) this.named.set(name, task);
    return this.tasks.push(task);
  }

  /** The tasks that the next run of `task` still waits for. */
  awaited({ settings, progress }: Task): string[] {
    const behind =
      (runs: number) =>
      (name: string): boolean => {
        const other = this.named.get(name);
        return other !== undefined && other.progress.finished < Math.min(runs, other.settings.runs);
      };
    return [
      ...settings.after.filter(behind(progress.finished + 1)),
      ...settings.after_previous.filter(behind(progress.finished)),
    ];
  }

  mayStart(task: Task): boolean {
    const { initiator, progress, settings } = task;
    return (
      this.running[initiator] === 0 && progress.finished < settings.runs && this.awaited(task).length === 0
    );
  }

  /** The first task in the file that an initiator could start in `cycle`. */
  nextOn(initiator: number, cycle: number): Task | undefined {
    return this.tasks.find(
      (it) => it.initiator === initiator && it.settings.start <= cycle && this.mayStart(it),
    );
  }

  metrics(): Record<string, number | null> {
    const { finished, missed, endedAt } = this.counts;
    const { mean, max } = this.latencies.distribution();
    const over = this.tasks.every(({ progress, settings }) => progress.finished === settings.runs);
    return {
      tasks_finished: finished,
      deadlines_missed: missed,
      task_graph_time: over ? endedAt : null,
      request_latency_mean: mean,
      request_latency_max: max,
      request_throughput: over && endedAt > 0 ? this.latencies.count / endedAt : null,
    };
  }
}
