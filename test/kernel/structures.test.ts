import assert from 'node:assert/strict';
import { Histogram } from '../../simulator/kernel/histogram.ts';
import { geometric, RandomStreams } from '../../simulator/kernel/random.ts';
import { Wheel } from '../../simulator/kernel/wheel.ts';

describe('random streams', () => {
  it('are uniform and independent along a stream, across streams and across seeds', () => {
    const [a, b] = [new RandomStreams(1, 'test', 0), new RandomStreams(2, 'test', 0)];
    for (const other of [
      (i) => a.at(0, i + 1),
      (i) => a.at(1, i),
      (i) => b.at(0, i),
      (i) => a.at(0, i + 2 ** 32),
    ]) {
      const cells = new Array(256).fill(0);
      for (let i = 0; i < 256 * 400; i++)
        cells[Math.floor(a.at(0, i) * 16) * 16 + Math.floor(other(i) * 16)]++;
      const chiSquare = cells.reduce((sum, n) => sum + (n - 400) ** 2 / 400, 0);
      // The 0.1% and 99.9% points for 255 degrees of freedom.
      assert.ok(chiSquare > 190.9 && chiSquare < 330.5, `${chiSquare}`);
    }
  });

  it('give geometric gaps with the mean (1 - p) / p', () => {
    const random = new RandomStreams(1, 'test', 1);
    let sum = 0;
    for (let i = 0; i < 100_000; i++) sum += geometric(random.next(0), 0.2);
    assert.ok(Math.abs(sum / 100_000 - 4) < 0.05);
  });
});

describe('a histogram', () => {
  it('has exact percentiles for small values, and within 0.1% for large ones', () => {
    const [small, large] = [new Histogram(), new Histogram()];
    for (let i = 1; i <= 200; i++) {
      small.add(i);
      large.add(i * 1e9);
    }
    assert.deepEqual(small.distribution(), { mean: 100.5, p50: 100, p99: 198, max: 200 });
    assert.ok(Math.abs(large.distribution().p99 / 198e9 - 1) < 0.001);
  });
});

describe('a timing wheel', () => {
  it('keeps what it holds when it widens', () => {
    const wheel = new Wheel();
    for (const delay of [1, 3, 2, 100, 7]) wheel.add(1005, delay, delay, 0);
    const seen = [];
    wheel.forEach(1005, (cycle, delay) => seen.push([cycle, delay]));
    assert.deepEqual(
      seen,
      [1, 2, 3, 7, 100].map((delay) => [1005 + delay, delay]),
    );
  });
});
