import type { Distribution } from '../result.ts';
import { grown } from './state.ts';

/** Values below twice this are counted exactly; each doubling above has this many bins, so 0.1% wide at most. */
const BINS = 1024;

function binOf(value: number): number {
  if (value < 2 * BINS) return value;
  const shift = Math.floor(Math.log2(value / BINS));
  return shift * BINS + Math.floor(value / 2 ** shift);
}

function lowestOf(bin: number): number {
  const shift = Math.max(0, Math.floor(bin / BINS) - 1);
  return (bin - shift * BINS) * 2 ** shift;
}

/** Of whole numbers of cycles, in bounded memory. Register it with the `State`. */
export class Histogram {
  count = 0;
  private sum = 0;
  private max = 0;
  private counts = new Float64Array(0);

  add(value: number): void {
    const bin = binOf(value);
    if (bin >= this.counts.length) this.counts = grown(this.counts, 2 * bin + 1);
    this.counts[bin]++;
    this.count++;
    this.sum += value;
    if (value > this.max) this.max = value;
  }

  static merged(histograms: readonly Histogram[]): Histogram {
    const all = new Histogram();
    for (const { counts, count, sum, max } of histograms) {
      if (counts.length > all.counts.length) all.counts = grown(all.counts, counts.length);
      counts.forEach((n, bin) => (all.counts[bin] += n));
      all.count += count;
      all.sum += sum;
      all.max = Math.max(all.max, max);
    }
    return all;
  }

  /** The bins that are not empty, each with its lowest value. */
  bins(): { value: number; count: number }[] {
    return Array.from(this.counts, (count, bin) => ({ value: lowestOf(bin), count })).filter(
      (it) => it.count > 0,
    );
  }

  distribution(): Distribution {
    if (this.count === 0) return NO_DISTRIBUTION;
    return { mean: this.sum / this.count, p50: this.percentile(50), p99: this.percentile(99), max: this.max };
  }

  /** By nearest rank. */
  private percentile(percent: number): number {
    let rank = Math.ceil((percent * this.count) / 100);
    let bin = 0;
    while ((rank -= this.counts[bin]) > 0) bin++;
    return lowestOf(bin);
  }
}

export const NO_DISTRIBUTION: Distribution = { mean: null, p50: null, p99: null, max: null };
