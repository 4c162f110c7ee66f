// Rows of bits that remember what they were last set to, and count what a new word changes.
import type { State } from '../kernel/state.ts';

function ones(word: number): number {
  const pairs = word - ((word >>> 1) & 0x5555_5555);
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
}

/** The 32 bits from `first` up. Those past the end are 0. */
function bitsAt(data: Uint32Array, first: number): number {
  const [word, shift] = [first >> 5, first & 31];
  const low = word < data.length ? data[word] >>> shift : 0;
  return shift > 0 && word + 1 < data.length ? low | (data[word + 1] << (32 - shift)) : low;
}

/** All start at 0. */
export class Wires {
  /** Of the latest `drive`: neighbouring wires that toggled in opposite directions. */
  opposed = 0;
  private readonly words: number;
  private readonly values: Int32Array;

  /** Each row has room for a flit of `bits`. */
  constructor(
    state: State,
    rows: number,
    private readonly bits: number,
  ) {
    this.words = Math.ceil(bits / 32);
    this.values = state.int32(rows * this.words);
  }

  /** Puts a flit on a row of `width` wires, in pieces from its lowest bit up. Returns how many toggled. */
  drive(row: number, data: Uint32Array, width = this.bits): number {
    const { values } = this;
    let toggles = 0;
    this.opposed = 0;
    for (let piece = 0; piece < this.bits; piece += width) {
      let [roseBelow, fellBelow] = [0, 0];
      for (let wire = 0, at = row * this.words; wire < width; wire += 32, at++) {
        const next = bitsAt(data, piece + wire) & (width - wire < 32 ? -1 >>> (wire - width) : -1);
        const [rose, fell] = [next & ~values[at], values[at] & ~next];
        toggles += ones(rose | fell);
        this.opposed += ones((rose & ((fell << 1) | fellBelow)) | (fell & ((rose << 1) | roseBelow)));
        [roseBelow, fellBelow] = [rose >>> 31, fell >>> 31];
        values[at] = next;
      }
    }
    return toggles;
  }

  copy(row: number, from: Wires, fromRow: number): void {
    const { words, values } = this;
    for (let word = 0; word < words; word++) values[row * words + word] = from.values[fromRow * words + word];
  }

  /** In hexadecimal. */
  text(row: number): string {
    const words = this.values.subarray(row * this.words, (row + 1) * this.words);
    const digits = Array.from(words, (word) => (word >>> 0).toString(16).padStart(8, '0')).reverse();
    return `0x${digits.join('').slice(-Math.ceil(this.bits / 4))}`;
  }
}
