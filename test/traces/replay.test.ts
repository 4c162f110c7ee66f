import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { diagnosticsOf } from '../support/model.ts';
import { deliveriesOf, resultOf, simulationOf } from '../support/simulate.ts';
import { netraceOf, replaying } from './files.ts';

const timings = (text) =>
  deliveriesOf(text).map(({ createdAt, src, dst, size, latency }) => [createdAt, src, dst, size, latency]);

/** A lone packet of so many flits through so many routers. */
const lone = (routers, flits) => 5 * routers + flits + 1;

/** Goes back to the middle of the run, in the same simulation and in a new one. */
function assertTimeTravels(text, cycle) {
  const simulation = simulationOf(text);
  simulation.runUntil(cycle);
  const snapshot = simulation.save();
  const result = simulation.result();
  assert.ok(result.cycles > 2 * cycle);
  for (const again of [simulation, simulationOf(text)]) {
    again.restore(snapshot);
    assert.deepEqual(again.result(), result);
  }
}

describe('traffic trace', () => {
  it('creates each packet in its cycle, however late', () => {
    assert.deepEqual(timings(replaying('trace', '1000000000000,0,15,2\n7,1,2,3\n100,5,5,1')), [
      [7, 1, 2, 3, lone(2, 3)],
      [100, 5, 5, 1, lone(1, 1)],
      [1e12, 0, 15, 2, lone(7, 2)],
    ]);
  });

  it('equals the same packets written as `send`, under contention', () => {
    const packets = Array.from({ length: 16 }, (_, src) => [src % 3, src, (src * src) % 5, 1 + (src % 6)]);
    const sends = packets.map(
      ([cycle, src, dst, size]) => `send ${src} -> ${dst} { cycle = ${cycle}; packet = ${size} }`,
    );
    assert.deepEqual(
      timings(replaying('trace', packets.join('\n'))),
      timings(`topology mesh { size = 4x4 }\n${sends.join('\n')}`),
    );
  });

  it('converts sizes and times', () => {
    const first = (content, settings?) => timings(replaying('trace', content, settings))[0];
    assert.equal(first('cycle,src,dst,bytes\n0,0,1,72')[3], 5);
    assert.equal(first('cycle src dst size (bits)\n0 0 1 129')[3], 2);
    assert.equal(first('0,0,1,32', 'size_unit = bytes')[3], 2);
    assert.equal(first('0,0,1', 'packet = 7')[3], 7);
    assert.equal(first('100,0,1', 'speedup = 4')[0], 25);
  });

  it('replays only the nodes after `at`', () => {
    const text = replaying('trace', '0,0,1\n0,2,3\n0,4,5').replace('trace {', 'trace at 2 {');
    assert.deepEqual(timings(text), [[0, 2, 3, 4, lone(2, 4)]]);
  });

  const burst = (packets) =>
    Array.from({ length: packets }, (_, i) => `${i >> 6},${i % 16},${(i * 7) % 13},2`).join('\n');

  it('goes back in time', () => assertTimeTravels(replaying('trace', burst(3000)), 100));

  it('keeps no queue under overload', () => {
    const [few, many] = [2000, 20_000].map((packets) => {
      const simulation = simulationOf(replaying('trace', burst(packets), 'speedup = 1000'));
      simulation.runUntil(100);
      assert.equal(simulation.statistics.total('created'), packets);
      return simulation.save().bytes;
    });
    assert.equal(many, few);
  });

  it('runs the sample', () => {
    const path = 'samples/traces/stencil.noc';
    assert.equal(resultOf(readFileSync(path, 'utf8'), { path }).verdict, 'completed');
  });
});

