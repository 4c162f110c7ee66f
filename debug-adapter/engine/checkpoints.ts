// Copies of the state along the run. They lie close together where the user is, and thin out with distance.
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Snapshot } from '../../simulator/kernel/state.ts';
import { complete, type Job } from './job.ts';

export interface Checkpoint {
  readonly cycle: number;
  readonly snapshot: Snapshot;
  /** How often each counted breakpoint was hit up to here, where that is known. */
  readonly hitCounts: WeakMap<object, number>;
}

const SHORTEST_SPACING_MS = 20;
/** Simulating takes at least this many times as long as copying. */
const WORK_PER_COPY = 25;

export class Checkpoints {
  /** The time of simulation after which another one is worth its cost. */
  spacingMs = SHORTEST_SPACING_MS;
  bytes = 0;
  /** By cycle. The first is from before cycle 0, and stays whatever the budget. */
  private readonly list: Checkpoint[] = [];
  private copyMs = Infinity;

  constructor(
    simulation: Simulation,
    private readonly budgetBytes: number,
  ) {
    complete(this.add(simulation));
  }

  get all(): readonly Checkpoint[] {
    return this.list;
  }

  atOrBefore(cycle: number): Checkpoint {
    return this.list[Math.max(0, this.countUpTo(cycle) - 1)];
  }

  /** A large state is copied in pieces, and must not change meanwhile. */
  *add(simulation: Simulation): Job<void> {
    const { cycle } = simulation;
    const saving = simulation.state.saving();
    let spentMs = 0;
    let snapshot: Snapshot | undefined;
    while (!snapshot) {
      const start = performance.now();
      const piece = saving.next();
      spentMs += performance.now() - start;
      if (piece.done) snapshot = piece.value;
      else yield;
    }
    // The fastest copy is the true cost: a slow one met the garbage collector.
    this.copyMs = Math.min(this.copyMs, spentMs);
    const roomForTwo = 2 * snapshot.bytes <= this.budgetBytes;
    this.spacingMs = roomForTwo ? Math.max(SHORTEST_SPACING_MS, WORK_PER_COPY * this.copyMs) : Infinity;
    this.list.splice(this.countUpTo(cycle), 0, { cycle, snapshot, hitCounts: new WeakMap() });
    this.bytes += snapshot.bytes;
    while (this.bytes > this.budgetBytes && this.list.length > 1) {
      this.bytes -= this.list.splice(this.leastMissed(cycle), 1)[0].snapshot.bytes;
    }
  }

  /** Gaps may grow with the root of their distance, which keeps steps quick and no jump very slow. */
  private leastMissed(present: number): number {
    const { list } = this;
    let choice = list.length - 1;
    let least = Infinity;
    for (let index = 1; index < list.length - 1; index++) {
      const gap = list[index + 1].cycle - list[index - 1].cycle;
      const loss = gap / Math.sqrt(Math.abs(list[index].cycle - present));
      if (loss >= least) continue;
      least = loss;
      choice = index;
    }
    return choice;
  }

  private countUpTo(cycle: number): number {
    let low = 0;
    let high = this.list.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.list[middle].cycle <= cycle) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
