import type { Wait } from '../../kernel/queue.ts';
import { passing, waitBehind } from '../../kernel/waits.ts';
import { BankInput } from '../input-queue.ts';
import type { SharedMemoryBank } from './bank.ts';

export class FloatingQueue extends BankInput<SharedMemoryBank> {
  override wait(): Wait | undefined {
    const { bank, router } = this;
    const { routes, wiring, buffers } = bank.simulation;
    const port = routes.outputOf(this.lane);
    if (port < 0 || this.occupancy === 0) return super.wait();
    const owner = bank.owner[bank.slot(router, port)];
    if (owner >= 0 && owner !== this.lane) return this.waitFor(buffers.held(owner), 0);
    const unit = wiring.unit[router];
    const own = bank.output(router, port);
    if (bank.admits(unit, port)) return passing('switch', `its turn to join ${own.name}`);
    const wait = bank.paused(unit, port)
      ? waitBehind(own, 'pause', `the end of the pause of ${own.name}`)
      : waitBehind(own, 'block', `a free block for ${own.name}`);
    // Other outputs can help too, if the blocks that they would free are enough.
    const others = bank
      .connected(router, 'out')
      .filter((it) => it !== port && bank.queued(unit, it) > 0)
      .map((it) => bank.output(router, it));
    const free = others.reduce((sum, it) => sum + it.occupancy, bank.free(unit));
    if (bank.paused(unit, port, free) || free <= bank.reserved[unit] + others.length) return wait;
    return { ...wait, blockers: [own, ...others].flatMap((it) => waitBehind(it, '', '').blockers) };
  }
}
