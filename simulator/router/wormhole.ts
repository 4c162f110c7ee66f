// A wormhole router with a FIFO at each input and no virtual channels. A port may be a trunk of several channels.
import { field, Types } from '../inspect/values.ts';
import { CoreEvents } from '../kernel/events.ts';
import { Holder } from '../kernel/lanes.ts';
import { inputName, outputName } from '../kernel/names.ts';
import { HEAD, TAIL } from '../kernel/packets.ts';
import { Kept } from '../kernel/routes.ts';
import type { Queue } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import { integer, setting, type ValuesOf } from '../parts/settings.ts';
import { RouteOptions } from '../routing/routing.ts';
import { Priorities } from './allocation/allocators.ts';
import { requestLanes } from './allocation/lane-requests.ts';
import { type AllocatorSize, Requests } from './allocation/requests.ts';
import { SeparableAllocator } from './allocation/separable.ts';
import { allocatorLines, FaultyAllocator, hasWireFaults } from './control/faulty-allocator.ts';
import { CountingBank } from './counting.ts';
import { defineRouter, type Site } from './router.ts';
import { arbiter, delay, depth } from './settings.ts';
import { StallReporter } from './stalls.ts';

const settings = {
  depth,
  channels: setting(
    integer('count', 1, limits.vcs),
    1,
    'Physical channels at each input, each with its own wires and FIFO.',
    CoreEvents.vcAllocate,
  ),
  arbiter,
  route_delay: delay(0, 0, 'Cycles that a head spends on routing before it may ask for its output.'),
  crossbar_delay: delay(0, 0, 'Pipeline stages between winning an output and entering its link.'),
  turnaround: delay(0, 0, 'Cycles that an input and an output stay idle after a tail.'),
};

export class WormholeBank extends CountingBank {
  /** By unit and input channel: when its head may ask for an output. */
  private readonly readyAt: Float64Array;
  /** By unit and output channel: when it may be asked for. */
  private readonly openAt: Float64Array;
  /** By unit: cycles from a flit leaving its buffer to its entering the link. */
  protected readonly crossing: Int32Array;
  private readonly size: AllocatorSize;
  private readonly allocator: SeparableAllocator;
  /** Only in a file with faults on control lines. */
  private readonly faulty: FaultyAllocator | undefined;
  private readonly requests = new Requests();
  private readonly priorities: Priorities;
  private readonly stalls: StallReporter;

  constructor(
    private readonly settings: Settings,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    const size = {
      units: routers.length,
      inputs:
        this.maxPorts * routers.reduce((most, it) => Math.max(most, wiring.profiles[it].vcs), 1) +
        wiring.socketsOf(routers[0]).length,
      outputs: this.maxPorts * wiring.maxVcs,
    };
    const options = { inputFirst: true, priorities: true, iterations: 1, arbiter: settings.arbiter };
    this.size = size;
    this.crossing = new Int32Array(routers.length).fill(1 + settings.crossbar_delay);
    this.readyAt = state.float64(size.units * size.inputs);
    this.openAt = state.float64(size.units * size.outputs);
    this.allocator = new SeparableAllocator(state, size, options);
    this.faulty = hasWireFaults(simulation.model) ? this.wire() : undefined;
    this.priorities = new Priorities(simulation, settings.arbiter);
    this.stalls = new StallReporter(simulation);
  }

  override receive(lane: number, flit: number): void {
    if (!this.faulty?.falseGrants.swallows(lane, flit)) super.receive(lane, flit);
  }

  override input(lane: number): Queue {
    return this.faulty?.input(lane) ?? super.input(lane);
  }

