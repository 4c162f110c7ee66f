import assert from 'node:assert/strict';
import { logOf } from '../../cli/variation/log.ts';
import { reportOf, yieldsOf } from '../../cli/variation/report.ts';
import { runStudy } from '../../cli/variation/study.ts';
import { drawStatistics } from '../../reproduce/process-variation.ts';
import { runSample } from '../../reproduce/study.ts';
import { timingViolation } from '../../simulator/router/timed/bank.ts';
import { drawDelays, expectedYield, sampledYields } from '../../simulator/router/timed/chip.ts';
import { designsOf } from '../../simulator/router/timed/part.ts';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const packet = (src, dst, ...cycles) => ({
  src,
  dst,
  flits: [0, 1, 2].map((type) => ({
    cycle: cycles[type] ?? cycles[0],
    bits: (0xabc0 + src) * 4 + type,
    line: 1,
  })),
});
const studyOf = (packets, changes = {}) =>
  runStudy({
    size: [3, 3],
    routing: 'xy',
    sigma: 0.1,
    seed: 1,
    delays: Array(9).fill([2, 3, 4]),
    packets,
    ...changes,
  });
const crowd = [packet(0, 8, 0), packet(0, 5, 0), packet(2, 8, 0), packet(6, 8, 0), packet(1, 8, 3)];
const mesh = (router, size = '3x3') =>
  `topology mesh { size = ${size} }\nrouter timed { buffer_time = 2 ns; allocator_time = 3 ns; crossbar_time = 4 ns; ${router} }\n`;

