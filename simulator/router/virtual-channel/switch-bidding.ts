// Switch allocation for all of a bank's routers at once: one round of a separable allocator with round-robin
// arbiters. It gives the grants of `SwitchAllocation`, in a few passes over the waiting lanes that hardly branch.
import { Lane } from '../../kernel/lanes.ts';
import { RoundRobin } from '../allocation/arbiters.ts';
import { Bids } from '../allocation/bids.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { Stage } from './stage.ts';

/** In the first side's bids, the turn among an input's VCs settles a tie. It takes these low bits. */
const VC_BITS = 18;

export class SwitchBidding implements Stage {
  private readonly lanes: Int32Array;
  private readonly inputFirst: boolean;
  /** The arbiters of the side that picks first, and of the other, by `unit * maxPorts + port`. */
  private readonly first: Bids;
  private readonly second: Bids;
  private readonly vcTurns: RoundRobin;
  /** The lanes that are still in the running, and for each its arbiter and its bid there. */
  private readonly bidder: Int32Array;
  private readonly arbiter: Int32Array;
  private readonly bid: Int32Array;

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, routers, maxPorts, inputVcs } = bank;
    const ports = routers.length * maxPorts;
    this.lanes = simulation.lanes;
    this.inputFirst = settings.switch_allocator === 'separable_input_first';
    this.first = new Bids(simulation.state, ports, maxPorts);
    this.second = new Bids(simulation.state, ports, maxPorts);
    this.vcTurns = new RoundRobin(simulation.state, ports, maxPorts * settings.vcs);
    this.bidder = new Int32Array(inputVcs);
    this.arbiter = new Int32Array(inputVcs);
    this.bid = new Int32Array(inputVcs);
  }

  step(): void {
    if (this.bank.needSwitch.count === 0) return;
    this.award(this.bidSecond(this.bidFirst()));
    this.bank.crossbar.traverse();
  }

  /** Returns how many bid. */
  private readonly bidFirst = (): number => {
    const { lanes, first, bidder, arbiter, bid, inputFirst } = this;
    const { needSwitch, maxPorts } = this.bank;
    let bids = 0;
    for (let i = 0, count = needSwitch.take(); i < count; i++) {
      const lane = needSwitch.lanes[i];
      const at = lane << Lane.Shift;
      if (lanes[(lanes[at | Lane.Held] << Lane.Shift) | Lane.Credits] <= 0) {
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