  step(): void {
    const { work, requests, stalls } = this;
    const { wiring, buffers } = this.simulation;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const first = wiring.firstInputLane[this.routers[unit]];
      const end = wiring.firstInputLane[this.routers[unit] + 1];
      const contenders: number[] | undefined = stalls.stall.on ? [] : undefined;
      requests.count = 0;
      for (let lane = first; lane < end; lane++) {
        if (buffers.occupancy(lane) > 0 && this.prepare(unit, lane, lane - first)) contenders?.push(lane);
      }
      if (contenders) stalls.before(contenders);
      if (requests.count > 0) this.allocate(unit, first);
      for (let lane = first; lane < end; lane++) {
        if (buffers.occupancy(lane) > 0 && buffers.held(lane) >= 0) this.forward(unit, lane, lane - first);
      }
      if (contenders) stalls.after(() => false);
    }
  }

  /** The input channels, in the order that an output channel now prefers them. */
  ranking(router: number, port: number, channel: number): string {
    const { wiring } = this.simulation;
    const first = wiring.firstInputLane[router];
    return this.allocator.arbiters
      .ranking(wiring.unit[router], port * wiring.maxVcs + channel, wiring.firstInputLane[router + 1] - first)
      .flatMap((input) =>
        wiring.channel[first + input] < 0 && first + input < wiring.socketLane(router, 0)
          ? []
          : inputName(this.simulation, first + input),
      )
      .join(', ');
  }

  /** The channels of the output that the head at the front of `lane` is routed to, in the order that it prefers them. */
  choices(lane: number): string | null {
    const { wiring, routes } = this.simulation;
    const [router, port] = [wiring.router[lane], routes.outputOf(lane)];
    if (port < 0) return null;
    const channel = wiring.firstOutput[router] + port;
    const arbiter = wiring.unit[router] * this.size.inputs + lane - wiring.firstInputLane[router];
    const turn = (vc: number): number =>
      this.allocator.arbiters.atInputs.turn(arbiter, port * wiring.maxVcs + vc);
    return [...Array(wiring.vcs[channel]).keys()]
      .sort((a, b) => turn(a) - turn(b))
      .map((vc) => outputName(this.simulation, wiring.firstLane[channel] + vc))
      .join(', ');
  }

  /** The cycles in which the head at the front of `lane` has asked for its output in vain. */
  waited(lane: number): number {
    const { wiring, routes, buffers, cycle } = this.simulation;
    if (routes.outputOf(lane) < 0 || buffers.held(lane) >= 0) return 0;
    const router = wiring.router[lane];
    const since = this.readyAt[wiring.unit[router] * this.size.inputs + lane - wiring.firstInputLane[router]];
    return Math.max(0, cycle + 1 - since);
  }

  /** Routes a new head and has it ask for its output. Returns whether the front flit is past routing. */
  protected prepare(unit: number, lane: number, input: number): boolean {
    const { routes, buffers, flits, cycle } = this.simulation;
    if (buffers.held(lane) >= 0) return true;
    const timer = unit * this.size.inputs + input;
    if (routes.outputOf(lane) < 0) {
      if (!routes.compute(lane, buffers.front(lane))) return false;
      this.readyAt[timer] = Math.max(this.readyAt[timer], cycle + this.settings.route_delay);
    } else if (routes.reroutes) routes.select(lane, flits.packetOf(buffers.front(lane)));
    if (cycle < this.readyAt[timer]) return false;
    const first = this.requests.count;
    requestLanes(routes, this.requests, lane, input, this.priorities.atFront(lane));
    if (this.settings.turnaround > 0) {
      this.requests.restrict(first, (output) => this.openAt[unit * this.size.outputs + output] <= cycle);
    }
    return true;
  }

  private wire(): FaultyAllocator {
    const { simulation, routers } = this;
    const { wiring, buffers, routes } = simulation;
    return new FaultyAllocator(this.allocator, {
      simulation,
      routers,
      inputsPerPort: this.settings.channels,
      outputsPerPort: wiring.maxVcs,
      laneOf: (unit, input) => wiring.firstInputLane[routers[unit]] + input,
      contends: (lane) => routes.outputOf(lane) >= 0 && buffers.held(lane) < 0,
      lost: (lane, flits) => {
        for (; flits > 0; flits--) this.work.remove(wiring.unit[wiring.router[lane]]);
      },
    });
  }

  private allocate(unit: number, first: number): void {
    const { requests } = this;
    const { routes, buffers } = this.simulation;
    (this.faulty ?? this.allocator).allocate(unit, requests);
    for (let i = 0; i < requests.grants; i++) {
      const lane = first + requests.input[requests.granted[i]];
      routes.acquire(lane, buffers.front(lane), requests.label[requests.granted[i]]);
    }
  }

  /** Sends the front flit on, if it can go. Returns whether it did. */
  protected forward(unit: number, lane: number, input: number): boolean {
    const { buffers, fabric } = this.simulation;
    const to = buffers.held(lane);
    const delay = this.crossing[unit];
    if (fabric.credits(to) <= 0 || !fabric.clearIn(to, delay)) return false;
    const flit = this.takeInput(lane);
    this.work.remove(unit);
    fabric.sendQueued(to, flit, delay);
    if ((flit & TAIL) !== 0) this.unlock(unit, lane, input, to);
    if (this.grant.on) this.announceGrant(lane, flit, to);
    return true;
  }

  private unlock(unit: number, lane: number, input: number, to: number): void {
    const { routes, wiring, cycle } = this.simulation;
    const output = routes.outputOf(lane) * wiring.maxVcs + wiring.vcOf(to);
    const rested = cycle + 1 + this.settings.turnaround;
    this.readyAt[unit * this.size.inputs + input] = this.openAt[unit * this.size.outputs + output] = rested;
    routes.release(lane);
  }
}