describe('traffic netrace', () => {
  const exchange = [
    { cycle: 0, src: 0, dst: 3, dependents: [2] },
    { cycle: 1, src: 7, dst: 3, dependents: [2, 4] },
    { cycle: 5, src: 3, dst: 0, type: 2 },
    { cycle: 6, src: 3, dst: 2 },
    { cycle: 500, src: 3, dst: 7, dependents: [99] },
  ];
  const created = (content, settings?) =>
    timings(replaying('netrace', content, settings))
      .map((it) => it.slice(0, 4))
      .sort((a, b) => a[0] - b[0]);

  it('holds a packet until the last that it depends on has arrived, and lets others pass', () => {
    const content = gzipSync(netraceOf(exchange));
    assert.deepEqual(created(content), [
      [0, 0, 3, 1],
      [1, 7, 3, 1],
      [6, 3, 2, 1],
      [lone(4, 1), 3, 0, 5],
      [500, 3, 7, 1],
    ]);
    assert.deepEqual(resultOf(replaying('netrace', content)).metrics, {
      delayed_packets: 1,
      dependency_cycles: lone(4, 1) - 5,
    });
  });

  it('can ignore dependencies', () => {
    assert.deepEqual(
      created(netraceOf(exchange), 'dependencies = false').map(([cycle]) => cycle),
      [0, 1, 5, 6, 500],
    );
  });

  it('replays chosen regions, from cycle 0 and free of the earlier ones', () => {
    const content = netraceOf(exchange, [
      [4, 2],
      [0, 0],
      [96, 2],
      [400, 1],
    ]);
    assert.deepEqual(created(content, 'regions = 1..2'), [
      [1, 3, 0, 5],
      [2, 3, 2, 1],
    ]);
    assert.deepEqual(created(content, 'regions = 3'), [[400, 3, 7, 1]]);
    assert.deepEqual(created(content, 'regions = 1'), []);
  });

  it('creates each packet of any trace at the later of its cycle and its last dependency', () => {
    const step = fc.tuple(fc.nat(6), fc.uniqueArray(fc.integer({ min: 1, max: 6 }), { maxLength: 3 }));
    const property = fc.property(fc.array(step, { minLength: 1, maxLength: 60, size: 'max' }), (steps) => {
      let cycle = 0;
      // No two packets have the same ends.
      const packets = steps.map(([gap, ahead], id) => ({
        cycle: (cycle += gap),
        src: id % 16,
        dst: id >> 4,
        dependents: ahead.map((places) => id + places),
      }));
      const seen = new Map(
        deliveriesOf(replaying('netrace', netraceOf(packets))).map((it) => [it.src + 16 * it.dst, it]),
      );
      packets.forEach(({ cycle }, id) => {
        const arrivals = packets.flatMap(({ dependents }, other) =>
          dependents.includes(id) ? seen.get(other).deliveredAt : [],
        );
        assert.equal(seen.get(id).createdAt, Math.max(cycle, ...arrivals));
      });
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('goes back in time', () => {
    const chains = Array.from({ length: 2000 }, (_, id) => ({
      cycle: id >> 2,
      src: id % 16,
      dst: (id * 5) % 11,
      dependents: [id + 30, id + 41],
    }));
    assertTimeTravels(replaying('netrace', netraceOf(chains)), 200);
  });

  const faults = [
    ['0,1,2,3\n', /not a Netrace file/],
    ['', /too short/],
    [netraceOf(exchange).subarray(0, -3), /breaks off after 4 of its 5 packets/],
    [netraceOf([{ cycle: 0, src: 0, dst: 1, type: 9 }]), /packet 0 has the unknown type 9/],
    [
      netraceOf([
        { cycle: 5, src: 0, dst: 1 },
        { cycle: 4, src: 0, dst: 1 },
      ]),
      /packet 1 goes back/,
    ],
    [netraceOf([{ cycle: 0, src: 0, dst: 1, dependents: [0] }]), /which is not after it/],
    [netraceOf([{ cycle: 0, src: 0, dst: 63 }]), /Packet 0 of .* names node 63/],
    [netraceOf(exchange), /has only region 0/, 'regions = 1'],
  ];
  for (const [content, message, settings] of faults) {
    it(`says ${message}`, () =>
      assert.match(diagnosticsOf(replaying('netrace', content, settings))[0].message, message));
  }
});
