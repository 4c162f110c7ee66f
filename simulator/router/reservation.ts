// A router of one stage, whose packets never change VC and whose outputs serve their reservations in time slices.
import { field, Types } from '../inspect/values.ts';
import { CoreEvents } from '../kernel/events.ts';
import { Holder } from '../kernel/lanes.ts';
import { inputName } from '../kernel/names.ts';
import { TAIL } from '../kernel/packets.ts';
import { RandomStreams } from '../kernel/random.ts';
import { Kept } from '../kernel/routes.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import { refuse } from '../parts/part.ts';
import { integer, setting, type ValuesOf } from '../parts/settings.ts';
import { CountingBank } from './counting.ts';
import { defineRouter } from './router.ts';
import { delay, depth } from './settings.ts';
import { StallReporter } from './stalls.ts';
import { route } from './ways.ts';

const settings = {
  vcs: setting(integer('count', 1, limits.vcs), 1, 'Virtual channels at each input.', CoreEvents.vcAllocate),
  depth,
  slice: delay(1, 2, 'Cycles that an output gives each of its reservations in turn, used or not.'),
};

/** Cycles from a flit's turn to its entering the link. */
const DELAY = 1;

class ReservationBank extends CountingBank {
  private readonly random: RandomStreams;
  private readonly stalls: StallReporter;
  /** By input port, within one step: the lane that it sends from. */
  private readonly picked: Int32Array;

  constructor(
    private readonly settings: ValuesOf<Settings>,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, seed } = simulation;
    this.random = state.add(new RandomStreams(seed, `turns from router ${routers[0]}`, routers.length));
    this.stalls = new StallReporter(simulation);
    this.picked = new Int32Array(this.maxPorts);
  }

  step(): void {
    const { work, stalls, picked } = this;
    const { wiring, buffers, cycle } = this.simulation;
    const { vcs } = this.settings;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const first = wiring.firstInputLane[this.routers[unit]];
      const ports = wiring.ports(this.routers[unit]);
      if (stalls.stall.on) stalls.before(this.waitingLanes(first, ports * vcs));
      const [firstPort, firstVc] = [cycle % ports, Math.floor(cycle / ports) % vcs];
      for (let turn = 0; turn < ports; turn++) {
        const input = first + ((firstPort + turn) % ports) * vcs;
        for (let vc = 0; vc < vcs; vc++) {
          const lane = input + ((firstVc + vc) % vcs);
          if (buffers.occupancy(lane) > 0 && buffers.held(lane) < 0) this.reserve(lane);
        }
      }
      // A tail that leaves shifts the turns of its output, so all inputs pick before any sends.
      for (let port = 0; port < ports; port++) picked[port] = this.pick(unit, first + port * vcs);
      for (let port = 0; port < ports; port++) if (picked[port] >= 0) this.forward(unit, picked[port]);
      if (stalls.stall.on) stalls.after(() => false);
    }
  }

  /** The input lane whose turn it is at an output channel, or -1. */
  served(channel: number): number {
    const { wiring, fabric, cycle } = this.simulation;
    const first = wiring.firstLane[channel];
    const end = first + wiring.vcs[channel];
    let reservations = 0;
    for (let lane = first; lane < end; lane++) if (fabric.holder(lane) !== Holder.Free) reservations++;
    let turn = Math.floor(cycle / this.settings.slice) % reservations;
    for (let lane = first; lane < end; lane++) {
      if (fabric.holder(lane) !== Holder.Free && turn-- === 0) return fabric.holder(lane);
    }
    return -1;
  }

  private waitingLanes(first: number, count: number): number[] {
    const { buffers, routes } = this.simulation;
    return Array.from({ length: count }, (_, index) => first + index).filter(
      (lane) => buffers.occupancy(lane) > 0 && routes.outputOf(lane) >= 0,
    );
  }

  private reserve(lane: number): void {
    const { routes, buffers } = this.simulation;
    const head = buffers.front(lane);
    if (!route(this.simulation, lane, head)) return;
    const way = routes.selected(lane);
    for (let to = routes.kept[way + Kept.FirstLane]; to <= routes.kept[way + Kept.LastLane]; to++) {
      if (routes.available(to, routes.kept[way + Kept.Needed])) return routes.acquire(lane, head, to);
    }
  }

  /** One, at random, of an input's lanes whose turn it is at their outputs; or -1. */
  private pick(unit: number, input: number): number {
    const { buffers, wiring } = this.simulation;
    let picked = -1;
    for (let lane = input, turns = 0; lane < input + this.settings.vcs; lane++) {
      const to = buffers.held(lane);
      if (to < 0 || (wiring.maxVcs > 1 && this.served(wiring.channel[to]) !== lane)) continue;
      if (++turns === 1 || this.random.below(unit, turns) === 0) picked = lane;
    }
    return picked;
  }

  private forward(unit: number, lane: number): void {
    const { buffers, fabric, routes } = this.simulation;
    const to = buffers.held(lane);
    if (buffers.occupancy(lane) === 0 || fabric.credits(to) <= 0 || !fabric.clearIn(to, DELAY)) return;
    const flit = this.takeInput(lane);
    this.work.remove(unit);
    fabric.sendQueued(to, flit, DELAY);
    if ((flit & TAIL) !== 0) routes.release(lane);
    if (this.grant.on) this.announceGrant(lane, flit, to);
  }
}

type Settings = typeof settings;

export const reservation = defineRouter<Settings, ReservationBank>({
  variant: 'reservation',
  doc: 'One stage, with handshake links. A packet draws a VC at its source and reserves that VC of each output, which serves its reservations in time slices.',
  settings,
  fields: {
    output: {
      turn: field(Types.text, 'The input whose time slice it is.', ({ bank, router, port }) => {
        const lane = bank.served(bank.simulation.wiring.firstOutput[router] + port);
        return lane < 0 ? null : inputName(bank.simulation, lane);
      }),
    },
  },
  check(_, { routing, routingBlock }) {
    if (routing.classes.minimum === 1) return [];
    const message = `\`${routingBlock.part.variant}\` routing moves packets between classes of VCs here, and in this router a packet keeps its VC. Use a routing with one class.`;
    return [refuse('incompatible', message)];
  },
  profile: ({ settings }) => ({
    vcs: settings.vcs,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'handshake',
    timing: { head: DELAY, body: DELAY, exact: true },
    nodes: { keepsVc: true },
  }),
  create: (block, routers, simulation) => new ReservationBank(block.settings, routers, simulation),
});
