import type { Wait } from '../../kernel/queue.ts';
import { passing, waitBehind } from '../../kernel/waits.ts';
import { BankInput } from '../input-queue.ts';
import type { OutputBufferedBank } from './bank.ts';

/** What stands between an input and a downstream lane is that lane's output buffer. */
export class SwitchInput extends BankInput<OutputBufferedBank> {
  override wait(): Wait | undefined {
    const held = this.bank.simulation.buffers.held(this.lane);
    return held < 0 || this.occupancy === 0 ? super.wait() : this.waitForSlot(held);
  }

  protected override waitFor(to: number, needed: number): Wait {
    return this.bank.simulation.routes.available(to, needed)
      ? this.waitForSlot(to)
      : super.waitFor(to, needed);
  }

  private waitForSlot(to: number): Wait {
    const output = this.bank.output(to);
    return output.occupancy < output.capacity
      ? passing('switch', `the switch to ${output.name}`)
      : waitBehind(output, 'credit', `room in ${output.name}`);
  }
}
