// The standard normal distribution.

/** Beyond this, the tail is under the rounding error of the series. */
const FAR = 8;

/** The chance of a value above `z`, to within 1e-15. */
export function upperTail(z: number): number {
  if (Math.abs(z) > FAR) return z > 0 ? 0 : 1;
  let sum = 0;
  for (let term = z, odd = 1; sum + term !== sum; term *= (z * z) / (odd += 2)) sum += term;
  return Math.min(1, Math.max(0, 0.5 - (sum * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI)));
}

/** The value below which `share` of all lie. */
export function quantile(share: number): number {
  let [low, high] = [-FAR, FAR];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (1 - upperTail(middle) < share) low = middle;
    else high = middle;
  }
  return low;
}
