import assert from 'node:assert/strict';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { explainLatencies } from '../../simulator/explain/latency.ts';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, resultOf, simulationOf } from '../support/simulate.ts';

const LINE = 'topology mesh { size = 4x1 }\nnetwork { clock = 1.5 GHz }\n';

describe('a clock domain', () => {
  const busy = (clock, more) => `topology mesh { size = 3x3 }
    network { clock = 1.2 GHz }
    router { vcs = 2; depth = 3; clock = ${clock} MHz }
    ${more}
    ${[0, 1, 2, 3, 5, 6, 7].map((src) => `send ${src} -> ${src % 2 === 0 ? 4 : 8} { packet = ${2 + src} }`).join('\n')}`;

  for (const more of [
    '',
    'link { latency = 4; width = 64 bits }',
    'router at 0..8 { speculative = true; credit_delay = 2 }',
  ]) {
    it(`runs as the base clock would, edge for edge, with ${more || 'the defaults'}`, () => {
      const times = (clock) =>
        deliveriesOf(busy(clock, more)).map(({ id, deliveredAt }) => [id, deliveredAt]);
      const fast = times(1200);
      for (const clock of [1100, 1000, 800, 600, 350]) {
        const slow = fast.map(([id, edge]) => [id, Math.ceil((edge * 1200) / clock)]);
        assert.deepEqual(times(clock), slow, `${clock} MHz`);
      }
    });
  }

  it('takes a flit from another at its next edge', () => {
    // The head reaches router 1 in cycle 7 and waits for the edge in cycle 9. Five of its cycles are 15 of the base.
    const simulation = simulationOf(`${LINE}router at 1 { clock = 500 MHz }\nsend 0 -> 3 { packet = 1 }`);
    const splits = [];
    explainLatencies(simulation, ({ latency, contention }) => splits.push([latency, contention]));
    simulation.result();
    assert.deepEqual(splits, [[9 + 15 + 2 * 5, 0]]);
  });

  for (const [where, router] of [
    ['source', 0],
    ['way', 2],
    ['destination', 3],
  ]) {
    it(`holds a flow to its own rate, at the flow's ${where}`, () => {
      const text = `${LINE}router { depth = 8 }\nrouter at ${router} { clock = 1 GHz }
        flow 0 -> 3 { rate = 1 flits/cycle }\nrun { warmup = 100; measure = 600 }`;
      assert.ok(Math.abs(4 * resultOf(text).throughput.accepted - 2 / 3) < 0.01);
      assert.ok(Math.abs(4 * boundsOf(modelOf(text)).loadBound - 2 / 3) < 1e-9);
    });
  }

  for (const [text, message] of [
    ['router { clock = 2 GHz }', /faster than the base clock of 1,500 MHz/],
    ['router { clock = 1 Hz }', /would take over/],
    ['router { clock = 1 GHz; vc_delay = 2 }', /`vc_delay` works only on the base clock/],
    ['router { clock = 1 GHz }\nrouter wormhole at 0', /Make it a `credit` link/],
  ]) {
    it(`is refused with ${message}`, () => assert.match(diagnosticsOf(LINE + text)[0].message, message));
  }
});

sharedProperties(
  'networks with clock domains',
  meshesOf(
    pick(
      'router at [0, 3] { clock = 700 MHz }',
      'router { clock = 500 MHz }\nrouter at 1 { clock = 900 MHz }',
    ),
    pick('', 'link { width = 64 }', 'link { clock = 300 MHz }', 'link credit\nrouter wormhole at 2'),
  ),
  { runs: 3 },
);
