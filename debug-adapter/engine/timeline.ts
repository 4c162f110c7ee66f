// A run is a function of its model, so any cycle of it can be had again: restore a checkpoint, and replay.
import type { EventFacts, EventType } from '../../simulator/kernel/events.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model } from '../../simulator/model.ts';
import { type Checkpoint, Checkpoints } from './checkpoints.ts';
import { History } from './history.ts';
import type { Job } from './job.ts';

/** A simulation that moves freely along the timeline, and leaves checkpoints where they are scarce. */
export class Cursor {
  /** The latest checkpoint that it has passed. */
  checkpoint: Checkpoint | undefined;
  private spentMs = 0;
  private saving: Job<void> | undefined;

  constructor(
    readonly simulation: Simulation,
    private readonly timeline: Timeline,
  ) {}

  get cycle(): number {
    return this.simulation.cycle;
  }

  /** Whether it has reached that cycle, or the end of the run. */
  past(cycle: number): boolean {
    return this.simulation.cycle >= cycle || this.simulation.finished;
  }

  /**
   * Does a short piece of work: the next cycle in which anything happens, or `last` if that comes first, or else
   * a part of a checkpoint that is due before it.
   */
  advance(last: number): void {
    const { simulation } = this;
    const { checkpoints, history } = this.timeline;
    if (!this.saving) {
      const start = performance.now();
      simulation.advance(last);
      this.spentMs += performance.now() - start;
      history.record(simulation);
      if (checkpoints.atOrBefore(simulation.cycle) === this.checkpoint) {
        if (this.spentMs < checkpoints.spacingMs) return;
        this.saving = checkpoints.add(simulation);
      }
    }
    if (this.saving && !this.saving.next().done) return;
    this.startFrom(checkpoints.atOrBefore(simulation.cycle));
  }

  restore(checkpoint: Checkpoint): void {
    this.simulation.restore(checkpoint.snapshot);
    this.startFrom(checkpoint);
  }

  /** Goes to the state after `cycle`, or to the end of the run. Nothing may be listening. */
  *seek(cycle: number): Job<void> {
    const checkpoint = this.timeline.checkpoints.atOrBefore(cycle);
    if (this.cycle > cycle || this.cycle < checkpoint.cycle) this.restore(checkpoint);
    while (!this.past(cycle)) {
      this.advance(cycle);
      yield;
    }
  }

  /** Returns the function that stops listening. */
  listen(types: readonly EventType[], listener: (event: EventFacts) => void): () => void {
    const stops = types.map((type) => this.simulation.emitter(type).listen(listener));
    return () => stops.forEach((stop) => stop());
  }

  private startFrom(checkpoint: Checkpoint): void {
    this.checkpoint = checkpoint;
    this.spentMs = 0;
    this.saving = undefined;
  }
}

export class Timeline {
  /** Where the user is. Only their own moves shift it. */
  readonly present: Cursor;
  readonly checkpoints: Checkpoints;
  readonly history: History;
  private readonly spare: Cursor[] = [];

  constructor(
    private readonly model: Model,
    budgetBytes: number,
  ) {
    const simulation = new Simulation(model);
    this.checkpoints = new Checkpoints(simulation, budgetBytes);
    this.history = new History(simulation);
    this.present = new Cursor(simulation, this);
  }

  /** Does `work` with a cursor of its own that starts after `cycle`, and leaves the present as it is. */
  *visit<T>(cycle: number, work: (cursor: Cursor) => Job<T>): Job<T> {
    const cursor = this.borrow(cycle);
    try {
      yield* cursor.seek(cycle);
      return yield* work(cursor);
    } finally {
      this.spare.push(cursor);
    }
  }

  /** Reads the state after `cycle`. */
  read<T>(cycle: number, read: (simulation: Simulation) => T): Job<T> {
    return this.visit(cycle, function* ({ simulation }) {
      yield;
      return read(simulation);
    });
  }

  /** Replays the cycles from `first` to `last` to the listeners that `listen` adds, and its result removes. */
  replay(first: number, last: number, listen: (cursor: Cursor) => () => void): Job<void> {
    return this.visit(first - 1, function* (cursor) {
      const stop = listen(cursor);
      try {
        while (!cursor.past(last)) {
          cursor.advance(last);
          yield;
        }
      } finally {
        stop();
      }
    });
  }

  private borrow(cycle: number): Cursor {
    const behind = (cursor: Cursor): number =>
      cursor.cycle <= cycle ? cycle - cursor.cycle : Number.MAX_VALUE;
    this.spare.sort((a, b) => behind(b) - behind(a));
    return this.spare.pop() ?? new Cursor(new Simulation(this.model), this);
  }
}
