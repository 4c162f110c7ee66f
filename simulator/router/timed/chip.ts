// The delays of a chip's elements: nominal, as drawn for one seed, and how often the drawn ones fit the clock.
import { RandomStreams } from '../../kernel/random.ts';

export const elements = ['buffer', 'allocator', 'crossbar'] as const;

/** Draws further from the mean than so many standard deviations are made again. */
export const SIGMA_LIMIT = 3;

/** A period that is worked out from a frequency may be off in its last digit. */
const ROUNDING = 1e-12;

/** One router as designed. */
export interface Design {
  readonly router: number;
  /** In the order of `elements`. */
  readonly nominal: readonly number[];
  /** The standard deviation, as a share of the nominal delay. */
  readonly sigma: number;
}

export function longestNominal(designs: readonly Design[]): number {
  return designs.reduce((longest, { nominal }) => Math.max(longest, ...nominal), 0);
}

/** The cycles for which an element holds a flit. More than one is a timing violation. */
export function cyclesOf(delay: number, period: number): number {
  return Math.max(1, Math.ceil(delay / period - ROUNDING));
}

/** Each router's delays on the chip of this seed. They depend on no other router. */
export function drawDelays(designs: readonly Design[], seed: number): number[][] {
  const random = new RandomStreams(seed, 'element delays', 0);
  return designs.map(({ router, nominal, sigma }) => {
    let position = 0;
    const uniform = (): number => random.at(router, position++);
    return nominal.map((delay) => delay * (1 + sigma * truncatedNormal(uniform)));
  });
}

/** By Box and Muller's method. */
function truncatedNormal(uniform: () => number): number {
  for (;;) {
    const draw = Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
    if (Math.abs(draw) <= SIGMA_LIMIT) return draw;
  }
}

/** For each period, the share of the chips of `count` seeds from `firstSeed` on with no timing violation. */
export function sampledYields(
  designs: readonly Design[],
  periods: readonly number[],
  firstSeed: number,
  count: number,
): number[] {
  const slowest = Float64Array.from({ length: count }, (_, chip) =>
    drawDelays(designs, (firstSeed + chip) >>> 0).reduce((most, delays) => Math.max(most, ...delays), 0),
  );
  return periods.map((period) => slowest.filter((delay) => cyclesOf(delay, period) === 1).length / count);
}

/** The chance of no timing violation: the product, over all elements, of the chance that it fits the period. */
export function expectedYield(designs: readonly Design[], period: number): number {
  let chance = 1;
  for (const { nominal, sigma } of designs) {
    for (const delay of nominal) {
      chance *=
        sigma === 0 ? Number(cyclesOf(delay, period) === 1) : shareBelow((period / delay - 1) / sigma);
    }
  }
  return chance;
}

/** The distribution function of `truncatedNormal`. */
function shareBelow(sigmas: number): number {
  const within = Math.max(-SIGMA_LIMIT, Math.min(SIGMA_LIMIT, sigmas));
  return 0.5 + bellArea(within) / (2 * bellArea(SIGMA_LIMIT));
}

/** The integral of exp(-t²/2) from 0 to `x`, by a series whose terms all have one sign. */
function bellArea(x: number): number {
  let sum = 0;
  for (let term = x, odd = 3; sum + term !== sum; term *= (x * x) / odd, odd += 2) sum += term;
  return sum * Math.exp((-x * x) / 2);
}
