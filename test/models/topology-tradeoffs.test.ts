import assert from 'node:assert/strict';
import { simulateSample } from '../../reproduce/study.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { burstStart } from '../../simulator/traffic/processes.ts';
import { Session } from '../debugger/engine.ts';
import { modelOf } from '../support/model.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const ROUTER = 'router output_buffered { depth = 3; output_depth = 2 }\n';

function createdBy(text) {
  const simulation = simulationOf(text);
  const events = record(simulation, CoreEvents.packetCreate);
  simulation.result();
  return events.map(({ packet }) => packet);
}

describe('a router with output buffers', () => {
  it('takes three cycles a switch and one a link, and streams a lone packet at full rate', () => {
    const text = `topology mesh { size = 4x4 }\n${ROUTER}send 0 -> 15 { packet = 64 }`;
    assert.equal(deliveriesOf(text)[0].latency, 2 + 4 * 7 + 63);
    assert.equal(boundsOf(modelOf(text)).zeroLoadLatency, 2 + 4 * 7 + 63);
  });

  it('holds as many flits as its buffers have slots while its link is down', () => {
    const simulation = simulationOf(
      `topology mesh { size = 2x1 }\n${ROUTER}fault link 0 -> 1 { cycle = 3; duration = 99 }\nsend 0 -> 1 { packet = 9 }`,
    );
    simulation.runUntil(50);
    const busy = simulation.bankOf[0].queues(0).filter(({ occupancy }) => occupancy > 0);
    assert.deepEqual(
      busy.map((it) => [it.name, it.occupancy, it.wait().reason]),
      [
        ['local vc0', 3, 'credit'],
        ['output east vc0', 2, 'fault'],
      ],
    );
  });

  it('shares a link flit by flit between two packets', () => {
    const simulation = simulationOf(
      `topology mesh { size = 3x1 }\n${ROUTER}send 0 -> 2 { packet = 20 }\nsend 1 -> 2 { packet = 20; cycle = 4 }`,
    );
    const ejected = record(simulation, CoreEvents.flitEject);
    simulation.result();
    const sources = ejected.map(({ packet }) => packet.src);
    assert.ok(sources.every((src, index) => src !== sources[index - 1]));
  });

  it('can serve first come, first served, and stops on a flit that has waited long', () => {
    // A long packet holds the way out of the middle router. The others reach it 10 cycles apart, the oldest last.
    const text = (arbiter) => `topology mesh { size = 3x3 }
      router output_buffered { vcs = 1; arbiter = ${arbiter} }\nlink 3 -> 4 { latency = 30 }
      send 1 -> 4 { packet = 60 }\nsend 3 -> 4 { cycle = 1 }\nsend 7 -> 4 { cycle = 10 }\nsend 5 -> 4 { cycle = 20 }`;
    const order = (arbiter) => deliveriesOf(text(arbiter)).map(({ src }) => src);
    assert.deepEqual(order('first_come'), [1, 7, 5, 3]);
    assert.deepEqual(order('age'), [1, 3, 7, 5]);
    const session = new Session(text('matrix')).breakOn('flit.wait when event.waited > 25');
    assert.deepEqual([session.do('continue').cycle, session.say('packet.src')], [10 + 2 + 4 + 26, '7']);
  });

  it('shows the switches that a packet spans', () => {
    // The head reaches a switch every four cycles from cycle 2, and the eighth flit the first in cycle 9.
    const session = new Session(`topology mesh { size = 5x1 }\n${ROUTER}send 0 -> 4 { packet = 8 }`);
    session.do('goto', 10);
    assert.equal(session.say('packet(0).where'), 'in (2,0), (1,0), (0,0)');
    session.do('goto', 14);
    assert.equal(session.say('packet(0).where'), 'in (3,0), (2,0), (1,0)');
  });

  it('deadlocks on a ring without datelines, through its output buffers', () => {
    const sends = [0, 1, 2, 3, 4]
      .map((node) => `send ${node} -> ${(node + 2) % 5} { packet = 30 }`)
      .join('\n');
    const { verdict, deadlock } = resultOf(
      `topology ring { size = 5 }\nrouting shortest\nrouter output_buffered { vcs = 1 }\n${sends}`,
    );
    assert.deepEqual([verdict, deadlock.packets], ['deadlocked', 5]);
    assert.ok(deadlock.channels.some(({ name }) => name.includes('output clockwise')));
  });
});

