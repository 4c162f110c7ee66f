// A virtual-channel router with one allocation: a head asks for the switch only while its output has a free VC with a
// credit, and gets both at once.
import { BitRows } from '../kernel/bits.ts';
import { CoreEvents } from '../kernel/events.ts';
import { Lane } from '../kernel/lanes.ts';
import { TAIL } from '../kernel/packets.ts';
import { Kept } from '../kernel/routes.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { field, Types } from '../inspect/values.ts';
import { limits } from '../limits.ts';
import { withoutEffect } from '../parts/part.ts';
import { boolean, integer, setting, type ValuesOf } from '../parts/settings.ts';
import { Priorities } from './allocation/allocators.ts';
import { Contest } from './allocation/contest.ts';
import { CountingBank } from './counting.ts';
import { checkPortPairs } from './queueing.ts';
import { defineRouter } from './router.ts';
import { arbiter, depth, routerDelay } from './settings.ts';
import { StallReporter } from './stalls.ts';
import { roomiestLane, route, straightOutputs } from './ways.ts';

const BYPASS_DELAY = 1;

const settings = {
  vcs: setting(integer('count', 1, limits.vcs), 4, 'Virtual channels at each input.', CoreEvents.vcAllocate),
  depth,
  arbiter,
  router_delay: routerDelay(0, 1),
  bypass: setting(
    boolean,
    false,
    'Whether a flit that goes straight on as it arrives, with no rival for its output, crosses in one cycle.',
  ),
};

type Settings = ValuesOf<typeof settings>;

function hasBypass({ bypass, router_delay }: Settings): boolean {
  return bypass && router_delay > BYPASS_DELAY;
}

class CombinedBank extends CountingBank {
  /** Among the VCs of an input, and then among the inputs that want an output. */
  private readonly atInputs: Contest;
  readonly atOutputs: Contest;
  /** By unit: the input VCs that hold flits. */
  private readonly arrived: BitRows;
  /** By lane: when a flit last found it empty. */
  private readonly startedAt: Float64Array;
  /** By unit and input port: the opposite output, or -1. Only with a bypass. */
  private readonly straight: Int32Array | undefined;
  // Within one router's step.
  /** By input VC: the downstream lane that it asks for. */
  private readonly wanted: Int32Array;
  /** By output: how many input VCs ask for it. */
  private readonly rivals: Int32Array;
  private readonly priorities: Priorities;
  private readonly stalls: StallReporter;

  constructor(
    private readonly settings: Settings,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    const { maxPorts } = this;
    this.atInputs = new Contest(state, settings.arbiter, routers.length, maxPorts, settings.vcs);
    this.atOutputs = new Contest(state, settings.arbiter, routers.length, maxPorts, maxPorts);
    this.arrived = state.add(new BitRows(routers.length, maxPorts * settings.vcs));
    this.startedAt = state.float64(hasBypass(settings) ? wiring.firstEjectionLane : 0);
    this.straight = hasBypass(settings) ? straightOutputs(this) : undefined;
    this.wanted = new Int32Array(maxPorts * settings.vcs);
    this.rivals = new Int32Array(maxPorts);
    this.priorities = new Priorities(simulation, settings.arbiter);
    this.stalls = new StallReporter(simulation);
  }

  override receive(lane: number, flit: number): void {
    const { lanes, buffers, cycle } = this.simulation;
    this.arrived.set(lanes[(lane << Lane.Shift) | Lane.Unit], lanes[(lane << Lane.Shift) | Lane.Input]);
    if (this.straight && buffers.occupancy(lane) === 0) this.startedAt[lane] = cycle;
    super.receive(lane, flit);
  }

