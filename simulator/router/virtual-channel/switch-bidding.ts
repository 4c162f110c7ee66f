// Switch allocation for all of a bank's routers at once: one round of a separable allocator with round-robin
// arbiters. It gives the grants of `SwitchAllocation`, in a few passes over the waiting lanes that hardly branch.
import { LaneSorter } from '../../kernel/lane-list.ts';
import { Lane, Sender } from '../../kernel/lanes.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { Bids } from '../allocation/bids.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { Stage } from './stage.ts';

/** In the first side's bids, the turn among an input's VCs settles a tie. It takes these low bits. */
const VC_BITS = 18;

/**
 * More lanes than this would fall out of the processor's cache between passes. They are served in batches, in the order
 * of their records, which also orders the flits and credits that they send.
 */
const BATCH = 512;

export class SwitchBidding implements Stage {
  private readonly senders: Int32Array;
  private readonly lanes: Int32Array;
  private readonly inputFirst: boolean;
  /** The arbiters of the side that picks first, and of the other, by `unit * maxPorts + port`. */
  private readonly first: Bids;
  private readonly second: Bids;
  private readonly sorter: LaneSorter;
  private readonly vcTurns: RoundRobin;
  /** The lanes that are still in the running, and for each its arbiter and its bid there. */
  private readonly bidder: Int32Array;
  private readonly arbiter: Int32Array;
  private readonly bid: Int32Array;

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, routers, maxPorts, inputVcs } = bank;
    const ports = routers.length * maxPorts;
    this.senders = simulation.senders;
    this.lanes = simulation.lanes;
    this.inputFirst = settings.switch_allocator === 'separable_input_first';
    this.first = new Bids(simulation.state, ports, maxPorts);
    this.second = new Bids(simulation.state, ports, maxPorts);
    this.vcTurns = new RoundRobin(simulation.state, ports, maxPorts * settings.vcs);
    this.sorter = new LaneSorter(simulation.wiring.lanes);
    this.bidder = new Int32Array(inputVcs);
    this.arbiter = new Int32Array(inputVcs);
    this.bid = new Int32Array(inputVcs);
  }

  step(): void {
    const { needSwitch, crossbar } = this.bank;
    if (needSwitch.count > BATCH) this.sorter.sort(needSwitch);
    // The lanes that stay go back into the list, behind the batch that is being read.
    for (let from = 0, count = needSwitch.take(); from < count;) {
      const to = this.endOfBatch(from, count);
      this.award(this.bidSecond(this.bidFirst(from, to)));
      crossbar.traverse();
      from = to;
    }
  }

  /** A batch holds whole routers. */
  private endOfBatch(from: number, count: number): number {
    let to = Math.min(from + BATCH, count);
    while (to < count && this.unitAt(to) === this.unitAt(to - 1)) to++;
    return to;
  }

  private unitAt(index: number): number {
    return this.lanes[(this.bank.needSwitch.lanes[index] << Lane.Shift) | Lane.Unit];
  }

  /** Returns how many bid. */
  private readonly bidFirst = (from: number, to: number): number => {
    const { senders, lanes, first, bidder, arbiter, bid, inputFirst } = this;
    const { needSwitch, maxPorts } = this.bank;
    let bids = 0;
    for (let i = from; i < to; i++) {
      const lane = needSwitch.lanes[i];
      const at = lane << Lane.Shift;
      if (senders[(lanes[at | Lane.Held] << Sender.Shift) | Sender.Credits] <= 0) {
        needSwitch.add(lane);
        continue;
      }
      const ports = Math.imul(lanes[at | Lane.Unit], maxPorts);
      const input = lanes[at | Lane.Port];
      const output = lanes[at | Lane.Output];
      const own = (ports + (inputFirst ? input : output)) | 0;
      const vcTurn = this.vcTurns.turn((ports + input) | 0, lanes[at | Lane.Input]);
      const turn = (first.turn(own, inputFirst ? output : input) << VC_BITS) | vcTurn;
      first.offer(own, turn);
      bidder[bids] = lane;
      arbiter[bids] = own;
      bid[bids++] = turn;
    }
    return bids;
  };

  private readonly bidSecond = (count: number): number => {
    const { lanes, first, second, bidder, arbiter, bid, inputFirst } = this;
    let bids = 0;
    for (let i = 0; i < count; i++) {
      const lane = bidder[i];
      const other = arbiter[i];
      if (!first.wins(other, bid[i])) {
        this.bank.needSwitch.add(lane);
        continue;
      }
      const at = lane << Lane.Shift;
      const picker = lanes[at | (inputFirst ? Lane.Port : Lane.Output)];
      const own = (other - picker + lanes[at | (inputFirst ? Lane.Output : Lane.Port)]) | 0;
      const turn = second.turn(own, picker);
      second.offer(own, turn);
      bidder[bids] = lane;
      arbiter[bids] = own;
      bid[bids++] = turn;
    }
    return bids;
  };

  private readonly award = (count: number): void => {
    const { lanes, first, second, bidder, arbiter, bid, inputFirst } = this;
    const { needSwitch, crossbar } = this.bank;
    for (let i = 0; i < count; i++) {
      const lane = bidder[i];
      const own = arbiter[i];
      if (!second.wins(own, bid[i])) {
        needSwitch.add(lane);
        continue;
      }
      const at = lane << Lane.Shift;
      const picker = lanes[at | (inputFirst ? Lane.Port : Lane.Output)];
      const picked = lanes[at | (inputFirst ? Lane.Output : Lane.Port)];
      const other = (own - picked + picker) | 0;
      second.grant(own, picker);
      first.grant(other, picked);
      this.vcTurns.grant(inputFirst ? other : own, lanes[at | Lane.Input]);
      crossbar.winners.add(lane);
    }
  };
}
