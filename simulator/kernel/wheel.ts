import { grown } from './state.ts';

/** A timing wheel of pairs of integers. It widens to fit the longest delay. Register it with the `State`. */
export class Wheel {
  private slots: Int32Array[] = [new Int32Array(0)];
  private lengths = new Int32Array(1);
  private mask = 0;
  /** Pairs in all slots. */
  size = 0;

  /** Nothing is due further ahead than this. */
  get reach(): number {
    return this.mask;
  }

  add(now: number, delay: number, first: number, second: number): void {
    if (delay > this.mask) this.widen(now, delay);
    const slot = (now + delay) & this.mask;
    const length = this.lengths[slot];
    let items = this.slots[slot];
    if (length === items.length) items = this.slots[slot] = grown(items, 2 * length + 16);
    items[length] = first;
    items[length + 1] = second;
    this.lengths[slot] = length + 2;
    this.size++;
  }

  /** The pairs due in `cycle`, flattened. Only the first `length(cycle)` numbers count. */
  items(cycle: number): Int32Array {
    return this.slots[cycle & this.mask];
  }

  length(cycle: number): number {
    return this.lengths[cycle & this.mask];
  }

  clear(cycle: number): void {
    this.size -= this.length(cycle) >> 1;
    this.lengths[cycle & this.mask] = 0;
  }

  /** Every pair that is due after `now`, soonest first. */
  forEach(now: number, visit: (cycle: number, first: number, second: number) => void): void {
    for (let cycle = now + 1; cycle <= now + this.mask; cycle++) {
      const items = this.items(cycle);
      for (let i = 0; i < this.length(cycle); i += 2) visit(cycle, items[i], items[i + 1]);
    }
  }

  private widen(now: number, delay: number): void {
    const width = 2 ** Math.ceil(Math.log2(delay + 1));
    const slots = new Array<Int32Array>(width).fill(new Int32Array(0));
    const lengths = new Int32Array(width);
    for (let cycle = now; cycle <= now + this.mask; cycle++) {
      slots[cycle & (width - 1)] = this.items(cycle);
      lengths[cycle & (width - 1)] = this.length(cycle);
    }
    this.slots = slots;
    this.lengths = lengths;
    this.mask = width - 1;
  }
}