  readonly step = (): void => {
    const { work, stalls } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const contenders: number[] | undefined = stalls.stall.on ? [] : undefined;
      this.request(unit, contenders);
      if (contenders) stalls.before(contenders);
      this.allocate(unit);
      if (contenders) stalls.after(() => false);
    }
  };

  private readonly request = (unit: number, contenders: number[] | undefined): void => {
    const { arrived, atInputs, wanted, rivals } = this;
    const { lanes, routes } = this.simulation;
    atInputs.open(unit);
    if (this.straight) rivals.fill(0);
    for (let input = arrived.next(unit, 0); input >= 0; input = arrived.next(unit, input + 1)) {
      const lane = this.firstLane[unit] + input;
      const to = (wanted[input] = this.laneFor(lane));
      if (routes.outputOf(lane) >= 0) contenders?.push(lane);
      if (to < 0 || !this.isClear(to, this.settings.router_delay)) continue;
      const port = lanes[(lane << Lane.Shift) | Lane.Port];
      if (this.straight) rivals[this.portTo(to)]++;
      atInputs.enter(port, input - port * this.settings.vcs, this.priorities.atFront(lane));
    }
  };

  /** The downstream lane that the front flit of `lane` has a credit for, or -1. */
  private laneFor(lane: number): number {
    const { simulation } = this;
    const { buffers, fabric, routes } = simulation;
    const held = buffers.held(lane);
    if (held >= 0) return fabric.credits(held) > 0 ? held : -1;
    if (!route(simulation, lane, buffers.front(lane))) return -1;
    const { kept } = routes;
    for (let way = routes.selected(lane), left = routes.ways; left > 0; way += Kept.Size, left--) {
      if (kept[way + Kept.Port] < 0) continue;
      const needed = Math.max(1, kept[way + Kept.Needed]);
      const to = roomiestLane(simulation, kept[way + Kept.FirstLane], kept[way + Kept.LastLane], needed);
      if (to >= 0) return to;
    }
    return -1;
  }

  private readonly allocate = (unit: number): void => {
    const { atInputs, atOutputs, wanted } = this;
    const { vcs } = this.settings;
    atOutputs.open(unit);
    for (let i = 0; i < atInputs.count; i++) {
      const port = atInputs.entered[i];
      const input = port * vcs + atInputs.leader[port];
      atOutputs.enter(
        this.portTo(wanted[input]),
        port,
        this.priorities.atFront(this.firstLane[unit] + input),
      );
    }
    for (let i = 0; i < atOutputs.count; i++) {
      const output = atOutputs.entered[i];
      const port = atOutputs.award(output);
      const straight = this.straight?.[unit * this.maxPorts + port] === output && this.rivals[output] === 1;
      this.traverse(unit, port * vcs + atInputs.award(port), straight);
    }
  };

  private readonly traverse = (unit: number, input: number, straight: boolean): void => {
    const { buffers, routes, fabric, cycle } = this.simulation;
    const lane = this.firstLane[unit] + input;
    const to = this.wanted[input];
    if (buffers.held(lane) < 0) routes.acquire(lane, buffers.front(lane), to);
    const flit = this.takeInput(lane);
    if (buffers.occupancy(lane) === 0) this.arrived.clear(unit, input);
    if (this.straight) {
      // A bypassing flit queues behind any that is still on its way to the same wire.
      const bypasses = straight && this.startedAt[lane] === cycle;
      this.work.remove(unit);
      fabric.sendQueued(to, flit, bypasses ? BYPASS_DELAY : this.settings.router_delay);
    } else this.dispatch(unit, to, flit, this.settings.router_delay);
    if ((flit & TAIL) !== 0) routes.release(lane);
    if (this.grant.on) this.announceGrant(lane, flit, to);
  };
}

export const combinedAllocation = defineRouter<typeof settings, CombinedBank>({
  variant: 'combined_allocation',
  doc: 'Virtual channels with one allocation, and no speculation: a head gets a free VC as it wins the switch. With a `router_delay` of 0, a hop takes one cycle.',
  settings,
  check: (block, model) => [
    ...checkPortPairs(block, model),
    ...(block.settings.bypass && !hasBypass(block.settings)
      ? withoutEffect(block, ['bypass'], 'every flit crosses as fast with this `router_delay`')
      : []),
  ],
  fields: {
    output: {
      arbiter: field(
        Types.text,
        'The inputs, in the order that it now prefers them.',
        ({ bank, router, port }) => bank.inputOrder(bank.atOutputs, router, port),
      ),
    },
  },
  profile: ({ settings }) => ({
    vcs: settings.vcs,
    depth: settings.depth,
    vcReuse: 'has_credit',
    link: 'credit',
    timing: {
      head: settings.router_delay,
      body: settings.router_delay,
      straight: hasBypass(settings) ? BYPASS_DELAY : undefined,
      exact: !hasBypass(settings),
    },
    nodes: { byAge: settings.arbiter === 'age' },
  }),
  create: (block, routers, simulation) => new CombinedBank(block.settings, routers, simulation),
});
