import assert from 'node:assert/strict';
import { mean, unavailable } from '../../reproduce/fault-tolerant-router.ts';
import { runSample } from '../../reproduce/study.ts';
import { examine } from '../../simulator/analysis/index.ts';
import { finish } from '../../simulator/analysis/work.ts';
import { breakagesOf, channelsOf } from '../../simulator/fault/breakage.ts';
import { wiringOf } from '../../simulator/kernel/wiring.ts';
import { modelOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';

const MAPS = 100;
/** Simulating every pair takes about half a second a map. The analysis covers the other maps. */
const SIMULATED_MAPS = Number(process.env.SIMULATED_MAPS ?? 1);

function* maps(seeds) {
  for (const count of [0, 1, 3, 5, 7, 10, 15, 20]) {
    for (let seed = 1; seed <= (count === 0 ? 1 : seeds); seed++) {
      for (const proposed of [true, false]) {
        yield `topology mesh { size = 12x12 }\nrouter wormhole\nlink credit\nrun { seed = ${seed} }
          fault router { count = ${count}; partial = 60% }\nrouting regions { semi_faulty = ${proposed} }\n`;
      }
    }
  }
}

const availableIn = (model) => [...Array(144).keys()].filter((node) => !model.routing.absent.has(node));

describe('a 12x12 mesh with regions', () => {
  it('has routes between all available nodes on every map, over no dead link and with no dependency cycle', () => {
    for (const text of maps(MAPS)) {
      const model = modelOf(text);
      if (availableIn(model).length < 2) continue;
      const { badRoutes, deadlock, survey } = finish(
        examine(modelOf(`${text}traffic uniform { rate = 0.01 flits/cycle }`)),
      );
      const dead = breakagesOf(model.instruments, model.topology, model.run.settings.seed).flatMap((site) =>
        channelsOf(site, wiringOf(model)),
      );
      assert.deepEqual([badRoutes.filter(({ used }) => used), deadlock.safe], [[], true], text);
      assert.ok(
        dead.every((channel) => survey.flows.flits[channel] === 0),
        text,
      );
    }
  });

  it('delivers a packet between every pair of available nodes', function () {
    this.timeout(0);
    for (const text of maps(SIMULATED_MAPS)) {
      const nodes = availableIn(modelOf(text));
      if (nodes.length < 2) continue;
      const sends = nodes.map((dst) => `send [${nodes.filter((src) => src !== dst)}] -> ${dst}`);
      const { verdict, packets } = resultOf(text + sends.join('\n'));
      assert.deepEqual([verdict, packets.delivered], ['completed', nodes.length * (nodes.length - 1)], text);
    }
  });

  for (const [faults, proposedRange, baselineRange] of [
    [5, [1.6, 2.7], [9, 12.5]],
    [10, [3.8, 6], [30, 46]],
  ]) {
    it(`loses as many nodes to ${faults} faults as published, and never more than the baseline`, () => {
      const [proposed, baseline] = [true, false].map((mode) => unavailable(faults, mode, MAPS));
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
      const results = [...Array(MAPS).keys()].map((seed) =>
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
