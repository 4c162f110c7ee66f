// A router's agent joins its ports and its node. Each of its outlets takes one flit a cycle, from its inlets in turn.
import type { WorkSet } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents } from '../../kernel/events.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { accessOf, bufferOf, destinationOf } from './cargo.ts';
import { CROSSING_DELAY, type OutgoingPorts } from './outgoing.ts';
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
  private readonly wanted: Int32Array;
  private readonly routed: Emitter;
  private readonly cross: Emitter;

  constructor(
    private readonly simulation: Simulation,
    private readonly rings: Rings,
    private readonly incoming: ReorderBuffers,
    private readonly outgoing: OutgoingPorts,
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
    this.wanted = new Int32Array(1 + 2 * rings.stopsAt.reduce((most, it) => Math.max(most, it.length), 0));
    this.turn = state.int32(2 * rings.stops.length + routers);
    this.routed = simulation.emitter(CoreEvents.flitRoute);
    this.cross = simulation.emitter(SlotEvents.cross);
  }

  step(router: number): void {
    const { wanted, turn, incoming } = this;
    const stops = this.rings.stopsAt[router];
    const firstBuffer = bufferOf(stops[0], false);
    const node = 2 * stops.length;
    let asking = 0;
    for (let inlet = 0; inlet <= node; inlet++) {
      const flit = inlet < node ? incoming.front(firstBuffer + inlet) : this.injected(router);
      wanted[inlet] = flit < 0 ? -1 : this.openOutlet(router, flit);
      if (wanted[inlet] >= 0) asking++;
    }
    for (let first = 0; asking > 0; first++) {
      const outlet = wanted[first];
      if (outlet < 0) continue;
      let winner = first;
      for (let inlet = first; inlet <= node; inlet++) {
        if (wanted[inlet] !== outlet) continue;
        if (winner < turn[outlet] && inlet >= turn[outlet]) winner = inlet;
        wanted[inlet] = -1;
        asking--;
      }
      turn[outlet] = winner + 1;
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

  /** Whether any of its inlets does. */
  holdsFlits(router: number): boolean {
    const { occupancy } = this.incoming;
    const stops = this.rings.stopsAt[router];
    const first = bufferOf(stops[0], false);
    for (let buffer = first; buffer < first + 2 * stops.length; buffer++)
      if (occupancy[buffer] > 0) return true;
    return this.injected(router) >= 0;
  }

  /** The front flit from the router's node, or -1. */
  private injected(router: number): number {
    const { buffers } = this.simulation;
    const lane = this.injection[router];
    return lane >= 0 && buffers.occupancy(lane) > 0 ? buffers.front(lane) : -1;
  }

  /** The outlet that a flit needs, or -1 while that has no room. */
  private openOutlet(router: number, flit: number): number {
    const leg = this.legOf(router, flit);
    if (!leg) return this.deliverable(flit) ? 2 * this.rings.stops.length + router : -1;
    const fifo = this.fifoFor(leg, flit);
    return this.outgoing.fifos.occupancy(fifo) < leg.from.settings.output_depth ? fifo : -1;
  }

  private move(router: number, inlet: number, outlet: number): void {
    const { buffers, fabric, wiring } = this.simulation;
    const stops = this.rings.stopsAt[router];
    const stop = inlet < 2 * stops.length ? stops[inlet >> 1] : undefined;
    const lane = stop ? stop.inLane : this.injection[router];
    const flit = stop ? this.incoming.pop(bufferOf(stops[0], false) + inlet) : buffers.pop(lane);
    if (!stop) fabric.release(lane, 0);
    const leg = this.legOf(router, flit);
    if (this.routed.on && this.simulation.flitFacts(flit).head)
      this.routed.with(leg ? leg.from.port : wiring.port[this.injection[router]]).atInput(lane, flit);
    if (!leg) {
      this.work.remove(router);
      return fabric.send(this.ejection[router], flit, 0);
    }
    this.outgoing.push(leg.from, outlet, flit, stop ? CROSSING_DELAY : 0, leg.to.router);
    if (stop && this.cross.on) this.cross.atInput(lane, flit);
  }
}
