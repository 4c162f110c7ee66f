// VC allocation for all of a bank's routers at once: one round of a separable allocator with round-robin arbiters,
// for heads that have one way each. It gives the grants of `VcAllocation`, in a few passes that hardly branch.
import { Lane } from '../../kernel/lanes.ts';
import { Kept, type Routes } from '../../kernel/routes.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { Bids, NO_BID } from '../allocation/bids.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { Stage } from './stage.ts';

/** A head's pick is its turn for a lane with that lane's place in the way below it, so the lowest names the lane. */
const PLACE_BITS = 8;
const PLACE_MASK = (1 << PLACE_BITS) - 1;

export class VcBidding implements Stage {
  private readonly lanes: Int32Array;
  private readonly routes: Routes;
  private readonly inputFirst: boolean;
  private readonly inputs: number;
  private readonly outputs: number;
  /** By `unit * inputs + input`, and by `unit * outputs + output`. */
  private readonly atInputs: RoundRobin;
  private readonly atOutputs: Bids;
  /** For each waiting head: the lane that it picked or -1, that lane's arbiter, and its bid there. */
  private readonly picked: Int32Array;
  private readonly arbiter: Int32Array;
  private readonly bid: Int32Array;

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, routers, maxPorts, inputVcs } = bank;
    this.lanes = simulation.lanes;
    this.routes = simulation.routes;
    this.inputFirst = settings.vc_allocator === 'separable_input_first';
    this.inputs = maxPorts * settings.vcs;
    this.outputs = maxPorts * simulation.wiring.maxVcs;
    this.atInputs = new RoundRobin(simulation.state, routers.length * this.inputs, this.outputs);
    this.atOutputs = new Bids(simulation.state, routers.length * this.outputs, this.inputs);
    this.picked = new Int32Array(inputVcs);
    this.arbiter = new Int32Array(inputVcs);
    this.bid = new Int32Array(inputVcs);
  }

  step(): void {
    if (this.bank.needVc.count === 0) return;
    if (!this.inputFirst) this.askAll();
    this.pick();
    this.award();
  }

  /** Where outputs go first, every head bids for each lane of its way. */
  private readonly askAll = (): void => {
    const { lanes, routes, atOutputs } = this;
    const { needVc } = this.bank;
    const { kept } = routes;
    for (let i = 0; i < needVc.count; i++) {
      const lane = needVc.lanes[i];
      const way = routes.selected(lane);
      const first = this.firstArbiter(lane, way);
      const input = lanes[(lane << Lane.Shift) | Lane.Input];
      for (let to = kept[way + Kept.FirstLane], last = kept[way + Kept.LastLane]; to <= last; to++) {
        if (routes.available(to, kept[way + Kept.Needed]))
          atOutputs.offer(first + to, atOutputs.turn(first + to, input));
      }
    }
  };

  /** Each head picks among the lanes that are open to it. */
  private readonly pick = (): void => {
    const { lanes, routes, atInputs, atOutputs, inputFirst } = this;
    const { needVc } = this.bank;
    const { kept } = routes;
    for (let i = 0, { count } = needVc; i < count; i++) {
      const lane = needVc.lanes[i];
      const way = routes.selected(lane);
      const input = lanes[(lane << Lane.Shift) | Lane.Input];
      const own = this.inputArbiter(lane);
      const first = this.firstArbiter(lane, way);
      const firstLane = kept[way + Kept.FirstLane];
      const offset = kept[way + Kept.OutputOffset];
      const needed = kept[way + Kept.Needed];
      let best = NO_BID;
      for (let to = firstLane, last = kept[way + Kept.LastLane]; to <= last; to++) {
        let shut = routes.busy(to, needed);
        if (!inputFirst && !atOutputs.wins(first + to, atOutputs.turn(first + to, input))) shut = 1;
        const turn = atInputs.turn(own, (offset + to) | 0);
        const lead = (((shut << 30) | (turn << PLACE_BITS) | (to - firstLane)) - best) | 0;
        best = (best + (lead & (lead >> 31))) | 0;
      }
      this.picked[i] = -1;
      if (best === NO_BID) continue;
      const to = firstLane + (best & PLACE_MASK);
      const bid = atOutputs.turn(first + to, input);
      if (inputFirst) atOutputs.offer(first + to, bid);
      this.picked[i] = to;
      this.arbiter[i] = first + to;
      this.bid[i] = bid;
    }
  };

  private readonly award = (): void => {
    const { lanes, routes, atInputs, atOutputs, inputFirst } = this;
    const { needVc, gotVc, simulation } = this.bank;
    for (let i = 0, count = needVc.take(); i < count; i++) {
      const lane = needVc.lanes[i];
      const to = this.picked[i];
      const arbiter = this.arbiter[i];
      if (to < 0 || (inputFirst && !atOutputs.wins(arbiter, this.bid[i]))) {
        needVc.add(lane);
        continue;
      }
      atOutputs.grant(arbiter, lanes[(lane << Lane.Shift) | Lane.Input]);
      atInputs.grant(this.inputArbiter(lane), routes.kept[routes.selected(lane) + Kept.OutputOffset] + to);
      routes.acquire(lane, simulation.buffers.front(lane), to);
      gotVc.add(lane);
    }
  };

  private inputArbiter(lane: number): number {
    const at = lane << Lane.Shift;
    return (Math.imul(this.lanes[at | Lane.Unit], this.inputs) + this.lanes[at | Lane.Input]) | 0;
  }

  /** Added to a lane of the way, it gives that lane's arbiter. */
  private firstArbiter(lane: number, way: number): number {
    const unit = this.lanes[(lane << Lane.Shift) | Lane.Unit];
    return (Math.imul(unit, this.outputs) + this.routes.kept[way + Kept.OutputOffset]) | 0;
  }
}
