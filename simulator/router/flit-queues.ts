// FIFOs inside a router, past its input buffers: output, crosspoint and virtual output queues.
import type { FlitFacts } from '../kernel/facts.ts';
import { Pool } from '../kernel/pool.ts';
import type { Queue, Wait } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { passing } from '../kernel/waits.ts';

class Cells extends Pool {
  flit = new Int32Array(0);
  note = new Int32Array(0);
  next = new Int32Array(0);
  readyAt = new Float64Array(0);
}

/** Where a queue is, and what it is called there. Its name is unique in its router. */
export type QueuePlace = Pick<Queue, 'role' | 'name' | 'router' | 'port' | 'vc' | 'capacity'>;

/**
 * Many queues, numbered from 0 by their owner, who also enforces their capacities. They are linked lists in one
 * pool, so memory follows the flits that they hold.
 */
export class FlitQueues {
  private readonly cells: Cells;
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private readonly length: Int32Array;
  private readonly changed: Float64Array;
  /** When the front flit is ready; Infinity where there is none. */
  private readonly frontAt: Float64Array;

  constructor(
    private readonly simulation: Simulation,
    count: number,
  ) {
    const { state } = simulation;
    this.cells = state.add(new Cells());
    this.first = state.int32(count);
    this.last = state.int32(count);
    this.length = state.int32(count);
    this.changed = state.float64(count);
    this.frontAt = state.float64(count, Infinity);
  }

  occupancy(queue: number): number {
    return this.length[queue];
  }

  /** The flit is `ready` after `delay` cycles. `note` is the owner's, and travels with it. */
  push(queue: number, flit: number, delay = 0, note = 0): void {
    const { cells } = this;
    const { cycle } = this.simulation;
    const cell = cells.take();
    cells.flit[cell] = flit;
    cells.note[cell] = note;
    cells.readyAt[cell] = cycle + delay;
    if (this.length[queue]++ === 0) {
      this.first[queue] = cell;
      this.frontAt[queue] = cycle + delay;
    } else cells.next[this.last[queue]] = cell;
    this.last[queue] = cell;
    this.changed[queue] = cycle;
  }

  /** Whether it has a front flit whose delay is over. */
  ready(queue: number): boolean {
    return this.frontAt[queue] <= this.simulation.cycle;
  }

  front(queue: number): number {
    return this.cells.flit[this.first[queue]];
  }

  frontNote(queue: number): number {
    return this.cells.note[this.first[queue]];
  }

  /** Removes the front flit, and returns it. */
  pop(queue: number): number {
    const { cells } = this;
    const cell = this.first[queue];
    this.first[queue] = cells.next[cell];
    this.frontAt[queue] = --this.length[queue] === 0 ? Infinity : cells.readyAt[cells.next[cell]];
    this.changed[queue] = this.simulation.cycle;
    cells.release(cell);
    return cells.flit[cell];
  }

  /** Front first. */
  contents(queue: number): { flit: number; note: number }[] {
    const { flit, note, next } = this.cells;
    const entries = [];
    for (let cell = this.first[queue]; entries.length < this.length[queue]; cell = next[cell]) {
      entries.push({ flit: flit[cell], note: note[cell] });
    }
    return entries;
  }

  /** For `RouterBank.queues`. `wait` is asked only of a front flit that is ready. */
  view(queue: number, place: QueuePlace, wait: () => Wait): Queue {
    // Not spread, which is many times slower: the deadlock search makes a view of every queue.
    const { role, name, router, port, vc, capacity } = place;
    return {
      role,
      name,
      router,
      port,
      vc,
      capacity,
      key: `${role} ${router} ${name}`,
      occupancy: this.length[queue],
      changedAt: this.changed[queue],
      flits: (): FlitFacts[] => this.contents(queue).map(({ flit }) => this.simulation.flitFacts(flit)),
      wait: (): Wait | undefined => {
        if (this.length[queue] === 0) return undefined;
        return this.ready(queue) ? wait() : passing('pipeline', 'its next pipeline stage');
      },
    };
  }
}
