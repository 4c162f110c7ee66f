// The commonest cases of switch allocation, settled without a list of requests. They move the allocator's own
// arbiters, and give the grants that it would.
import { lowestBit } from '../../kernel/bits.ts';
import { Lane } from '../../kernel/lanes.ts';
import type { PortArbiters, RoundRobin } from '../allocation/arbiters.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { Crossbar } from './crossbar.ts';

const MASK_PORTS = 32;
/** A bid is a turn with an input VC in these bits below it, so the lowest bid names the winner. */
const INPUT_BITS = 13;
const INPUT_MASK = (1 << INPUT_BITS) - 1;

export class SwitchShortcut {
  /** Whether `takeTurns` applies. */
  readonly settlesConflicts: boolean;
  private readonly lanes: Int32Array;
  /** By output: its lowest bid. */
  private readonly bids = new Int32Array(MASK_PORTS);

  constructor(
    { settings, priorities, maxPorts, simulation }: VirtualChannelBank,
    private readonly crossbar: Crossbar,
    private readonly arbiters: PortArbiters,
    private readonly vcTurns: RoundRobin,
    /** The input VCs of the router in hand that have a flit and a credit, in ascending order. */
    private readonly ready: Int32Array,
  ) {
    const inputFirst =
      settings.switch_allocator === 'separable_input_first' && settings.switch_iterations === 1;
    this.settlesConflicts = inputFirst && priorities.equal && maxPorts <= MASK_PORTS;
    this.lanes = simulation.lanes;
  }

  /** Where no two of them share a port, all win. */
  grantAll(unit: number, base: number, count: number): void {
    for (let i = 0; i < count; i++) this.grant(unit, base, this.ready[i]);
  }

  /** Each input picks an output and a VC for it, then each output picks an input. */
  takeTurns(unit: number, base: number, count: number): void {
    const { ready, bids, vcTurns, lanes } = this;
    const { atInputs, atOutputs } = this.arbiters;
    const first = unit * this.arbiters.inputs;
    let outputs = 0;
    for (let i = 0; i < count;) {
      const port = lanes[((base + ready[i]) << Lane.Shift) | Lane.Port];
      let best = ready[i];
      let bestTurn = MASK_PORTS << INPUT_BITS;
      for (; i < count; i++) {
        const at = (base + ready[i]) << Lane.Shift;
        if (lanes[at | Lane.Port] !== port) break;
        const turn =
          (atInputs.turn(first + port, lanes[at | Lane.Output]) << INPUT_BITS) |
          vcTurns.turn(first + port, ready[i]);
        if (turn >= bestTurn) continue;
        best = ready[i];
        bestTurn = turn;
      }
      const output = lanes[((base + best) << Lane.Shift) | Lane.Output];
      const bid = (atOutputs.turn(first + output, port) << INPUT_BITS) | best;
      if ((outputs & (1 << output)) === 0 || bid < bids[output]) bids[output] = bid;
      outputs |= 1 << output;
    }
    for (; outputs !== 0; outputs &= outputs - 1)
      this.grant(unit, base, bids[lowestBit(outputs)] & INPUT_MASK);
  }

  private grant(unit: number, base: number, input: number): void {
    const { lanes, arbiters } = this;
    const at = (base + input) << Lane.Shift;
    const port = lanes[at | Lane.Port];
    arbiters.match(unit, port, lanes[at | Lane.Output]);
    this.vcTurns.grant(unit * arbiters.inputs + port, input);
    this.crossbar.traverse(unit, base + input, input);
  }
}
