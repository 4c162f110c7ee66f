import assert from 'node:assert/strict';
import { modelOf } from '../support/model.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';
import { assertNear, creationsOf } from './traffic.ts';

function packetsOf(settings, cycles) {
  return creationsOf(`
    topology mesh { size = 2 }
    flow 0 -> 1 { ${settings} }
    run { warmup = 0; measure = ${cycles}; drain = 0 }`);
}

const timesOf = (settings, cycles) => packetsOf(`packet = 1; ${settings}`, cycles).map((it) => it.createdAt);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describe('many `send` lines', () => {
  it('are each asked only a few times whether they end', () => {
    const model = modelOf(`topology mesh { size = 2x2 }\n${'send 0 -> 1 { cycle = 99999 }\n'.repeat(200)}`);
    let asked = 0;
    const part = { ...model.traffic[0].part, finite: () => ++asked > 0 };
    const counted = { ...model, traffic: model.traffic.map((block) => ({ ...block, part })) };
    for (const block of counted.traffic) part.check(block, counted);
    assert.equal(asked, 200);
  });
});

describe('injection processes', () => {
  it('periodic keeps a fractional gap without drifting', () => {
    const times = timesOf('rate = 0.3 packets/cycle; process = periodic', 3001);
    assert.deepEqual(times.slice(0, 7), [0, 3, 6, 10, 13, 16, 20]);
    assert.equal(times[900], 3000);
  });

  it('staggered gives each source its own phase', () => {
    const packets = creationsOf(`
      topology mesh { size = 4x4 }
      traffic uniform { rate = 0.01 packets/cycle; process = staggered; stop = 200 }`);
    const firsts = packets.slice(0, 16);
    assert.ok(new Set(firsts.map((it) => it.createdAt)).size > 8);
    assert.deepEqual(
      packets.slice(16).map((it) => it.createdAt - 100),
      firsts.map((it) => it.createdAt),
    );
  });

  it('on_off has bursts and pauses of the mean lengths', () => {
    // At this rate every cycle of a burst has a packet.
    const times = timesOf(
      'rate = 0.1 packets/cycle; process = on_off; burst_duration = 5; pause_duration = 45',
      100_000,
    );
    const pauses = times
      .slice(1)
      .map((time, i) => time - times[i] - 1)
      .filter((gap) => gap > 0);
    assertNear(mean(pauses), 45, 4);
    assertNear(times.length / pauses.length, 5, 0.4);
  });

  it('on_off keeps the mean rate where bursts are sparse', () => {
    assertNear(timesOf('rate = 0.01 packets/cycle; process = on_off', 500_000).length, 5000, 400);
  });

  it('creates nothing at rate 0', () => {
    for (const process of ['bernoulli', 'periodic', 'staggered', 'on_off']) {
      assert.deepEqual(timesOf(`rate = 0 packets/cycle; process = ${process}`, 100), []);
    }
  });

  it('is active from start to stop, in every period', () => {
    assert.deepEqual(
      timesOf('rate = 1 packets/cycle; start = 2; stop = 4; period = 10', 25),
      [2, 3, 12, 13, 22, 23],
    );
  });

  it('ends the run after a stop, and measures every packet', () => {
    const result = resultOf(`
      topology mesh { size = 2 }
      flow 0 -> 1 { rate = 0.1 packets/cycle; process = periodic; start = 5000; stop = 5030 }`);
    assert.equal(result.packets.delivered, 3);
    assert.equal(result.latency.packet.mean, 5 * 2 + 4 + 1);
  });

  it('draws sizes by weight, and keeps a rate in flits', () => {
    const sizes = packetsOf('rate = 0.3 flits/cycle; packet = [2, 6]; packet_weights = [3, 1]', 40_000).map(
      (it) => it.size,
    );
    assert.deepEqual(new Set(sizes), new Set([2, 6]));
    assertNear(mean(sizes), 3, 0.11);
    assertNear(sizes.length, 4000, 240);
  });

  it('draws every size of a range', () => {
    const sizes = packetsOf('rate = 0.3 flits/cycle; packet = 2..4 flits', 1000).map((it) => it.size);
    assert.deepEqual(new Set(sizes), new Set([2, 3, 4]));
  });

  for (const settings of [
    'process = on_off; burst_duration = 80',
    'process = staggered',
    'reply = 2; writes = 50%; write_packet = 7',
  ]) {
    const text = `
      topology mesh { size = 3x3 }
      traffic hotspot { rate = 1.5 flits/cycle; hotspots = 4; packet = 2..6; ${settings} }
      run { warmup = 0; measure = 600 }`;

    it(`sends from a backlog the very packets that it created: ${settings}`, () => {
      const simulation = simulationOf(text);
      const created = record(simulation, CoreEvents.packetCreate);
      const delivered = record(simulation, CoreEvents.packetDeliver);
      assert.equal(simulation.result().verdict, 'saturated');
      const facts = ({ packet: { id, src, dst, size, kind, createdAt } }) => [
        id,
        src,
        dst,
        size,
        kind,
        createdAt,
      ];
      const byId = new Map(created.map((event) => [event.packet.id, facts(event)]));
      assert.ok(delivered.length > 200);
      for (const event of delivered) assert.deepEqual(facts(event), byId.get(event.packet.id));
    });

    it(`replays from a checkpoint: ${settings}`, () => {
      const simulation = simulationOf(text);
      simulation.runUntil(50);
      const snapshot = simulation.save();
      const result = simulation.result();
      simulation.restore(snapshot);
      assert.deepEqual(simulation.result(), result);
    });
  }
});
