import assert from 'node:assert/strict';
import {
  ascending,
  formulaEnergy,
  networks,
  simulated,
  throughputOf,
} from '../../reproduce/network-calculus.ts';
import { within } from '../../reproduce/study.ts';

describe('five flows over 10,000 cycles', () => {
  for (const rate of [25, 50, 75, 100]) {
    it(`keep their bounds, their rate and the energy formula at ${rate} Mbit/s, and rank WK, mesh, Spidergon`, () => {
      const results = Object.keys(networks).map((name) => {
        const result = simulated(name, rate);
        assert.deepEqual(
          [result.packets.dropped, result.metrics.bounds_exceeded, result.window.cycles],
          [0, 0, 10_000],
        );
        assert.ok(within(throughputOf(result), 5 * rate, 0.05));
        assert.ok(within(result.energy.total, formulaEnergy(name, rate, 10_000), 0.01), name);
        return result;
      });
      assert.ok(ascending(results.map(({ latency }) => latency.packet.mean)));
      assert.ok(ascending(results.map(({ metrics }) => metrics.delay_bound_mean)));
      assert.ok(ascending(results.map(({ energy }) => energy.total)));
    });
  }
});
