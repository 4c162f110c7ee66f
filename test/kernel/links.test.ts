import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { diagnosticsOf } from '../support/model.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const line = 'topology mesh { size = 3x1 }\n';
const routers = ['virtual_channel { vcs = 1; depth = 16 }', 'wormhole { depth = 16 }'];

/** Flits a cycle of one endless packet stream. */
function streamRate(network) {
  const text = `${line}${network}\nflow 0 -> 2 { rate = 1 packets/cycle; packet = 5000 }\nrun { warmup = 200; measure = 840 }`;
  return Math.round(resultOf(text).throughput.accepted * 3 * 840) / 840;
}

describe('a link', () => {
  for (const [link, rate] of [
    ['credit', 1],
    ['on_off', 1],
    ['handshake', 1 / 2],
    ['handshake { latency = 2 }', 1 / 4],
    ['{ width = 32 bits }', 1 / 4],
    ['{ clock = 750 MHz }', 3 / 4],
    ['{ width = 64 bits; clock = 500 MHz }', 1 / 4],
  ]) {
    it(`${link} carries ${rate} flits a cycle`, () => {
      for (const router of routers) assert.equal(streamRate(`router ${router}\nlink ${link}`), rate);
    });
  }

  it('carries depth / round trip where credits are slow', () => {
    assert.equal(streamRate('router { vcs = 1; depth = 4 }\nlink { credit_latency = 4 }'), 4 / 8);
  });

  it('that is narrow delays a flit until its last piece has come', () => {
    const [{ latency }] = deliveriesOf(`${line}link { width = 32 bits }\nsend 0 -> 2 { packet = 1 }`);
    assert.equal(latency, 5 * 3 + 2 + 2 * 3);
  });

  it('with on/off control fills a blocked buffer to the last slot, and no further', () => {
    for (const router of routers) {
      const simulation = simulationOf(`${line}router ${router}\nlink on_off { latency = 3 }
        send 1 -> 2 { packet = 100 }\nsend 0 -> 2 { packet = 100; cycle = 5 }
        never flit.arrive when router(1,0).in.west.occupancy > 16`);
      const full = record(simulation, CoreEvents.bufferFull);
      assert.equal(simulation.result().verdict, 'completed');
      assert.ok(full.some(({ router, link }) => router === 1 && link >= 0));
    }
  });

  it('with on/off control deadlocks as any other', () => {
    const sends = [0, 1, 2, 3, 4].map((i) => `send ${i} -> ${(i + 2) % 5} { packet = 40 }`).join('\n');
    const text = `topology ring { size = 5 }\nrouter wormhole { depth = 6 }\nlink on_off\nrouting shortest\n${sends}`;
    assert.equal(resultOf(text).deadlock.channels.length, 5);
  });

  it('is refused where it could lose flits', () => {
    for (const network of [
      'router { depth = 3 }\nlink on_off',
      'link none',
      'router { output_speedup = 2; depth = 9 }\nlink on_off',
    ]) {
      assert.deepEqual(
        diagnosticsOf(line + network).map(({ code }) => code),
        ['incompatible'],
        network,
      );
    }
  });
});
