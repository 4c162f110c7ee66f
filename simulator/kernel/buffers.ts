import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import { Lane } from './lanes.ts';
import type { Simulation } from './simulation.ts';

/** A FIFO behind every input lane. Each router kind uses the slice of its own routers. */
export class InputBuffers {
  private readonly lanes: Int32Array;
  private readonly arrive: Emitter;
  private readonly full: Emitter;

  constructor(private readonly simulation: Simulation) {
    this.lanes = simulation.lanes;
    this.arrive = simulation.emitter(CoreEvents.flitArrive);
    this.full = simulation.emitter(CoreEvents.bufferFull);
  }

  occupancy(lane: number): number {
    return this.lanes[(lane << Lane.Shift) | Lane.Occupancy];
  }

  /** The downstream lane that the front packet holds, or -1. */
  held(lane: number): number {
    return this.lanes[(lane << Lane.Shift) | Lane.Held];
  }

  changedAt(lane: number): number {
    const { cycle } = this.simulation;
    return cycle - ((cycle - this.lanes[(lane << Lane.Shift) | Lane.ChangedAt]) >>> 0);
  }

  /** Returns how many flits are ahead of this one. */
  push(lane: number, flit: number): number {
    const { lanes } = this;
    const at = lane << Lane.Shift;
    const ahead = lanes[at | Lane.Occupancy];
    const depth = lanes[at | Lane.Depth];
    const beyond = lanes[at | Lane.Front] + ahead - depth;
    // Wraps round without a branch, which would be mispredicted.
    lanes[lanes[at | Lane.FirstSlot] + beyond + ((beyond >> 31) & depth)] = flit;
    lanes[at | Lane.Occupancy] = ahead + 1;
    lanes[at | Lane.ChangedAt] = this.simulation.cycle;
    if (this.arrive.on) this.arrive.atInput(lane, flit);
    if (this.full.on && ahead + 1 === depth) this.full.atInput(lane, flit);
    return ahead;
  }

  front(lane: number): number {
    const { lanes } = this;
    const at = lane << Lane.Shift;
    return lanes[lanes[at | Lane.FirstSlot] + lanes[at | Lane.Front]];
  }

  /** Removes the front flit, and returns it. */
  pop(lane: number): number {
    const { lanes } = this;
    const at = lane << Lane.Shift;
    const front = lanes[at | Lane.Front];
    lanes[at | Lane.Front] = (front + 1) & ((front + 1 - lanes[at | Lane.Depth]) >> 31);
    lanes[at | Lane.Occupancy]--;
    return lanes[lanes[at | Lane.FirstSlot] + front];
  }

  contents(lane: number): number[] {
    const { lanes } = this;
    const at = lane << Lane.Shift;
    const slot = (position: number): number =>
      lanes[at | Lane.FirstSlot] + ((lanes[at | Lane.Front] + position) % lanes[at | Lane.Depth]);
    return Array.from({ length: this.occupancy(lane) }, (_, position) => lanes[slot(position)]);
  }
}
