import assert from 'node:assert/strict';
import { simulateSample } from '../../reproduce/study.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf } from '../support/simulate.ts';

const network = (size, settings) =>
  `topology mesh { size = ${size} }\nrouter wormhole { arbiter = matrix; turnaround = 1; ${settings} }\nlink credit\n`;

describe('trunks of channels', () => {
  it('take 2H + L - 1 cycles from the first FIFO to the sink, however wide', () => {
    for (const channels of [1, 2, 4]) {
      const [{ latency }] = deliveriesOf(
        `${network('4x4', `channels = ${channels}`)}send 0 -> 15 { packet = 9 }`,
      );
      // The head enters the first FIFO in cycle 2.
      assert.equal(latency - 2, 2 * 7 + 9 - 1);
    }
  });

  for (const [depth, packet, rate] of [
    [4, 5000, 1],
    [2, 5000, 1 / 2],
    [4, 5, 5 / 6],
  ]) {
    it(`stream ${packet}-flit packets through a depth of ${depth} at ${rate.toFixed(2)} flits a cycle`, () => {
      const { throughput } = resultOf(`${network('3x1', `depth = ${depth}`)}
        flow 0 -> 2 { rate = 1 packets/cycle; packet = ${packet} }\nrun { warmup = 100; measure = 600 }`);
      assert.equal(Math.round(throughput.accepted * 3 * 600), 600 * rate);
    });
  }

  it('carry as many packets side by side as they have channels, and hold up one more until a tail passes', () => {
    const simulation = simulateSample('link-aggregation/side-by-side.noc');
    const grants = record(simulation, CoreEvents.switchGrant);
    simulation.result();
    const [first, second, third] = [0, 1, 2].map((id) =>
      grants.filter(({ router, packet }) => router === 2 && packet.id === id).map(({ cycle }) => cycle),
    );
    for (const cycles of [first, second, third]) assert.equal(cycles.at(-1) - cycles[0], 39);
    assert.ok(second[0] < first.at(-1));
    assert.equal(third[0], first.at(-1) + 2);
  });
});

const trunks = (at) =>
  block(`router wormhole ${at}`, { channels: int(1, 4), depth: int(1, 5), turnaround: int(0, 2) }, [
    'channels',
  ]);
sharedProperties(
  'networks of trunks',
  meshesOf(trunks(''), trunks('at 1'), pick('', 'router virtual_channel at 2'), pick('', 'link credit')),
);
