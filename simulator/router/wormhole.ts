// A wormhole router with one FIFO at each input and no virtual channels.
import { field, Types } from '../inspect/values.ts';
import { WorkSet } from '../kernel/bits.ts';
import { Holder } from '../kernel/lanes.ts';
import { TAIL } from '../kernel/packets.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { ValuesOf } from '../parts/settings.ts';
import { Priorities } from './allocation/allocators.ts';
import { requestLanes } from './allocation/lane-requests.ts';
import { Requests } from './allocation/requests.ts';
import { SeparableAllocator } from './allocation/separable.ts';
import { InputBufferedBank } from './input-buffered.ts';
import { defineRouter, type Site } from './router.ts';
import { arbiter, delay, depth } from './settings.ts';
import { StallReporter } from './stalls.ts';

const settings = {
  depth,
  arbiter,
  route_delay: delay(0, 0, 'Cycles that a head spends on routing before it may ask for its output.'),
  crossbar_delay: delay(0, 0, 'Pipeline stages between winning an output and entering its link.'),
};

class WormholeBank extends InputBufferedBank {
  /** By unit and input: when its head may ask for an output. */
  private readonly routedAt: Float64Array;
  /** Counts each unit's flits. */
  private readonly work: WorkSet;
  private readonly allocator: SeparableAllocator;
  private readonly requests = new Requests();
  private readonly priorities: Priorities;
  private readonly stalls: StallReporter;

  constructor(
    private readonly settings: Settings,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const size = {
      units: routers.length,
      inputs: this.maxPorts,
      outputs: this.maxPorts * simulation.wiring.maxVcs,
    };
    const options = { inputFirst: true, priorities: true, iterations: 1, arbiter: settings.arbiter };
    this.routedAt = simulation.state.float64(routers.length * this.maxPorts);
    this.work = simulation.state.add(new WorkSet(routers.length));
    this.allocator = new SeparableAllocator(simulation.state, size, options);
    this.priorities = new Priorities(simulation, settings.arbiter);
    this.stalls = new StallReporter(simulation);
  }

  receive(lane: number, flit: number): void {
    const { wiring, buffers } = this.simulation;
    this.work.add(wiring.unit[wiring.router[lane]]);
    buffers.push(lane, flit);
  }

  idle(): boolean {
    return this.work.size === 0;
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
        if (buffers.occupancy(lane) > 0 && buffers.held(lane) >= 0) this.forward(unit, lane);
      }
      if (contenders) stalls.after(() => false);
    }
  }

  /** Routes a new head and has it ask for its output. Returns whether the front flit is past routing. */
  private prepare(unit: number, lane: number, input: number): boolean {
    const { routes, buffers, flits, cycle } = this.simulation;
    if (buffers.held(lane) >= 0) return true;
    const timer = unit * this.maxPorts + input;
    if (routes.outputOf(lane) < 0) {
      if (!routes.compute(lane, buffers.front(lane))) return false;
      this.routedAt[timer] = cycle + this.settings.route_delay;
    } else if (routes.reroutes) routes.select(lane, flits.packetOf(buffers.front(lane)));
    if (cycle < this.routedAt[timer]) return false;
    requestLanes(routes, this.requests, lane, input, this.priorities.atFront(lane));
    return true;
  }

  private allocate(unit: number, first: number): void {
    const { requests } = this;
    const { routes, buffers } = this.simulation;
    this.allocator.allocate(unit, requests);
    for (let i = 0; i < requests.grants; i++) {
      const lane = first + requests.input[requests.granted[i]];
      routes.acquire(lane, buffers.front(lane), requests.label[requests.granted[i]]);
    }
  }

  private forward(unit: number, lane: number): void {
    const { buffers, fabric, routes, wiring } = this.simulation;
    const to = buffers.held(lane);
    const delay = 1 + this.settings.crossbar_delay;
    if (fabric.credits(to) <= 0 || !fabric.clearIn(wiring.channel[to], delay)) return;
    const flit = buffers.pop(lane);
    this.work.remove(unit);
    fabric.release(lane, 0);
    fabric.sendQueued(to, flit, delay);
    if ((flit & TAIL) !== 0) routes.release(lane);
    if (this.grant.on) this.announceGrant(lane, flit, to);
  }
}

type Settings = ValuesOf<typeof settings>;

function locked({ bank: { simulation }, router, port }: Site<WormholeBank>): boolean {
  const { wiring, fabric } = simulation;
  const lane = wiring.firstLane[wiring.firstOutput[router] + port];
  return lane >= 0 && fabric.holder(lane) !== Holder.Free;
}

export const wormhole = defineRouter<typeof settings, WormholeBank>({
  variant: 'wormhole',
  doc: 'One FIFO at each input. A head locks its output until the tail has passed, and can cross in the cycle it arrives.',
  settings,
  fields: { output: { locked: field(Types.boolean, 'Whether a packet has locked it.', locked) } },
  profile: ({ settings }) => ({
    vcs: 1,
    depth: settings.depth,
    link: 'valid_ready',
    headDelay: settings.route_delay + 1 + settings.crossbar_delay,
    bodyDelay: 1 + settings.crossbar_delay,
    pipelined: true,
    creditDelay: 0,
    vcReuse: 'tail_sent',
  }),
  create: (block, routers, simulation) => new WormholeBank(block.settings, routers, simulation),
});
