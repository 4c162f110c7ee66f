// A switch with a FIFO at each input and one server, which forwards one flit a cycle in order of arrival.
import { longestPacketOf } from '../analysis/offered.ts';
import { field, Types } from '../inspect/values.ts';
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents, Stall } from '../kernel/events.ts';
import { HEAD, TAIL } from '../kernel/packets.ts';
import { Kept } from '../kernel/routes.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { holderOf } from '../kernel/waits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { requestLanes } from './allocation/lane-requests.ts';
import { Requests } from './allocation/requests.ts';
import { Arrivals } from './arrivals.ts';
import { CountingBank } from './counting.ts';
import { defineRouter } from './router.ts';
import { depth } from './settings.ts';
import { route } from './ways.ts';

const settings = { depth: { ...depth, default: 8 } };

/** Cycles from a flit being served to its entering the link. */
const DELAY = 1;

class SingleServerBank extends CountingBank {
  /** By unit: packets that found no room. */
  readonly drops: Float64Array;
  /** By unit and port: whether the packet that is coming in is being dropped. */
  private readonly dropping: Int32Array;
  private readonly arrivals: Arrivals;
  private readonly requests = new Requests();
  private readonly stall: Emitter;

  constructor(routers: readonly number[], simulation: Simulation) {
    super(simulation, routers);
    const { state } = simulation;
    this.drops = state.float64(routers.length);
    this.dropping = state.int32(routers.length * this.maxPorts);
    this.arrivals = new Arrivals(simulation);
    this.stall = simulation.emitter(CoreEvents.flitStall);
  }

  override receive(lane: number, flit: number): void {
    const { wiring, fabric, sinks } = this.simulation;
    const { arrivals, dropping } = this;
    const unit = wiring.unit[wiring.router[lane]];
    const input = unit * this.maxPorts + wiring.port[lane];
    if ((flit & HEAD) !== 0) {
      dropping[input] = this.admits(lane, flit) ? 0 : 1;
      this.drops[unit] += dropping[input];
    }
    if (dropping[input]) {
      fabric.release(lane, 0);
      return sinks.discard(flit, wiring.router[lane], wiring.port[lane]);
    }
    arrivals.note(flit);
    super.receive(lane, flit);
  }

  step(): void {
    const { work } = this;
    const { wiring, buffers } = this.simulation;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const first = wiring.firstInputLane[this.routers[unit]];
      const end = wiring.firstInputLane[this.routers[unit] + 1];
      let winner = -1;
      let target = -1;
      for (let lane = first; lane < end; lane++) {
        if (buffers.occupancy(lane) === 0 || !this.isRouted(lane)) continue;
        if (winner >= 0 && !this.isOlder(lane, winner)) continue;
        const to = this.wayOut(lane);
        if (to < 0) continue;
        winner = lane;
        target = to;
      }
      for (let lane = first; this.stall.on && lane < end; lane++) {
        if (lane !== winner && buffers.occupancy(lane) > 0) this.reportStall(lane, winner);
      }
      if (winner >= 0) this.serve(unit, winner, target);
    }
  }

  /** A packet is taken whole or not at all. Flow control, where the link has it, finds room flit by flit. */
  private admits(lane: number, head: number): boolean {
    const { wiring, buffers, packets, flits } = this.simulation;
    if (!wiring.isUnchecked(wiring.channel[lane])) return true;
    return buffers.occupancy(lane) + packets.size[flits.packetOf(head)] <= wiring.depth[lane];
  }

  private isRouted(lane: number): boolean {
    const { buffers } = this.simulation;
    return buffers.held(lane) >= 0 || route(this.simulation, lane, buffers.front(lane));
  }

  /** Of two front flits that arrived together, the one that was created first is the older. */
  private isOlder(lane: number, rival: number): boolean {
    const { buffers, packets, flits } = this.simulation;
    const own = buffers.front(lane);
    const other = buffers.front(rival);
    const lead = this.arrivals.of(other) - this.arrivals.of(own);
    if (lead !== 0) return lead > 0;
    return packets.createdAt[flits.packetOf(own)] < packets.createdAt[flits.packetOf(other)];
  }

  /** The downstream lane that the front flit could enter now, or -1. */
  private wayOut(lane: number): number {
    const { requests } = this;
    const { routes, buffers, fabric } = this.simulation;
    const held = buffers.held(lane);
    if (held >= 0) return fabric.credits(held) > 0 && this.isClear(held, DELAY) ? held : -1;
    requests.count = 0;
    requestLanes(routes, requests, lane, 0, 0);
    for (let i = 0; i < requests.count; i++)
      if (this.isClear(requests.label[i], DELAY)) return requests.label[i];
    return -1;
  }

  private serve(unit: number, lane: number, to: number): void {
    const { routes, buffers } = this.simulation;
    if (buffers.held(lane) < 0) routes.acquire(lane, buffers.front(lane), to);
    const flit = this.takeInput(lane);
    this.dispatch(unit, to, flit, DELAY);
    if ((flit & TAIL) !== 0) routes.release(lane);
    if (this.grant.on) this.announceGrant(lane, flit, to);
  }

  private reportStall(lane: number, winner: number): void {
    const { simulation } = this;
    const { routes, buffers } = simulation;
    const output = routes.outputOf(lane);
    if (output < 0) return;
    if (this.wayOut(lane) >= 0) {
      this.stall.with(Stall.switch, output, simulation.flitFacts(buffers.front(winner)).packet.id);
    } else if (buffers.held(lane) >= 0) this.stall.with(Stall.credit, output, -1);
    else {
      const holder = holderOf(simulation, routes.kept[routes.selected(lane) + Kept.FirstLane]);
      this.stall.with(holder ? Stall.vc : Stall.credit, output, holder?.id ?? -1);
    }
    this.stall.atInput(lane, buffers.front(lane));
  }
}

function check(block: Block<typeof settings>, model: Model): Problem[] {
  const longest = model.traffic.reduce((most, it) => Math.max(most, longestPacketOf(it, model)), 0);
  if (longest <= block.settings.depth) return [];
  const message = `A packet of ${longest} flits never fits a buffer of ${block.settings.depth}, and would be dropped. Raise \`depth\`, or shorten the packets.`;
  return [refuse('incompatible', message, 'depth')];
}

export const singleServer = defineRouter<typeof settings, SingleServerBank>({
  variant: 'single_server',
  doc: 'Forwards one flit a cycle over all its ports together, in order of arrival. Its links have no flow control unless the file gives them one, and a packet that finds too little room is dropped.',
  settings,
  fields: {
    router: {
      drops: field(
        Types.count,
        'Packets that it had no room for.',
        ({ bank, router }) => bank.drops[bank.simulation.wiring.unit[router]],
      ),
    },
  },
  check,
  profile: ({ settings }) => ({
    vcs: 1,
    depth: settings.depth,
    vcReuse: 'has_credit',
    link: 'none',
    timing: { head: DELAY, body: DELAY, exact: true },
    datapath: { rate: 1, inOrder: true },
    drops: true,
  }),
  create: (_, routers, simulation) => new SingleServerBank(routers, simulation),
});
