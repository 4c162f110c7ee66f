import assert from 'node:assert/strict';
import fc from 'fast-check';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { modelOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, resultOf } from '../support/simulate.ts';

const row = (settings) =>
  `topology mesh { size = 6x1 }\nrouter combined_allocation { depth = 8; ${settings} }\n`;

describe('a router with one allocation', () => {
  for (const [settings, head] of [
    ['router_delay = 0', 6],
    ['router_delay = 2', 6 * 3],
    ['router_delay = 2; bypass = true', 2 * 3 + 4 * 2],
  ]) {
    it(`takes a head through six routers and their links in ${head} cycles with ${settings}`, () => {
      const text = `${row(settings)}send 0 -> 5 { packet = 4 }`;
      assert.equal(deliveriesOf(text)[0].latency, 2 + head + 3);
      assert.equal(boundsOf(modelOf(text)).zeroLoadLatency, 2 + head + 3);
    });
  }

  it('reuses a VC at once, so that one carries a flit in every cycle', () => {
    const { links } = resultOf(`${row('vcs = 1; router_delay = 0')}
      flow 0 -> 5 { rate = 1 packets/cycle; packet = 1 }\nrun { warmup = 50; measure = 100 }`);
    assert.equal(links.find(({ from, to }) => from === 2 && to === 3).utilization, 1);
  });

  it('gives no bypass to a flit that has a rival', () => {
    const latency = (cycle) =>
      deliveriesOf(
        `${row('router_delay = 2; bypass = true')}send 0 -> 2 { packet = 1 }\nsend 1 -> 2 { packet = 1; cycle = ${cycle} }`,
      ).find(({ src }) => src === 0).latency;
    assert.deepEqual([latency(20), latency(3)], [2 + 3 + 2 + 3, 2 + 3 + 3 + 3]);
  });
});

sharedProperties(
  'networks of routers with one allocation',
  meshesOf(
    block('router combined_allocation', {
      vcs: int(2, 3),
      depth: int(1, 6),
      router_delay: int(0, 3),
      bypass: fc.boolean(),
      arbiter: pick('matrix', 'age'),
    }),
    pick('', 'routing minimal_adaptive', 'routing o1turn', 'router wormhole at 1'),
    pick('', 'link { width = 64 }', 'link handshake'),
  ),
  { runs: 4 },
);
