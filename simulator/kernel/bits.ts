/** Rows of bits, each as many 32-bit words as it needs. Register it with the `State`. */
export class BitRows {
  readonly words: number;
  readonly bits: Int32Array;

  constructor(rows: number, width: number) {
    this.words = Math.max(1, Math.ceil(width / 32));
    this.bits = new Int32Array(rows * this.words);
  }

  set(row: number, index: number): void {
    this.bits[row * this.words + (index >> 5)] |= 1 << index;
  }

  clear(row: number, index: number): void {
    this.bits[row * this.words + (index >> 5)] &= ~(1 << index);
  }

  has(row: number, index: number): boolean {
    return (this.bits[row * this.words + (index >> 5)] & (1 << index)) !== 0;
  }

  any(row: number): boolean {
    const { words, bits } = this;
    if (words === 1) return bits[row] !== 0;
    for (let word = row * words; word < (row + 1) * words; word++) if (bits[word] !== 0) return true;
    return false;
  }

  /** The first set index at or after `from`, or -1. */
  next(row: number, from: number): number {
    const { words, bits } = this;
    let word = from >> 5;
    if (word >= words) return -1;
    let rest = bits[row * words + word] & (-1 << from);
    while (rest === 0) {
      if (++word === words) return -1;
      rest = bits[row * words + word];
    }
    return (word << 5) + lowestBit(rest);
  }

  /** Adds a row to the same row of `target`, and empties it. */
  moveTo(target: BitRows, row: number): void {
    for (let word = row * this.words; word < (row + 1) * this.words; word++) {
      target.bits[word] |= this.bits[word];
      this.bits[word] = 0;
    }
  }

  list(row: number): number[] {
    const indexes = [];
    for (let index = this.next(row, 0); index >= 0; index = this.next(row, index + 1)) indexes.push(index);
    return indexes;
  }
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

  /** The first unit with work at or after `from`, or -1. */
  next(from: number): number {
    const { bits } = this;
    let word = from >> 5;
    if (word >= bits.length) return -1;
    let rest = bits[word] & (-1 << from);
    while (rest === 0) {
      if (++word === bits.length) return -1;
      rest = bits[word];
    }
    return (word << 5) + lowestBit(rest);
  }

  list(): number[] {
    const units = [];
    for (let unit = this.next(0); unit >= 0; unit = this.next(unit + 1)) units.push(unit);
    return units;
  }
}
