import type { Estimate } from '../report-data.ts';

const quantiles = new Map<number, number>();

/** The mean of independent samples, with its 95% confidence interval. */
export function estimate(samples: readonly number[]): Estimate {
  const { length } = samples;
  // Summing differences keeps the mean of equal samples exact.
  const mean = samples[0] + samples.reduce((sum, it) => sum + (it - samples[0]), 0) / length;
  if (length === 1) return { mean, ci95: null };
  const variance = samples.reduce((sum, it) => sum + (it - mean) ** 2, 0) / (length - 1);
  if (!quantiles.has(length)) quantiles.set(length, studentT95(length - 1));
  return { mean, ci95: quantiles.get(length)! * Math.sqrt(variance / length) };
}

/** The t within which, on both sides, Student's distribution has 95% of its weight. */
export function studentT95(degrees: number): number {
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-14) {
    const middle = (low + high) / 2;
    if (weightWithin(middle, degrees) < 0.95) low = middle;
    else high = middle;
  }
  return Math.sqrt(degrees) * Math.tan(low);
}

/** The finite series for whole degrees of freedom, in the angle atan(t / sqrt(degrees)). */
function weightWithin(angle: number, degrees: number): number {
  const odd = degrees % 2;
  const cos = Math.cos(angle);
  let sum = 0;
  for (let power = odd, term = odd ? cos : 1; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cos * cos * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}