type Settings = ValuesOf<typeof settings>;

function freeChannels({ bank: { simulation }, router, port }: Site<WormholeBank>): number {
  const { wiring, fabric } = simulation;
  const channel = wiring.firstOutput[router] + port;
  const lanes = Array.from({ length: wiring.vcs[channel] }, (_, vc) => wiring.firstLane[channel] + vc);
  return lanes.filter((lane) => fabric.holder(lane) === Holder.Free).length;
}

function laneOf({ bank, router, port, vc }: Site<WormholeBank>): number {
  return bank.simulation.wiring.inputLane(router, port, vc);
}

function lookAhead(it: Site<WormholeBank>): string | null {
  const { wiring, routes, buffers, packets, flits, model } = it.bank.simulation;
  const lane = laneOf(it);
  if (buffers.occupancy(lane) === 0 || !(buffers.front(lane) & HEAD) || routes.outputOf(lane) < 0)
    return null;
  const packet = flits.packetOf(buffers.front(lane));
  const next = wiring.firstLane[wiring.firstOutput[it.router] + routes.outputOf(lane)];
  const router = wiring.router[next];
  if (router < 0) return null;
  const state =
    buffers.held(lane) < 0 ? routes.kept[routes.selected(lane) + Kept.NextState] : packets.routeState[packet];
  const options = new RouteOptions();
  model.routing.route({ router, inPort: wiring.port[next], dst: packets.heading[packet], state }, options);
  return new Set(options.port).size === 1 ? model.topology.routers[router].ports[options.port[0]] : null;
}

export const wormhole = defineRouter<typeof settings, WormholeBank>({
  variant: 'wormhole',
  doc: 'A FIFO at each input, and no virtual channels. A head locks a channel of its output until the tail has passed, and can cross in the cycle it arrives.',
  settings,
  fields: {
    inputVc: {
      arbiter: field(Types.text, 'The channels of its output, in the order that it now prefers them.', (it) =>
        it.bank.choices(laneOf(it)),
      ),
      waited: field(Types.cycles, 'How long its head has asked for a channel in vain.', (it) =>
        it.bank.waited(laneOf(it)),
      ),
      look_ahead: field(
        Types.port,
        'The output of its routed head at the next router, where that is certain.',
        lookAhead,
      ),
    },
    output: { free: field(Types.count, 'How many of its channels no packet has locked.', freeChannels) },
    outputVc: {
      arbiter: field(Types.text, 'The inputs, in the order that it now prefers them.', (it) =>
        it.bank.ranking(it.router, it.port, it.vc),
      ),
    },
  },
  controlLines: allocatorLines,
  profile: ({ settings }) => ({
    vcs: settings.channels,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'valid_ready',
    timing: {
      head: settings.route_delay + 1 + settings.crossbar_delay,
      body: 1 + settings.crossbar_delay,
      exact: true,
    },
    trunks: 'equal',
    nodes: { byAge: settings.arbiter === 'age' },
  }),
  create: (block, routers, simulation) => new WormholeBank(block.settings, routers, simulation),
});
