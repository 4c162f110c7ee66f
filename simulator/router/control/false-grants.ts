// What a grant does that reaches an input beside the winner: the crossbar ORs the two flits, and both inputs dequeue.
import type { Emitter } from '../../kernel/bus.ts';
import { defineIncident } from '../../kernel/events.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Simulation } from '../../kernel/simulation.ts';

export const crossbarMerge = defineIncident(
  'crossbar.merge',
  'flit',
  'a false grant takes a flit out of its buffer, and it is lost',
);

export class FalseGrants {
  /** By input lane: whether the rest of a packet whose head was lost has yet to arrive. */
  private readonly discarding: Int32Array;
  private readonly merged: Emitter;

  constructor(private readonly simulation: Simulation) {
    this.discarding = simulation.state.int32(simulation.wiring.firstEjectionLane);
    this.merged = simulation.emitter(crossbarMerge);
    simulation.requireData();
  }

  /**
   * The front flit of `lane` is ORed into the `winner`, if that is not -1, and is lost. A head takes its packet with
   * it. Returns how many flits have left the buffer.
   */
  merge(lane: number, winner: number): number {
    const { buffers, payloads, flits, faults, routes } = this.simulation;
    const flit = buffers.front(lane);
    if (this.merged.on) this.merged.atInput(lane, flit);
    const bits = Array.from(payloads.of(flit));
    for (let bit = 0; winner >= 0 && bit < payloads.bits; bit++) {
      if (((bits[bit >> 5] & ~payloads.of(winner)[bit >> 5]) >> bit) & 1) payloads.invert(winner, bit, true);
    }
    if (flit & HEAD) {
      if (buffers.held(lane) >= 0) routes.release(lane);
      else routes.forget(lane);
      this.discarding[lane] = 1;
      return this.drain(lane);
    }
    // Without its tail, a packet would hold the outputs ahead of it for ever. That one loses only its data.
    if (flit & TAIL) {
      payloads.of(flit).fill(0);
      return 0;
    }
    faults?.scoreboard.note(flits.packetOf(flit), 'corrupted');
    flits.destroy(this.take(lane));
    return 1;
  }

  /** Takes an arriving flit if its head was lost. Returns whether it did. */
  swallows(lane: number, flit: number): boolean {
    if (!this.discarding[lane]) return false;
    this.simulation.buffers.push(lane, flit);
    this.drain(lane);
    return true;
  }

  private drain(lane: number): number {
    const { buffers, sinks, wiring } = this.simulation;
    let taken = 0;
    for (; this.discarding[lane] && buffers.occupancy(lane) > 0; taken++) {
      const flit = this.take(lane);
      if (flit & TAIL) this.discarding[lane] = 0;
      sinks.discard(flit, wiring.router[lane], wiring.port[lane]);
    }
    return taken;
  }

  private take(lane: number): number {
    this.simulation.fabric.release(lane, 0);
    return this.simulation.buffers.pop(lane);
  }
}
