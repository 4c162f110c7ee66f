import type { RandomStreams } from '../kernel/random.ts';
import { type Problem, refuse } from '../parts/part.ts';
import { list, real } from '../parts/settings.ts';

export const weights = list(real('count', 0, Number.MAX_SAFE_INTEGER));

export function checkWeights(
  given: readonly number[] | undefined,
  count: number,
  setting: string,
  item: string,
): Problem[] {
  if (!given) return [];
  if (given.length !== count) {
    return [
      refuse('incompatible', `Give one weight for each ${item}: ${count}, not ${given.length}.`, setting),
    ];
  }
  return given.some((it) => it > 0)
    ? []
    : [refuse('out-of-range', 'At least one weight must be above 0.', setting)];
}

/** A random choice among `count` items. Without weights, all are alike. */
export class Weighted {
  /** By item: the chance of it or an earlier one. */
  private readonly upTo: Float64Array;

  constructor(count: number, given?: readonly number[]) {
    let total = 0;
    this.upTo = Float64Array.from({ length: count }, (_, i) => (total += given?.[i] ?? 1)).map(
      (sum) => sum / total,
    );
  }

  chance(item: number): number {
    return this.upTo[item] - (item > 0 ? this.upTo[item - 1] : 0);
  }

  /** Takes no random number where there is one item. */
  draw(random: RandomStreams, stream: number): number {
    const { upTo } = this;
    let high = upTo.length - 1;
    if (high === 0) return 0;
    const draw = random.next(stream);
    let low = 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (draw < upTo[middle]) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
