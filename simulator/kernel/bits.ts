/**
 * Rows of bits, each as many 32-bit words as it needs, with a summary of the rows that have any set. Register it
 * with the `State`.
 */
export class BitRows {
  readonly words: number;
  readonly bits: Int32Array;
  /** A bit for each row. It may stay set after the row has emptied, until `tidy`. */
  readonly summary: Int32Array;

  constructor(rows: number, width: number) {
    this.words = Math.max(1, Math.ceil(width / 32));
    this.bits = new Int32Array(rows * this.words);
    this.summary = new Int32Array(Math.ceil(rows / 32));
  }

  set(row: number, index: number): void {
    this.bits[row * this.words + (index >> 5)] |= 1 << index;
    this.summary[row >> 5] |= 1 << row;
  }

  clear(row: number, index: number): void {
    this.bits[row * this.words + (index >> 5)] &= ~(1 << index);
  }

  has(row: number, index: number): boolean {
    return (this.bits[row * this.words + (index >> 5)] & (1 << index)) !== 0;
  }

  /** Takes a row out of the summary if it is empty. */
  tidy(row: number): void {
    const { words, bits } = this;
    let any = 0;
    for (let word = row * words, end = word + words; word < end; word++) any |= bits[word];
    this.summary[row >> 5] &= ~(+(any === 0) << row);
  }

  empty(): boolean {
    return this.nextRow(0) < 0;
  }

  /** The first row in the summary at or after `from`, or -1. */
  nextRow(from: number): number {
    return nextBit(this.summary, 0, this.summary.length, from);
  }

  /** The first set index at or after `from`, or -1. */
  next(row: number, from: number): number {
    // Of no bits at all, `lowestBit` gives -1.
    if (this.words === 1) return lowestBit(this.bits[row] & (-1 << from) & ((from - 32) >> 31));
    return nextBit(this.bits, row * this.words, this.words, from);
  }

  /** The first set index at or after `start`, going round; or -1. */
  firstFrom(row: number, start: number): number {
    const index = this.next(row, start);
    return index >= 0 || start === 0 ? index : this.next(row, 0);
  }

  /** The set index that follows `index` in one round from `start`, or -1. */
  nextRound(row: number, start: number, index: number): number {
    const next = index < start ? this.next(row, index + 1) : this.firstFrom(row, index + 1);
    return next >= start && (index < start || next <= index) ? -1 : next;
  }

  /** Adds a row to the same row of `target`, and empties it. */
  moveTo(target: BitRows, row: number): void {
    const { bits, words } = this;
    for (let word = row * words, end = word + words; word < end; word++) {
      target.bits[word] |= bits[word];
      bits[word] = 0;
    }
    target.summary[row >> 5] |= 1 << row;
    this.summary[row >> 5] &= ~(1 << row);
  }

  forEach(visit: (row: number, index: number) => void): void {
    for (let row = this.nextRow(0); row >= 0; row = this.nextRow(row + 1)) {
      for (let index = this.next(row, 0); index >= 0; index = this.next(row, index + 1)) visit(row, index);
    }
  }
}

function nextBit(bits: Int32Array, first: number, words: number, from: number): number {
  let word = from >> 5;
  if (word >= words) return -1;
  let rest = bits[first + word] & (-1 << from);
  while (rest === 0) {
    if (++word === words) return -1;
    rest = bits[first + word];
  }
  return (word << 5) + lowestBit(rest);
}

export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** Which of many units have work, from a count of each one's items. Units are visited in ascending order. */
export class WorkSet {
  private readonly items: Float64Array;
  private readonly bits: Int32Array;
  /** How many units have work. */
  size = 0;

  constructor(units: number) {
    this.items = new Float64Array(units);
    this.bits = new Int32Array(Math.ceil(units / 32));
  }

  add(unit: number): void {
    if (this.items[unit]++ !== 0) return;
    this.bits[unit >> 5] |= 1 << unit;
    this.size++;
  }

  remove(unit: number): void {
    if (--this.items[unit] !== 0) return;
    this.bits[unit >> 5] &= ~(1 << unit);
    this.size--;
  }

  has(unit: number): boolean {
    return this.items[unit] !== 0;
  }

  /** The first unit with work at or after `from`, or -1. */
  next(from: number): number {
    return nextBit(this.bits, 0, this.bits.length, from);
  }
}