describe('a mesh with process variation', () => {
  it('keeps a lone flit one cycle in each element, and the tail two behind the head', () => {
    const [{ journeys, latencies }] = studyOf([packet(0, 8, 4)]).runs;
    journeys[0].forEach(({ visits, deliveredAt }, index) => {
      const path = [0, 1, 2, 5, 8].flatMap((router, hop) =>
        [0, 1, 2].map((element) => ({ cycle: 4 + index + 3 * hop + element, router, element })),
      );
      assert.deepEqual([visits, deliveredAt], [path, 4 + index + 15]);
    });
    assert.deepEqual(latencies, [17]);
  });

  it('injects no flit before its own cycle, and delivers the bits that were sent', () => {
    const sent = packet(3, 4, 2, 7, 20);
    const [{ journeys }] = studyOf([sent]).runs;
    assert.deepEqual(
      journeys[0].map(({ visits, bits }) => [visits[0].cycle, bits]),
      sent.flits.map(({ cycle, bits }) => [cycle, bits]),
    );
  });

  it('has packets wait for one source, and for one output', () => {
    assert.deepEqual(studyOf([packet(0, 1, 0), packet(0, 3, 0)]).runs[0].latencies, [8, 11]);
    assert.deepEqual(
      studyOf([packet(3, 4, 0), packet(5, 4, 0)]).runs[0].latencies.toSorted((a, b) => a - b),
      [8, 11],
    );
  });

  for (const [routing, path] of [
    ['xy', ['R0 -> R1', 'R1 -> R2', 'R2 -> R5', 'R5 -> R8']],
    ['yx', ['R0 -> R3', 'R3 -> R6', 'R6 -> R7', 'R7 -> R8']],
  ]) {
    it(`goes from corner to corner by the links of ${routing}`, () => {
      for (const { links } of studyOf([packet(0, 8, 0)], { routing }).runs) {
        assert.deepEqual(
          links.filter(({ flits }) => flits > 0),
          [...path, 'PE0 -> R0', 'R8 -> PE8'].map((name) => ({ name, flits: 3 })),
        );
      }
    });
  }

  it('logs the same lines in both modes with sigma 0, and the same again for a seed', () => {
    const modes = (changes) =>
      logOf(studyOf(crowd, changes))
        .trimEnd()
        .split(/\n\nPV. .*\n/)
        .slice(1);
    const [nominal, varied] = modes({ sigma: 0 });
    assert.equal(varied, nominal);
    assert.deepEqual(modes({ seed: 5 }), modes({ seed: 5 }));
    assert.notEqual(modes({ seed: 5 })[1], modes({ seed: 6 })[1]);
  });

  it('draws delays with the nominal mean and a sigma of 10%, none past 3 sigma', () => {
    const { mean, sigma, furthest } = drawStatistics(10_000);
    assert.ok(Math.abs(mean - 1) <= 0.005 && Math.abs(sigma - 0.1) <= 0.005, `${mean}, ${sigma}`);
    assert.ok(furthest <= 0.3 && furthest > 0.28);
  });

  it('marks an element exactly when its drawn delay exceeds the period', () => {
    for (let seed = 1; seed <= 5; seed++) {
      const delays = Array(9).fill([3.8, 3.9, 4]);
      const study = studyOf(crowd, { seed, delays });
      const rows = reportOf(study, yieldsOf(study, 1), 1).matchAll(/R(\d) +(buffer|SA|XBAR) .*/g);
      for (const [row, router, name] of rows) {
        const delay = study.runs[1].delays[router][['buffer', 'SA', 'XBAR'].indexOf(name)];
        assert.equal(row.endsWith('misses edge'), delay > 4, row);
      }
    }
  });

  it('holds a flit for a second cycle in each slow element, and raises a violation there', () => {
    for (let seed = 1; seed <= 8; seed++) {
      const text = `topology mesh { size = 3x1 }\nrouter timed { sigma = 10% }\nsend 0 -> 2 { packet = 1 }`;
      const simulation = simulationOf(text, { seed });
      const violations = record(simulation, timingViolation);
      const slow = drawDelays(designsOf(simulation.model), seed).flatMap((delays, router) =>
        delays.flatMap((delay, element) => (delay > 1 ? [[router, element, delay]] : [])),
      );
      const { latency, metrics } = simulation.result();
      assert.deepEqual(
        violations.map(({ router, details }) => [router, ...details]),
        slow,
      );
      assert.deepEqual(
        [latency.packet.max, metrics.timing_met],
        [2 + 9 + slow.length, Number(slow.length === 0)],
      );
    }
  });

  it('yields as the closed form says', () => {
    const designs = designsOf(modelOf(mesh('sigma = 10%')));
    // Only the nine crossbars can be slow. From a table of the normal distribution: 0.84134 at 1, 0.99865 at 3.
    const expected = [0.5 ** 9, ((0.84134 - 0.00135) / 0.9973) ** 9];
    sampledYields(designs, [4, 4.4], 1, 10_000).forEach((sampled, index) => {
      const chance = expected[index];
      assert.ok(Math.abs(expectedYield(designs, [4, 4.4][index]) - chance) < 1e-4 * chance);
      assert.ok(Math.abs(sampled - chance) <= 3 * Math.sqrt((chance * (1 - chance)) / 10_000), `${sampled}`);
    });
  });

  it("takes its period from the slowest element of any router, or from the network's clock", () => {
    const send = 'send 0 -> 1\n';
    assert.equal(resultOf(`${mesh('')}router at 4 { buffer_time = 7 ns }\n${send}`).metrics.clock_period, 7);
    assert.equal(resultOf(`${mesh('')}network { clock = 200 MHz }\n${send}`).metrics.clock_period, 5);
    const [{ code, message }] = diagnosticsOf(`${mesh('')}network { clock = 300 MHz }`);
    assert.deepEqual([code, message.includes('crossbar')], ['incompatible', true]);
  });

  it('meets what its samples expect', () => {
    for (const name of ['nominal', 'varied']) assert.ok(runSample(`process-variation/${name}.noc`).success);
  });
});

const timed = (at) =>
  block(`router timed ${at}`, { depth: int(1, 5), sigma: pick(0.1, 0.3), buffer_time: pick('0.9 ns') });
sharedProperties(
  'networks of timed routers',
  meshesOf(
    timed(''),
    timed('at 1'),
    pick('', 'router virtual_channel at 2'),
    pick('', 'link credit { latency = 2 }'),
  ),
  { runs: 4 },
);
