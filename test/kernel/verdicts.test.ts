import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const within = (value, expected, tolerance) =>
  assert.ok(
    Math.abs(value / expected - 1) <= tolerance,
    `${value} is not within ${tolerance} of ${expected}`,
  );
const mesh = (rate, rest = '') =>
  `topology mesh { size = 8x8 }\ntraffic uniform { rate = ${rate} flits/cycle; self = true }\n${rest}`;
const jam = (size, offset = 0) =>
  Array.from(
    { length: size },
    (_, i) => `send ${offset + i} -> ${offset + ((i + 2) % size)} { packet = 16 }`,
  ).join('\n');
const ring = `topology ring { size = 5 }\nrouter { vcs = 1; depth = 2 }\nrouting shortest\n${jam(5)}\n`;
const lone = 'topology mesh { size = 2x2 }\nsend 0 -> 3\n';

describe('a loaded mesh', () => {
  it("has BookSim's latency of 40.0 cycles at 0.20 flits/cycle", () => {
    const result = resultOf(mesh(0.2));
    assert.equal(result.verdict, 'completed');
    within(result.latency.packet.mean, 40.0, 0.02);
    within(result.throughput.accepted, 0.2, 0.02);
    within(result.hops, 5.25, 0.01);
  });

  it('saturates when overloaded, at a link of the bisection, and is not drained', () => {
    const { verdict, success, cycles, latency, saturation, links } = resultOf(
      mesh(0.7, 'run { measure = 2000 }'),
    );
    assert.deepEqual([verdict, success, cycles, latency.packet.mean], ['saturated', true, 3000, null]);
    const { from, to } = links[saturation.link];
    const middle = (a, b) => a + b === 7 && Math.abs(a - b) === 1;
    assert.ok(middle(from % 8, to % 8) || middle(from >> 3, to >> 3), saturation.bottleneck);
  });

  it('saturates when one node is asked for more than it can take', () => {
    const { saturation } = resultOf(
      'topology mesh { size = 3x1 }\nflow [0, 2] -> 1 { rate = 0.6 flits/cycle }',
    );
    assert.equal(saturation.bottleneck, 'ejection at node (1,0)');
  });

  it('offers two designs the same packets under the same ids', () => {
    const created = (router) => {
      const simulation = simulationOf(
        mesh(0.3, `router ${router}\nrun { warmup = 0; measure = 200; drain = 0 }`),
      );
      const events = record(simulation, CoreEvents.packetCreate);
      const delivered = record(simulation, CoreEvents.packetDeliver);
      simulation.result();
      const offered = new Map(
        events.map(({ packet: { id, src, dst, createdAt } }) => [id, [src, dst, createdAt]]),
      );
      for (const { packet } of delivered)
        assert.deepEqual([packet.src, packet.dst, packet.createdAt], offered.get(packet.id));
      return offered;
    };
    assert.deepEqual(created('wormhole'), created('virtual_channel'));
  });
});

describe('a deadlock', () => {
  it('is named by its cycle of channels', () => {
    const { verdict, success, deadlock } = resultOf(ring);
    assert.deepEqual([verdict, success, deadlock.packets], ['deadlocked', false, 5]);
    const names = deadlock.channels.map(({ name }) => name);
    const start = names.indexOf('0 -> 1 vc0');
    assert.deepEqual(
      [...names.slice(start), ...names.slice(0, start)],
      ['0 -> 1 vc0', '1 -> 2 vc0', '2 -> 3 vc0', '3 -> 4 vc0', '4 -> 0 vc0'],
    );
  });

  it('is found in wormhole routers too', () => {
    assert.equal(resultOf(ring.replace('{ vcs = 1;', 'wormhole {')).deadlock.channels.length, 5);
  });

  it('is found while other traffic flows', () => {
    const text = `topology torus { size = 5x3 }\nrouter { vcs = 1; depth = 2 }\nrouting shortest\n${jam(5)}
      flow 10 -> 11 { rate = 1 packets/cycle; packet = 1 }`;
    const { verdict, cycles, packets } = resultOf(text);
    assert.equal(verdict, 'deadlocked');
    assert.ok(cycles < 100 && packets.delivered > 0);
  });

  it('is a success only where that verdict is expected', () => {
    assert.equal(resultOf(`${ring}expect verdict == deadlocked`).success, true);
    assert.equal(resultOf(`${ring}expect verdict != saturated`).success, false);
    assert.equal(resultOf(`${lone}expect verdict == deadlocked`).verdict, 'failed');
  });
});

describe("the file's own checks", () => {
  it('fail a run on `never`, with the first occasion', () => {
    const { verdict, success, failures } = resultOf(`${lone}never flit.arrive at (1,0)`);
    assert.deepEqual(
      [verdict, success, failures.length, failures[0].cycle, failures[0].place.line],
      ['failed', false, 1, 7, 3],
    );
    assert.match(failures[0].message, /first of 4 times/);
  });

  it('test `expect` on the result', () => {
    assert.equal(resultOf(`${lone}expect latency.packet.mean == 20 cycles`).verdict, 'completed');
    assert.equal(resultOf(`${lone}expect latency.packet.mean < 20 cycles`).verdict, 'failed');
  });

  it('fail an `expect` on null', () => {
    assert.equal(
      resultOf('topology mesh { size = 2x2 }\nexpect latency.packet.mean < 20 cycles').verdict,
      'failed',
    );
  });

  it('count the hits of probes', () => {
    assert.deepEqual(resultOf(`${lone}probe heads = flit.arrive when flit.head`).probes, { heads: 3 });
  });
});

describe('a drain', () => {
  it('ends at its limit, with the packets that it left', () => {
    const { verdict, cycles, stranded } = resultOf(`topology mesh { size = 8x1 }
      flow 0 -> 7 { rate = 1 packets/cycle; packet = 1 }
      run { warmup = 0; measure = 3; drain = 10 }`);
    assert.deepEqual([verdict, cycles, stranded], ['stranded', 13, 3]);
  });
});

describe('a source', () => {
  const order = (sends) => deliveriesOf(`topology mesh { size = 2x1 }\n${sends}`).map(({ id }) => id);

  it('sends the oldest packet first, whichever block made it', () => {
    assert.deepEqual(
      order('send 0 -> 1 { packet = 20 }\nsend 0 -> 1 { cycle = 5 }\nsend 0 -> 1 { cycle = 2 }'),
      [0, 2, 1],
    );
  });

  it('lets a higher priority overtake', () => {
    assert.deepEqual(order('send 0 -> 1 { packet = 20 }\nsend 0 -> 1 { cycle = 5; priority = 1 }'), [1, 0]);
  });
});
