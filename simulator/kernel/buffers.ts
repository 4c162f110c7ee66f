import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import type { Simulation } from './simulation.ts';

/** A FIFO behind every input lane. Each router kind uses the slice of its own routers. */
export class InputBuffers {
  readonly occupancy: Int32Array;
  /** The downstream lane that the front packet holds, or -1. */
  readonly held: Int32Array;
  /** See `Queue.changedAt`. */
  readonly changedAt: Float64Array;

  private readonly slots: Int32Array;
  private readonly firstSlot: Int32Array;
  private readonly frontSlot: Int32Array;
  private readonly arrive: Emitter;
  private readonly full: Emitter;

  constructor(private readonly simulation: Simulation) {
    const { state, wiring } = simulation;
    const lanes = wiring.firstEjectionLane;
    this.firstSlot = new Int32Array(lanes + 1);
    for (let lane = 0; lane < lanes; lane++)
      this.firstSlot[lane + 1] = this.firstSlot[lane] + wiring.depth[lane];
    this.slots = state.int32(this.firstSlot[lanes]);
    this.frontSlot = state.int32(lanes);
    this.frontSlot.set(this.firstSlot.subarray(0, lanes));
    this.occupancy = state.int32(lanes);
    this.held = state.int32(lanes, -1);
    this.changedAt = state.float64(lanes);
    this.arrive = simulation.emitter(CoreEvents.flitArrive);
    this.full = simulation.emitter(CoreEvents.bufferFull);
  }

  /** Returns how many flits are ahead of this one. */
  push(lane: number, flit: number): number {
    const ahead = this.occupancy[lane]++;
    this.slots[this.slot(lane, ahead)] = flit;
    this.changedAt[lane] = this.simulation.cycle;
    if (this.arrive.on) this.arrive.atInput(lane, flit);
    if (this.full.on && ahead + 1 === this.simulation.wiring.depth[lane]) this.full.atInput(lane, flit);
    return ahead;
  }

  front(lane: number): number {
    return this.slots[this.frontSlot[lane]];
  }

  /** Removes the front flit, and returns how many are left. */
  pop(lane: number): number {
    const next = this.frontSlot[lane] + 1;
    this.frontSlot[lane] = next === this.firstSlot[lane + 1] ? this.firstSlot[lane] : next;
    return --this.occupancy[lane];
  }

  contents(lane: number): number[] {
    return Array.from(
      { length: this.occupancy[lane] },
      (_, position) => this.slots[this.slot(lane, position)],
    );
  }

  private slot(lane: number, position: number): number {
    const slot = this.frontSlot[lane] + position;
    const end = this.firstSlot[lane + 1];
    return slot < end ? slot : slot - end + this.firstSlot[lane];
  }
}