describe('the compared topologies', () => {
  it('have the published structure', () => {
    const octagon = modelOf('topology spidergon { size = 8 }\ntraffic uniform { rate = 0.1 flits/cycle }');
    assert.equal(octagon.topology.links.length, 2 * 12);
    assert.ok(Math.abs(boundsOf(octagon).hops - 11 / 7) < 1e-9);
    const sends = [1, 2, 3, 4, 5, 6, 7].map((node) => `send 0 -> ${node}`).join('\n');
    assert.equal(
      Math.max(...deliveriesOf(`topology spidergon { size = 8 }\n${sends}`).map(({ hops }) => hops)),
      2,
    );
    // 128, 64 and 32 connections of two links, of 2.5, 5 and 10 mm.
    assert.deepEqual(simulateSample('topology-tradeoffs/butterfly-fat-tree.noc').metrics(), {
      routers: 120,
      wire_length: 2 * (128 * 2.5 + 64 * 5 + 32 * 10),
      area: 120 * 0.24 + 256 * 0.8112,
    });
  });

  it("show the utilisation of a tree's levels", () => {
    // Of the 8 links up from the lower level one is half busy, and likewise of the 8 down to it.
    const session =
      new Session(`topology fat_tree { levels = 2; parents = 2 }\nrouting nca { climb = by_destination }
      flow 0 -> 15 { rate = 0.5 flits/cycle; packet = 1; process = periodic }\nrun { warmup = 50; measure = 100 }`);
    session.do('continue');
    const shares = [
      '(3,1).level_utilization_up',
      '(0,0).level_utilization_down',
      '(0,1).level_utilization_down',
    ].map((it) => session.say(`router${it}`));
    assert.deepEqual(shares, ['0.0625', '0.0625', 'null']);
  });

  it('have an area that adds up over meters', () => {
    const { metrics } = resultOf(
      'topology mesh { size = 2x2 }\nnetwork { pitch = 3 mm }\nmeter area { port = 1 mm2; wire = 10 mm2 }\nmeter area at 0 { router = 1000 mm2 }',
    );
    assert.deepEqual([metrics.area, metrics.wire_length], [12 + 10 * 24 + 1000, 24]);
  });
});

describe('clustered traffic', () => {
  const cases = [
    ['mesh { size = 4x4 }', 5, '', [1, 4, 6, 9]],
    ['mesh { size = 4x4 }', 0, '', [1, 4]],
    ['fat_tree { levels = 2 }', 5, '', [4, 6, 7]],
    ['spidergon { size = 4x4 }', 9, 'cluster = row', [8, 10, 11]],
  ];
  for (const [topology, src, setting, cluster] of cases) {
    it(`keeps its share in the cluster of node ${src} of ${topology}`, () => {
      const packets = createdBy(
        `topology ${topology}\ntraffic clustered at ${src} { rate = 1 flit/cycle; packet = 1; share = 60%; ${setting} }\nrun { warmup = 0; measure = 1500; drain = 0 }`,
      );
      const inside = packets.filter(({ dst }) => cluster.includes(dst)).length / packets.length;
      assert.ok(Math.abs(inside - 0.6) < 4 * Math.sqrt(0.24 / packets.length), `${inside}`);
      assert.deepEqual(new Set([src, ...packets.map(({ dst }) => dst)]).size, 16);
      assert.ok(packets.every(({ dst }) => dst !== src));
    });
  }
});

describe('self-similar injection', () => {
  it('is saturated only where its mean rate is more than the network carries', () => {
    // The link carries half a flit a cycle, and a burst offers one.
    const outcome = (rate, seed) =>
      resultOf(`topology mesh { size = 2x1 }\nlink { width = 64 bits }
        flow 0 -> 1 { rate = ${rate} flits/cycle; packet = 1; process = self_similar; streams = 1
          burst_duration = ${3000 * rate}; pause_duration = ${3000 * (1 - rate)} }
        run { warmup = 0; measure = 400; seed = ${seed} }`);
    const inBurst = (rate) =>
      [1, 2, 3, 4, 5, 6, 7, 8]
        .map((seed) => outcome(rate, seed))
        .filter(({ throughput }) => throughput.offered === 0.5)
        .map(({ verdict }) => verdict);
    assert.deepEqual([...new Set(inBurst(0.4))], ['completed']);
    assert.deepEqual([...new Set(inBurst(0.8))], ['saturated']);
  });

  it('shows whether a source is in a burst now, which a lone stream at full rate is whenever it creates a packet', () => {
    const text = `topology mesh { size = 2x1 }\nflow 0 -> 1 { rate = 0.2 flits/cycle; packet = 1; process = self_similar; streams = 1
      burst_duration = 4; pause_duration = 16 }\nrun { warmup = 0; measure = 200 }`;
    const session = new Session(text);
    const bursting = [...Array(200).keys()].filter((cycle) => {
      session.do('goto', cycle);
      return session.say('node(0).sources[0].bursting') === '1';
    });
    const created = createdBy(text).map(({ createdAt }) => createdAt);
    assert.ok(bursting.length > 0);
    assert.deepEqual(
      bursting,
      created.filter((cycle) => cycle < 200),
    );
  });

  it('announces bursts, which a lone stream at full rate shows as runs of packets', () => {
    const simulation = simulationOf(
      'topology mesh { size = 2x1 }\nflow 0 -> 1 { rate = 0.2 flits/cycle; packet = 1; process = self_similar; streams = 1 }\nrun { warmup = 0; measure = 3000 }',
    );
    const [bursts, created] = [burstStart, CoreEvents.packetCreate].map((type) => record(simulation, type));
    simulation.result();
    const cycles = new Set(created.map(({ cycle }) => cycle));
    assert.ok(bursts.length > 1);
    assert.deepEqual(
      bursts.map(({ cycle }) => cycle),
      [...cycles].filter((cycle) => !cycles.has(cycle - 1)),
    );
  });
});
