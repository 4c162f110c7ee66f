// The very permutation that BookSim draws from a seed: another one would load other links. Its generator is the
// lagged Fibonacci one of Knuth, The Art of Computer Programming, volume 2, section 3.6, as revised in 2002.

const LONG_LAG = 100;
const SHORT_LAG = 37;
const MASK = 2 ** 30 - 1;
/** Of so many numbers only the first `LONG_LAG` are used, which breaks up the correlations. */
const BLOCK = 1009;
const SEED_ROUNDS = 69;
const WARMUP_BLOCKS = 10;

export const LARGEST_SEED = 2 ** 30 - 3;

/** Returns the next `count` terms of x[n] = x[n - 100] - x[n - 37], and leaves the 100 after them in `state`. */
function advance(state: Int32Array, count: number): Int32Array {
  const terms = new Int32Array(count + LONG_LAG);
  terms.set(state);
  for (let n = LONG_LAG; n < terms.length; n++)
    terms[n] = (terms[n - LONG_LAG] - terms[n - SHORT_LAG]) & MASK;
  state.set(terms.subarray(count));
  return terms;
}

/** Raises z to a power that the seed decides, modulo the generator's polynomial, by squaring and multiplying. */
function seeded(seed: number): Int32Array {
  const poly = new Int32Array(2 * LONG_LAG - 1);
  const reduce = (degree: number): void => {
    for (const lower of [degree - LONG_LAG + SHORT_LAG, degree - LONG_LAG])
      poly[lower] = (poly[lower] - poly[degree]) & MASK;
  };
  for (let i = 0, term = (seed + 2) & (MASK - 1); i < LONG_LAG; i++) {
    poly[i] = term;
    term = 2 * term > MASK ? 2 * term - (MASK - 1) : 2 * term;
  }
  poly[1]++;
  const rounds = 32 - Math.clz32(seed) + SEED_ROUNDS;
  for (let round = 0, bits = seed; round < rounds; round++, bits >>= 1) {
    for (let i = LONG_LAG - 1; i > 0; i--) [poly[2 * i], poly[2 * i - 1]] = [poly[i], 0];
    for (let degree = poly.length - 1; degree >= LONG_LAG; degree--) reduce(degree);
    if ((bits & 1) === 0) continue;
    poly.copyWithin(1, 0, LONG_LAG);
    poly[0] = poly[LONG_LAG];
    poly[SHORT_LAG] = (poly[SHORT_LAG] - poly[LONG_LAG]) & MASK;
  }
  const state = Int32Array.from({ length: LONG_LAG }, (_, i) => poly[(i + SHORT_LAG) % LONG_LAG]);
  for (let block = 0; block < WARMUP_BLOCKS; block++) advance(state, poly.length);
  return state;
}

function* numbers(seed: number): Generator<number, never> {
  const state = seeded(seed);
  for (;;) yield* advance(state, BLOCK).subarray(0, LONG_LAG);
}

/** The destination of each node. Each destination in turn draws its source from those that are left. */
export function randomPermutation(nodes: number, seed: number): number[] {
  const random = numbers(seed);
  const leaves = 2 ** Math.ceil(Math.log2(nodes));
  // A binary tree over the sources, in which each entry counts those below it that are left.
  const left = new Int32Array(2 * leaves).fill(1, leaves, leaves + nodes);
  for (let at = leaves - 1; at > 0; at--) left[at] = left[2 * at] + left[2 * at + 1];
  const destinations = Array<number>(nodes).fill(0);
  for (let dst = 0; dst < nodes; dst++) {
    let at = 1;
    for (let rank = random.next().value % (nodes - dst); at < leaves; left[at]--) {
      at *= 2;
      if (rank >= left[at]) rank -= left[at++];
    }
    destinations[at - leaves] = dst;
  }
  return destinations;
}
