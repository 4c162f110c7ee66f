// The pipeline of the virtual-channel router. Each input VC with a flit waits for the stage that its front flit
// needs next, and each stage serves all of the bank's routers in one go.
import { BitRows } from '../../kernel/bits.ts';
import { LaneList } from '../../kernel/lane-list.ts';
import { Lane } from '../../kernel/lanes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { type AllocatorKind, isSeparable, Priorities } from '../allocation/allocators.ts';
import type { Allocator } from '../allocation/requests.ts';
import { InputBufferedBank } from '../input-buffered.ts';
import { StallReporter } from '../stalls.ts';
import { Crossbar } from './crossbar.ts';
import { RouteStage } from './route-stage.ts';
import type { Settings } from './settings.ts';
import { SlowStage, type Stage } from './stage.ts';
import { SwitchAllocation } from './switch-allocation.ts';
import { SwitchBidding } from './switch-bidding.ts';
import { VcAllocation } from './vc-allocation.ts';
import { VcBidding } from './vc-bidding.ts';

export const vcStates = ['idle', 'routing', 'vc_allocation', 'active'] as const;

export class VirtualChannelBank extends InputBufferedBank {
  /** How many it has in all. */
  readonly inputVcs: number;
  readonly needRoute: LaneList;
  readonly needVc: LaneList;
  /** The heads that have got their VC in this step. */
  readonly gotVc: LaneList;
  readonly needSwitch: LaneList;
  /** By unit: the lane of its first input VC. */
  readonly firstLane: Int32Array;
  readonly priorities: Priorities;
  readonly crossbar: Crossbar;

  private readonly routeStage: Stage;
  private readonly vcStage: Stage;
  private readonly switchStage: Stage;
  private readonly stalls: StallReporter;

  constructor(
    readonly settings: Settings,
    routers: readonly number[],
    simulation: Simulation,
  ) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    this.inputVcs = routers.reduce((sum, router) => sum + wiring.ports(router) * settings.vcs, 0);
    this.needRoute = state.add(new LaneList(this.inputVcs));
    this.needVc = state.add(new LaneList(this.inputVcs));
    this.gotVc = new LaneList(this.inputVcs);
    this.needSwitch = state.add(new LaneList(this.inputVcs));
    this.firstLane = Int32Array.from(routers, (router) => wiring.firstInputLane[router]);
    this.priorities = new Priorities(simulation, settings.arbiter);
    this.crossbar = new Crossbar(this);
    this.routeStage = new RouteStage(this);
    const vcAllocation = this.bidsForVcs() ? undefined : new VcAllocation(this);
    this.vcStage = vcAllocation ?? new VcBidding(this);
    this.switchStage = this.bidsForSwitch()
      ? new SwitchBidding(this)
      : new SwitchAllocation(this, vcAllocation?.speculating);
    this.stalls = new StallReporter(simulation);
  }

  /** A subclass may keep some of the `ready` input VCs from asking for the switch. It returns how many are left. */
  screen?(unit: number, ready: Int32Array, count: number): number;

  /** A subclass may put another allocator in the place of the switch's. */
  wrapSwitch?(allocator: Allocator, stage: SwitchAllocation): Allocator;

  /** For a stage that goes router by router: a row for each unit, and the bit `port * vcs + vc`. */
  createMask(): BitRows {
    return this.simulation.state.add(new BitRows(this.routers.length, this.maxPorts * this.settings.vcs));
  }

  /** Nothing for a stage of one cycle or less, which then costs nothing. */
  createStage(cycles: number): SlowStage | undefined {
    return cycles > 1
      ? new SlowStage(this.simulation.state, this.routers.length, this.createMask(), cycles)
      : undefined;
  }

  /** Moves the lanes of a list into a mask. */
  file(list: LaneList, mask: BitRows): void {
    const { lanes } = this.simulation;
    for (let i = 0, count = list.take(); i < count; i++) {
      const at = list.lanes[i] << Lane.Shift;
      mask.set(lanes[at | Lane.Unit], lanes[at | Lane.Input]);
    }
  }

  receive(lane: number, flit: number): void {
    const { buffers } = this.simulation;
    const atFront = (buffers.push(lane, flit) - 1) >>> 31;
    const isHead = buffers.held(lane) >>> 31;
    this.needRoute.addIf(lane, atFront & isHead);
    this.needSwitch.addIf(lane, atFront & ~isHead);
  }

  idle(): boolean {
    if (this.needSwitch.count + this.needVc.count + this.needRoute.count > 0) return false;
    return [this.switchStage, this.vcStage, this.routeStage].every(
      ({ waiting, slow }) => (waiting?.empty() ?? true) && (slow?.winners.empty() ?? true),
    );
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

  private bidsForVcs(): boolean {
    const { vc_allocator, vc_iterations, vc_delay } = this.settings;
    return this.bids(vc_allocator, vc_iterations, vc_delay) && this.simulation.routes.ways === 1;
  }

  private bidsForSwitch(): boolean {
    const s = this.settings;
    const plain =
      !this.screen && !this.wrapSwitch && !s.hold_switch && s.input_speedup * s.output_speedup === 1;
    return plain && this.bids(s.switch_allocator, s.switch_iterations, s.switch_delay);
  }

  /** Whether an allocator is one round of round-robin arbiters in one cycle. */
  private bids(kind: AllocatorKind, iterations: number, cycles: number): boolean {
    const { arbiter, speculative } = this.settings;
    const roundRobin = kind === 'islip' ? true : isSeparable(kind) && arbiter === 'round_robin';
    return roundRobin && this.priorities.equal && iterations === 1 && cycles === 1 && !speculative;
  }

  /**
   * Every stage must decide from the state at the start of the step. So routing follows VC allocation, which it
   * feeds; the switch, whose grants free VCs and uncover heads, comes after both; and only then do the heads that
   * got a VC join its queue.
   */
  private readonly stepPipeline = (stepsLeft: number): void => {
    const { gotVc, needSwitch } = this;
    const lookAhead = this.settings.route_delay === 0;
    const watched = this.stalls.stall.on;
    this.crossbar.stepsLeft = stepsLeft;
    if (lookAhead) this.routeStage.step();
    if (watched) this.noteContenders();
    this.vcStage.step();
    if (!lookAhead) this.routeStage.step();
    this.switchStage.step();
    for (let i = 0, count = gotVc.take(); i < count; i++) needSwitch.add(gotVc.lanes[i]);
    if (watched) this.reportStalls();
  };

  private noteContenders(): void {
    const waitingFor = (list: LaneList, { waiting }: Stage): number[] => {
      const lanes = list.toArray();
      waiting?.forEach((unit, input) => lanes.push(this.firstLane[unit] + input));
      return lanes.sort((a, b) => a - b);
    };
    this.stalls.before([
      ...waitingFor(this.needVc, this.vcStage),
      ...waitingFor(this.needSwitch, this.switchStage),
    ]);
  }

  private reportStalls(): void {
    const { lanes } = this.simulation;
    const crossing = this.switchStage.slow?.winners;
    this.stalls.after((lane) => {
      const at = lane << Lane.Shift;
      return crossing?.has(lanes[at | Lane.Unit], lanes[at | Lane.Input]) ?? false;
    });
  }
}
