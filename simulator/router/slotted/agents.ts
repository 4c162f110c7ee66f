// A router's agent joins its ports and its node. Each of its outlets takes one flit a cycle, from its inlets in turn.
import type { WorkSet } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents } from '../../kernel/events.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { FlitQueues } from '../flit-queues.ts';
import { accessOf, bufferOf, destinationOf } from './cargo.ts';
import { CROSSING_DELAY } from './outgoing.ts';
import type { ReorderBuffers } from './reorder-buffers.ts';
import type { Leg, Rings } from './rings.ts';
import { SlotEvents } from './settings.ts';

export class Agents {
  /** By router: the lane on which its node injects, and that on which it ejects. -1 at a bridge. */
  readonly injection: Int32Array;
  private readonly ejection: Int32Array;
  /** By outlet, which is an outgoing FIFO or, after all of those, a router's node: the inlet that it prefers. */
  private readonly turn: Int32Array;
  /** By inlet of the router in hand, which are its incoming buffers and then its node: the outlet wanted, or -1. */
  private readonly wanted: number[] = [];
  private readonly routed: Emitter;
  private readonly cross: Emitter;

  constructor(
    private readonly simulation: Simulation,
    private readonly rings: Rings,
    private readonly incoming: ReorderBuffers,
    private readonly outgoing: FlitQueues,
    private readonly work: WorkSet,
  ) {
    const { model, wiring, state } = simulation;
    const routers = rings.stopsAt.length;
    this.injection = new Int32Array(routers).fill(-1);
    this.ejection = new Int32Array(routers).fill(-1);
    for (const { router, port } of model.topology.nodes.map(({ injects }) => injects[0])) {
      this.injection[router] = wiring.inputLane(router, port);
      this.ejection[router] = wiring.firstLane[wiring.firstOutput[router] + port];
    }
    this.turn = state.int32(2 * rings.stops.length + routers);
    this.routed = simulation.emitter(CoreEvents.flitRoute);
    this.cross = simulation.emitter(SlotEvents.cross);
  }

  step(router: number): void {
    if (this.isEmpty(router)) return;
    const { wanted, turn } = this;
    const inlets = 2 * this.rings.stopsAt[router].length + 1;
    for (let inlet = 0; inlet < inlets; inlet++) {
      const flit = this.front(router, inlet);
      wanted[inlet] = flit < 0 ? -1 : this.openOutlet(router, flit);
    }
    for (let first = 0; first < inlets; first++) {
      const outlet = wanted[first];
      if (outlet < 0) continue;
      let winner = turn[outlet];
      while (wanted[winner] !== outlet) winner = (winner + 1) % inlets;
      turn[outlet] = (winner + 1) % inlets;
      for (let inlet = first; inlet < inlets; inlet++) if (wanted[inlet] === outlet) wanted[inlet] = -1;
      this.move(router, winner, outlet);
    }
  }

  legOf(router: number, flit: number): Leg | null {
    return this.rings.leg(router, destinationOf(this.simulation, flit));
  }

  fifoFor({ from }: Leg, flit: number): number {
    return bufferOf(from, accessOf(this.simulation, flit)?.command === 'completion');
  }

  /** Whether the flit's node would take it now. */
  deliverable(flit: number): boolean {
    const { flits, packets, sources } = this.simulation;
    const packet = flits.packetOf(flit);
    return sources.workloads[packets.traffic[packet]].accepts?.(packets.kind[packet]) ?? true;
  }

  private isEmpty(router: number): boolean {
    const { occupancy } = this.incoming;
    const stops = this.rings.stopsAt[router];
    const first = bufferOf(stops[0], false);
    for (let buffer = first; buffer < first + 2 * stops.length; buffer++)
      if (occupancy[buffer] > 0) return false;
    return this.injection[router] < 0 || this.simulation.buffers.occupancy(this.injection[router]) === 0;
  }

  private front(router: number, inlet: number): number {
    const stops = this.rings.stopsAt[router];
    if (inlet < 2 * stops.length) return this.incoming.front(bufferOf(stops[0], false) + inlet);
    const { buffers } = this.simulation;
    const lane = this.injection[router];
    return lane >= 0 && buffers.occupancy(lane) > 0 ? buffers.front(lane) : -1;
  }

  /** The outlet that a flit needs, or -1 while that has no room. */
  private openOutlet(router: number, flit: number): number {
    const leg = this.legOf(router, flit);
    if (!leg) return this.deliverable(flit) ? 2 * this.rings.stops.length + router : -1;
    const fifo = this.fifoFor(leg, flit);
    return this.outgoing.occupancy(fifo) < leg.from.settings.output_depth ? fifo : -1;
  }

  private move(router: number, inlet: number, outlet: number): void {
    const { buffers, fabric, wiring } = this.simulation;
    const stops = this.rings.stopsAt[router];
    const flit = this.front(router, inlet);
    const leg = this.legOf(router, flit);
    const stop = stops.at(inlet >> 1);
    const lane = stop ? stop.inLane : this.injection[router];
    if (stop) this.incoming.pop(bufferOf(stops[0], false) + inlet);
    else {
      buffers.pop(lane);
      fabric.release(lane, 0);
    }
    if (this.routed.on && this.simulation.flitFacts(flit).head)
      this.routed.with(leg ? leg.from.port : wiring.port[this.injection[router]]).atInput(lane, flit);
    if (!leg) {
      this.work.remove(router);
      return fabric.send(this.ejection[router], flit, 0);
    }
    this.outgoing.push(outlet, flit, stop ? CROSSING_DELAY : 0, leg.to.router);
    if (stop && this.cross.on) this.cross.atInput(lane, flit);
  }
}
