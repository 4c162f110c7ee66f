import assert from 'node:assert/strict';
import { mean, unavailable } from '../../reproduce/fault-tolerant-router.ts';
import { runSample } from '../../reproduce/study.ts';
import { cutOff } from '../../simulator/analysis/cut-off.ts';
import { examine } from '../../simulator/analysis/index.ts';
import { finish } from '../../simulator/analysis/work.ts';
import { modelOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';

describe('a 12x12 mesh with regions', () => {
  it('joins every pair of available nodes, over no dead link and with no dependency cycle', () => {
    for (const count of [0, 1, 3, 5, 7, 10, 15, 20]) {
      for (const proposed of [true, false]) {
        const text = `topology mesh { size = 12x12 }\nrouter wormhole\nlink credit\nrun { seed = ${count + 1} }
          fault router { count = ${count}; partial = 60% }\nrouting regions { semi_faulty = ${proposed} }\n`;
        const model = modelOf(text);
        assert.deepEqual([finish(cutOff(model)), finish(examine(model)).deadlock.safe], [[], true]);
        const nodes = [...Array(144).keys()].filter((node) => !model.routing.absent.has(node));
        const sends = nodes.map((dst) => `send [${nodes.filter((src) => src !== dst)}] -> ${dst}`);
        if (nodes.length < 2) continue;
        const { verdict, packets } = resultOf(text + sends.join('\n'));
        assert.deepEqual([verdict, packets.delivered], ['completed', nodes.length * (nodes.length - 1)]);
      }
    }
  });

  for (const [faults, proposedRange, baselineRange] of [
    [5, [1.6, 2.7], [9, 12.5]],
    [10, [3.8, 6], [30, 46]],
  ]) {
    it(`loses as many nodes to ${faults} faults as published, and never more than the baseline`, () => {
      const [proposed, baseline] = [true, false].map((mode) => unavailable(faults, mode, 100));
      assert.ok(proposed.every((lost, map) => lost <= baseline[map]));
      for (const [lost, [least, most]] of [
        [proposed, proposedRange],
        [baseline, baselineRange],
      ]) {
        assert.ok(mean(lost) >= least && mean(lost) <= most, `${mean(lost)}`);
      }
    });
  }

  it('delivers all that its available nodes offer at light load', () => {
    for (const faults of [0, 5, 10]) {
      const results = [...Array(20).keys()].map((seed) =>
        runSample('fault-tolerant-router/regions.noc', { faults }, seed),
      );
      assert.ok(results.every(({ success, verdict }) => success && verdict === 'completed'));
      const expected = mean(results.map(({ metrics }) => (1 - metrics.unavailable_nodes / 144) / 600));
      assert.ok(
        Math.abs(mean(results.map(({ throughput }) => throughput.accepted / 4)) / expected - 1) <= 0.05,
      );
    }
  });
});
