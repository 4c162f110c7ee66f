// The pipeline of the virtual-channel router. Each input VC with a flit is in one of the bit masks, by the stage
// that its front flit needs next: a row for each unit, and the bit `port * vcs + vc`.
import { BitRows, lowestBit } from '../../kernel/bits.ts';
import { Lane } from '../../kernel/lanes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { Priorities } from '../allocation/allocators.ts';
import { InputBufferedBank } from '../input-buffered.ts';
import { StallReporter } from '../stalls.ts';
import type { Settings } from './settings.ts';
import { SlowStage } from './stage.ts';
import { SwitchAllocation } from './switch-allocation.ts';
import { VcAllocation } from './vc-allocation.ts';

export const vcStates = ['idle', 'routing', 'vc_allocation', 'active'] as const;

export class VirtualChannelBank extends InputBufferedBank {
  readonly needRoute: BitRows;
  readonly needVc: BitRows;
  readonly needSwitch: BitRows;
  /** By unit: the lane of its first input VC. */
  readonly firstLane: Int32Array;
  readonly priorities: Priorities;
  readonly vcAllocation: VcAllocation;

  private readonly slowRoute: SlowStage | undefined;
  private readonly switchAllocation: SwitchAllocation;
  private readonly stalls: StallReporter;

  constructor(
    readonly settings: Settings,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    this.needRoute = this.createMask();
    this.needVc = this.createMask();
    this.needSwitch = this.createMask();
    this.firstLane = Int32Array.from(routers, (router) => simulation.wiring.firstInputLane[router]);
    this.priorities = new Priorities(simulation, settings.arbiter);
    this.slowRoute = this.createStage(settings.route_delay);
    this.vcAllocation = new VcAllocation(this);
    this.switchAllocation = new SwitchAllocation(this);
    this.stalls = new StallReporter(simulation);
  }

  /** A subclass may keep some of the `ready` input VCs from asking for the switch. It returns how many are left. */
  screen?(unit: number, ready: Int32Array, count: number): number;

  createMask(): BitRows {
    return this.simulation.state.add(new BitRows(this.routers.length, this.maxPorts * this.settings.vcs));
  }

  /** Nothing for a stage of one cycle or less, which then costs nothing. */
  createStage(cycles: number): SlowStage | undefined {
    return cycles > 1
      ? new SlowStage(this.simulation.state, this.routers.length, this.createMask(), cycles)
      : undefined;
  }

  receive(lane: number, flit: number): void {
    const { lanes, buffers } = this.simulation;
    if (buffers.push(lane, flit) > 0) return;
    const at = lane << Lane.Shift;
    const stage = lanes[at | Lane.Held] < 0 ? this.needRoute : this.needSwitch;
    stage.set(lanes[at | Lane.Unit], lanes[at | Lane.Input]);
  }

  idle(): boolean {
    const masks = [
      this.needSwitch,
      this.needVc,
      this.needRoute,
      this.slowRoute?.winners,
      this.vcAllocation.slow?.winners,
    ];
    return masks.every((mask) => mask?.empty() ?? true);
  }

  step(): void {
    const { cycle } = this.simulation;
    const speedup = this.settings.internal_speedup;
    const steps = speedup === 1 ? 1 : Math.floor((cycle + 1) * speedup) - Math.floor(cycle * speedup);
    for (let left = steps - 1; left >= 0; left--) this.stepPipeline(left);
  }

  vcState(lane: number): (typeof vcStates)[number] {
    const { buffers, routes } = this.simulation;
    if (buffers.held(lane) >= 0) return 'active';
    if (buffers.occupancy(lane) === 0) return 'idle';
    return routes.outputOf(lane) < 0 ? 'routing' : 'vc_allocation';
  }

  /**
   * Every stage must decide from the state at the start of the step. So routing follows VC allocation, which it
   * feeds; the switch, whose grants free VCs and uncover heads, comes after both; and only then do the heads that
   * got a VC join its queue.
   */
  private stepPipeline(stepsLeft: number): void {
    const lookAhead = this.settings.route_delay === 0;
    const watched = this.stalls.stall.on;
    if (lookAhead) this.route();
    if (watched) this.noteContenders();
    this.vcAllocation.allocate();
    if (!lookAhead) this.route();
    this.switchAllocation.allocate(stepsLeft);
    this.vcAllocation.passOn();
    if (watched) this.reportStalls();
  }

  private route(): void {
    const { needRoute, slowRoute, firstLane } = this;
    const { routes, buffers, cycle } = this.simulation;
    const { bits, words, summary } = needRoute;
    const routed = slowRoute ? slowRoute.winners : this.needVc;
    for (let group = 0; group < summary.length; group++) {
      for (let units = summary[group]; units !== 0; units &= units - 1) {
        const unit = (group << 5) + lowestBit(units);
        if (slowRoute && !slowRoute.start(unit, cycle)) continue;
        summary[group] &= ~(1 << unit);
        for (let word = 0; word < words; word++) {
          for (let inputs = bits[unit * words + word]; inputs !== 0; inputs &= inputs - 1) {
            const input = (word << 5) + lowestBit(inputs);
            const lane = firstLane[unit] + input;
            if (routes.compute(lane, buffers.front(lane))) routed.set(unit, input);
          }
          bits[unit * words + word] = 0;
        }
      }
    }
    slowRoute?.finish(cycle, this.needVc);
  }

  private noteContenders(): void {
    const lanes: number[] = [];
    for (const mask of [this.needVc, this.needSwitch]) {
      mask.forEach((unit, input) => lanes.push(this.firstLane[unit] + input));
    }
    this.stalls.before(lanes);
  }

  private reportStalls(): void {
    const { lanes } = this.simulation;
    const crossing = this.switchAllocation.slow?.winners;
    this.stalls.after((lane) => {
      const at = lane << Lane.Shift;
      return crossing?.has(lanes[at | Lane.Unit], lanes[at | Lane.Input]) ?? false;
    });
  }
}
