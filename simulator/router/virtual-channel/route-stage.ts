import { type BitRows, lowestBit } from '../../kernel/bits.ts';
import type { VirtualChannelBank } from './bank.ts';
import type { SlowStage, Stage } from './stage.ts';

/** Routes a router's heads in the order of its inputs, since they may draw on one random stream. */
export class RouteStage implements Stage {
  readonly waiting: BitRows;
  readonly slow: SlowStage | undefined;

  constructor(private readonly bank: VirtualChannelBank) {
    this.waiting = bank.createMask();
    this.slow = bank.createStage(bank.settings.route_delay);
  }

  readonly step = (): void => {
    const { bank, waiting, slow } = this;
    const { routes, buffers, cycle } = bank.simulation;
    const { bits, words, summary } = waiting;
    bank.file(bank.needRoute, waiting);
    for (let group = 0; group < summary.length; group++) {
      for (let units = summary[group]; units !== 0; units &= units - 1) {
        const unit = (group << 5) + lowestBit(units);
        if (slow && !slow.start(unit, cycle)) continue;
        summary[group] &= ~(1 << unit);
        for (let word = 0; word < words; word++) {
          for (let inputs = bits[unit * words + word]; inputs !== 0; inputs &= inputs - 1) {
            const input = (word << 5) + lowestBit(inputs);
            const lane = bank.firstLane[unit] + input;
            if (!routes.compute(lane, buffers.front(lane))) continue;
            if (slow) slow.winners.set(unit, input);
            else bank.needVc.add(lane);
          }
          bits[unit * words + word] = 0;
        }
      }
    }
    slow?.finish(cycle, (unit, input) => bank.needVc.add(bank.firstLane[unit] + input));
  };
}
