import type { Simulation } from '../../kernel/simulation.ts';
import type { Rings, Stop } from './rings.ts';

/** Why a slot is kept for its owner. */
export const enum Hold {
  None,
  /** An ordinary reservation, which counts towards the owner's budget. */
  Reserved,
  /** It carries a read, and will be the owner's placeholder. */
  Read,
  /** Only for the owner's completions. */
  Placeholder,
}

/**
 * The fields of every slot. Slots never stall, so where each is follows from the cycle, and an empty one costs
 * nothing. A flit travels the links beside its slot.
 */
export class Slots {
  /** -1 in an empty slot. */
  readonly flit: Int32Array;
  /** The router that is to take the flit. */
  readonly exit: Int32Array;
  /** The place in a reorder buffer that the flit was given as it bounced, or -1. */
  readonly ticket: Float64Array;
  readonly laps: Int32Array;
  readonly hold: Int32Array;
  readonly owner: Int32Array;
  /** A placeholder lasts until its owner has sent so many completions on the ring. */
  readonly until: Float64Array;
  /** Whether it is kept for the bridge above its ring. */
  readonly booked: Uint8Array;

  constructor(
    private readonly simulation: Simulation,
    { slots, stops }: Rings,
  ) {
    const { state } = simulation;
    this.flit = state.int32(slots, -1);
    this.exit = state.int32(slots);
    this.ticket = state.float64(slots, -1);
    this.laps = state.int32(slots);
    this.hold = state.int32(slots);
    this.owner = state.int32(slots, -1);
    this.until = state.float64(slots);
    this.booked = new Uint8Array(slots);
    // Booked only by the first request that is sent down, it could come too late: both rings may be full by then.
    for (const stop of stops) if (stop.descends) this.booked[this.passing(stop, 0)] = 1;
  }

  passing({ firstSlot, slots, offset }: Stop, cycle = this.simulation.cycle): number {
    const place = offset - cycle + slots * Math.floor(cycle / slots);
    return firstSlot + ((place < 0 ? place + slots : place) | 0);
  }

  /** Whether it has a flit that this router is to take. */
  endsAt(slot: number, router: number): boolean {
    return this.flit[slot] >= 0 && this.exit[slot] === router;
  }

  keep(slot: number, hold: Hold, owner: number): void {
    this.hold[slot] = hold;
    this.owner[slot] = owner;
  }

  free(slot: number): void {
    this.keep(slot, Hold.None, -1);
  }

  empty(slot: number): void {
    this.flit[slot] = this.ticket[slot] = -1;
    this.laps[slot] = 0;
  }
}
