// The pipeline of the virtual-channel router. Each input VC with a flit is in one of the bit masks, by the stage
// that its front flit needs next; the bit is `port * vcs + vc`.
import { BitRows } from '../../kernel/bits.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { createAllocator, Priorities } from '../allocation/allocators.ts';
import { requestLanes } from '../allocation/lane-requests.ts';
import { type Allocator, Requests } from '../allocation/requests.ts';
import { InputBufferedBank } from '../input-buffered.ts';
import { StallReporter } from '../stalls.ts';
import type { Settings } from './settings.ts';
import { SlowStage } from './stage.ts';
import { SwitchStage } from './switch.ts';

export const vcStates = ['idle', 'routing', 'vc_allocation', 'active'] as const;

export class VirtualChannelBank extends InputBufferedBank {
  readonly needRoute: BitRows;
  readonly needVc: BitRows;
  readonly needSwitch: BitRows;
  readonly priorities: Priorities;

  private readonly slowRoute: SlowStage | undefined;
  readonly slowVc: SlowStage | undefined;
  private readonly vcAllocator: Allocator;
  private readonly vcRequests = new Requests();
  private readonly switchStage: SwitchStage;
  private readonly stalls: StallReporter;

  constructor(
    readonly settings: Settings,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    const units = routers.length;
    const inputs = this.maxPorts * settings.vcs;
    this.needRoute = state.add(new BitRows(units, inputs));
    this.needVc = state.add(new BitRows(units, inputs));
    this.needSwitch = state.add(new BitRows(units, inputs));
    this.slowRoute = SlowStage.of(state, units, inputs, settings.route_delay);
    this.slowVc = SlowStage.of(state, units, inputs, settings.vc_delay);
    this.priorities = new Priorities(simulation, settings.arbiter);
    const size = { units, inputs, outputs: this.maxPorts * wiring.maxVcs };
    this.vcAllocator = createAllocator(
      state,
      size,
      settings.vc_allocator,
      settings.arbiter,
      settings.vc_iterations,
    );
    this.switchStage = new SwitchStage(this);
    this.stalls = new StallReporter(simulation);
  }

  receive(lane: number, flit: number): void {
    const { wiring, buffers } = this.simulation;
    const router = wiring.router[lane];
    const unit = wiring.unit[router];
    this.work.add(unit);
    if (buffers.push(lane, flit) > 0) return;
    (buffers.held[lane] < 0 ? this.needRoute : this.needSwitch).set(
      unit,
      lane - wiring.firstInputLane[router],
    );
  }

  step(): void {
    const { cycle } = this.simulation;
    const speedup = this.settings.internal_speedup;
    const steps = speedup === 1 ? 1 : Math.floor((cycle + 1) * speedup) - Math.floor(cycle * speedup);
    const { work, routers } = this;
    const { firstInputLane } = this.simulation.wiring;
    for (let left = steps - 1; left >= 0; left--) {
      this.switchStage.crossbar.beginStep(left);
      for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
        this.stepRouter(unit, firstInputLane[routers[unit]]);
      }
    }
  }

  vcState(lane: number): (typeof vcStates)[number] {
    const { buffers, routes } = this.simulation;
    if (buffers.held[lane] >= 0) return 'active';
    if (buffers.occupancy[lane] === 0) return 'idle';
    return routes.outputOf(lane) < 0 ? 'routing' : 'vc_allocation';
  }

  /**
   * Every stage must decide from the state at the start of the step. So each runs before the one that feeds it,
   * and the switch, whose grants free VCs and uncover heads, gathers its requests first and acts last.
   */
  private stepRouter(unit: number, base: number): void {
    const lookAhead = this.settings.route_delay === 0;
    const watched = this.stalls.stall.on;
    if (lookAhead && this.needRoute.any(unit)) this.route(unit, base);
    if (watched) this.noteContenders(unit, base);
    this.switchStage.gather(unit, base);
    if (this.needVc.any(unit)) this.allocateVcs(unit, base);
    if (this.slowVc?.end(unit, this.simulation.cycle)) this.slowVc.winners.moveTo(this.needSwitch, unit);
    if (!lookAhead && this.needRoute.any(unit)) this.route(unit, base);
    if (this.slowRoute?.end(unit, this.simulation.cycle)) this.slowRoute.winners.moveTo(this.needVc, unit);
    this.switchStage.allocate(unit, base);
    if (watched) this.reportStalls(unit, base);
  }

  private route(unit: number, base: number): void {
    const { needRoute, slowRoute } = this;
    const { routes, buffers, cycle } = this.simulation;
    if (slowRoute && !slowRoute.start(unit, cycle)) return;
    const routed = slowRoute ? slowRoute.winners : this.needVc;
    for (let input = needRoute.next(unit, 0); input >= 0; input = needRoute.next(unit, input + 1)) {
      needRoute.clear(unit, input);
      if (routes.compute(base + input, buffers.front(base + input))) routed.set(unit, input);
    }
  }

  private allocateVcs(unit: number, base: number): void {
    const { needVc, slowVc, simulation, vcRequests: requests } = this;
    const { routes, buffers, flits, wiring, cycle } = simulation;
    if (slowVc && !slowVc.start(unit, cycle)) return;
    requests.count = 0;
    for (let input = needVc.next(unit, 0); input >= 0; input = needVc.next(unit, input + 1)) {
      const lane = base + input;
      if (routes.reroutes) routes.select(lane, flits.packetOf(buffers.front(lane)));
      requestLanes(simulation, requests, lane, input, this.priorities.atFront(lane));
    }
    if (requests.count === 0) return;
    requests.size = wiring.ports(this.routers[unit]) * wiring.maxVcs;
    this.vcAllocator.allocate(unit, requests);
    const allocated = slowVc ? slowVc.winners : this.needSwitch;
    for (let i = 0; i < requests.grants; i++) {
      const request = requests.granted[i];
      const input = requests.input[request];
      needVc.clear(unit, input);
      allocated.set(unit, input);
      routes.acquire(base + input, buffers.front(base + input), requests.label[request]);
    }
  }

  private noteContenders(unit: number, base: number): void {
    this.stalls.before(
      [...this.needVc.list(unit), ...this.needSwitch.list(unit)].map((input) => base + input),
    );
  }

  private reportStalls(unit: number, base: number): void {
    this.stalls.after((lane) => this.switchStage.slow?.winners.has(unit, lane - base) ?? false);
  }
}
