// Counter-based random numbers: a draw is a hash of the stream's key and its position. A stream's whole state
// is therefore one number, and a second cursor into it costs nothing.

const TWO_32 = 2 ** 32;

function mix(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

function hashText(text: string, start: number): number {
  let hash = mix(start);
  for (let i = 0; i < text.length; i++) hash = mix(hash + text.charCodeAt(i));
  return hash;
}

/** A family of independent streams, such as one for each router. Register it with the `State`. */
export class RandomStreams {
  /** How many numbers each stream has given. */
  readonly position: Float64Array;
  private readonly lowKey: number;
  private readonly highKey: number;

  /** Families with the same seed and purpose give the same numbers. */
  constructor(seed: number, purpose: string, streams: number) {
    this.position = new Float64Array(streams);
    this.lowKey = hashText(purpose, seed ^ 0x243f6a88);
    this.highKey = hashText(purpose, mix(seed) ^ 0x13198a2e);
  }

  /** Uniform in (0, 1). */
  next(stream: number): number {
    return this.at(stream, this.position[stream]++);
  }

  /** Uniform over the integers from 0 to `count - 1`. */
  below(stream: number, count: number): number {
    return Math.floor(this.next(stream) * count);
  }

  /** An index into the first `count` of `weights`, each with a chance in proportion to its weight. */
  weighted(stream: number, weights: readonly number[], count = weights.length): number {
    let total = 0;
    for (let index = 0; index < count; index++) total += weights[index];
    let rest = this.next(stream) * total;
    let index = 0;
    while (index < count - 1 && (rest -= weights[index]) >= 0) index++;
    return index;
  }

  /** The number at a position of a stream, which does not move. */
  at(stream: number, position: number): number {
    const first = mix((position | 0) + mix(this.lowKey + stream));
    const second = mix((first ^ mix(this.highKey - stream)) + ((position / TWO_32) | 0));
    return ((second >>> 0) + 0.5) / TWO_32;
  }
}

/** The number of failures before the first success, in trials of the given chance, from a uniform `draw`. */
export function geometric(draw: number, chance: number): number {
  if (chance >= 1) return 0;
  return chance > 0 ? Math.floor(Math.log(draw) / Math.log1p(-chance)) : Infinity;
}

/** `geometric` for a chance that stays the same, which saves a logarithm. */
export function geometricOf(chance: number): (draw: number) => number {
  const scale = Math.log1p(-chance);
  return (draw) => (chance > 0 && chance < 1 ? Math.floor(Math.log(draw) / scale) : geometric(draw, chance));
}
