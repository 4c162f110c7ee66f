import assert from 'node:assert/strict';
import { peak, runCard } from '../../reproduce/smartnic-crosspoint.ts';
import { within } from '../../reproduce/study.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';

describe('a network card with crosspoint queues, against the published results', function () {
  this.timeout(0);

  it('peaks at 91.1 Gbit/s with 5.9% loss under uniform orders, and loses nothing at 70% load', () => {
    const outcomes = [0.9, 1].map((load) => runCard('uniform', load));
    const [throughput, { loss }] = [peak(outcomes), outcomes[1]];
    assert.ok(within(throughput, 91.1, 0.03), `${throughput}`);
    assert.ok(Math.abs(loss - 5.9) <= 2, `${loss}`);
    assert.ok(runCard('uniform', 0.7).loss < 0.1);
  });

  it('peaks at 51.1 Gbit/s under bit complement, with the published losses', () => {
    for (const [load, published] of [
      [0.6, 8.4],
      [0.7, 14.5],
    ]) {
      const { throughput, loss } = runCard('bit-complement', load);
      assert.ok(within(throughput, 51.1, 0.03), `${throughput}`);
      assert.ok(Math.abs(loss - published) <= 2, `${loss}`);
    }
  });
});

const router = (depth) =>
  block(
    'router crosspoint',
    { depth, router_delay: int(1, 5), arbiter: pick('round_robin', 'matrix', 'age') },
    ['depth'],
  );
const chain = (more) =>
  pick(
    '',
    `traffic chain at 0 { rate = 0.3 flits/cycle; through = [[1, 2, 3], [2]]; shuffle = true; batch = 9; ${more} }`,
  );
sharedProperties(
  'networks with crosspoint queues',
  meshesOf(
    router(int(4, 30)),
    pick('', 'routing o1turn', 'routing shortest { ties = any; selection = shortest_queue }'),
    chain('cut_through = true'),
  ),
  { intact: false },
);
sharedProperties(
  'networks with roomy crosspoint queues among other routers',
  meshesOf(
    router(pick(4000)),
    pick('router wormhole at 1', 'router virtual_channel at 1..2', 'link credit'),
    chain('engine_delay = 7'),
  ),
);
