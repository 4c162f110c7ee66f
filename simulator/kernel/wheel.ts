import { grown } from './state.ts';

/**
 * A timing wheel of pairs of integers. It widens to fit the longest delay. Register it with the `State`.
 *
 * A slot's first number is where its pairs end, and they start at index 1.
 */
export class Wheel {
  private slots: Int32Array[] = [emptySlot()];
  /** Nothing is due further ahead than this, which is one less than a power of two. */
  reach = 0;
  /** Pairs in all slots. */
  size = 0;

  add(now: number, delay: number, first: number, second: number): void {
    const slot = this.open(now, delay, 1);
    const end = slot[0];
    slot[end] = first;
    slot[end + 1] = second;
    slot[0] = end + 2;
    this.size++;
  }

  /** A slot with room for so many more pairs. Write them from its end on, and `close` it. */
  open(now: number, delay: number, pairs: number): Int32Array {
    const slot = this.slots[(now + delay) & this.reach];
    return delay > this.reach || slot[0] + 2 * pairs > slot.length ? this.makeRoom(now, delay, pairs) : slot;
  }

  close(slot: Int32Array, end: number): void {
    this.size += (end - slot[0]) >> 1;
    slot[0] = end;
  }

  slot(cycle: number): Int32Array {
    return this.slots[cycle & this.reach];
  }

  clear(cycle: number): void {
    const slot = this.slot(cycle);
    this.size -= slot[0] >> 1;
    slot[0] = 1;
  }

  /** Every pair that is due after `now`, soonest first. */
  forEach(now: number, visit: (cycle: number, first: number, second: number) => void): void {
    for (let cycle = now + 1; cycle <= now + this.reach; cycle++) {
      const slot = this.slot(cycle);
      for (let i = 1; i < slot[0]; i += 2) visit(cycle, slot[i], slot[i + 1]);
    }
  }

  private makeRoom(now: number, delay: number, pairs: number): Int32Array {
    if (delay > this.reach) {
      const slots = Array.from({ length: 2 ** Math.ceil(Math.log2(delay + 1)) }, emptySlot);
      for (let cycle = now; cycle <= now + this.reach; cycle++)
        slots[cycle & (slots.length - 1)] = this.slot(cycle);
      this.slots = slots;
      this.reach = slots.length - 1;
    }
    const index = (now + delay) & this.reach;
    return (this.slots[index] = grown(this.slots[index], 2 * (this.slots[index].length + pairs) + 15));
  }
}

function emptySlot(): Int32Array {
  return Int32Array.of(1);
}
