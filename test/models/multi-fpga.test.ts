import assert from 'node:assert/strict';
import fc from 'fast-check';
import { runSample, simulateSample } from '../../reproduce/study.ts';
import { explainLatencies } from '../../simulator/explain/latency.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { MulticastEvents } from '../../simulator/router/multicast/settings.ts';
import { Session } from '../debugger/engine.ts';
import { compilationOf } from '../support/model.ts';
import { block, forTexts, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const mesh = (size, router = '', link = '') =>
  `topology mesh { size = ${size} }\nrouter multicast { ${router} }\nlink credit { ${link} }\n`;
const crossings = ({ links }) => links.reduce((sum, { flits }) => sum + flits, 0);
/** A packet enters its first router two cycles after its creation. */
const INJECTION = 2;

describe('the multicast router', () => {
  it('takes Tr H + Ti (H - 1) cycles across H routers', () => {
    for (const [serdes, cycles] of [
      [0, 21],
      [4, 45],
    ]) {
      const [{ latency }] = deliveriesOf(
        `${mesh('4x4', '', `latency = ${1 + serdes}`)}send 0 -> 15 { packet = 1 }`,
      );
      assert.equal(latency - INJECTION, cycles);
    }
  });

  it('reuses a credit every 4 + Ti + Tc cycles', () => {
    for (const [serdes, credit] of [
      [0, 1],
      [4, 1],
      [4, 4],
    ]) {
      const link = `latency = ${1 + serdes}; credit_latency = ${credit}`;
      const times = deliveriesOf(
        `${mesh('2x1', 'vcs = 1; depth = 1', link)}traffic all_to_all at 0 { values = 5 }`,
      );
      assert.equal(times[4].deliveredAt - times[3].deliveredAt, 4 + serdes + credit);
    }
  });

  it('copies a flit to several outputs in one cycle, and counts it once for each destination', () => {
    const simulation = simulateSample('multi-fpga/tree.noc', { serdes: 0 });
    const [forks, deliveries] = [MulticastEvents.fork, CoreEvents.packetDeliver].map((type) =>
      record(simulation, type),
    );
    const result = simulation.result();
    assert.ok(result.success);
    assert.deepEqual(result.packets, { created: 3, delivered: 3, dropped: 0, inFlight: 0 });
    assert.deepEqual(
      forks.map(({ router, cycle, details: [, unserved] }) => [router, cycle, unserved]),
      [
        [5, 6, 0],
        [5, 6, 0],
      ],
    );
    assert.deepEqual(
      deliveries
        .map(({ node, packet, cycle }) => [node, packet.id, packet.hops, cycle - INJECTION])
        .sort((a, b) => a[0] - b[0]),
      [
        [1, 0, 2, 9],
        [7, 0, 3, 12],
        [13, 0, 3, 12],
      ],
    );
    assert.equal(crossings(result), 1 + 1 + 2 + 2);
  });

  it('serves a free branch while another waits, and says what that one waits for', () => {
    const simulation = simulationOf(`${mesh('3x1', 'vcs = 1; depth = 1')}link 1 -> 2 { latency = 40 }
      send 1 -> 2 { packet = 1 }\nsend 1 -> [0, 2] { cycle = 5 }`);
    const deliveries = record(simulation, CoreEvents.packetDeliver);
    const forks = record(simulation, MulticastEvents.fork);
    simulation.runUntil(20);
    assert.deepEqual(
      forks.map(({ details }) => details[1]),
      [1],
    );
    assert.deepEqual(
      deliveries.map(({ node, cycle }) => [node, cycle]),
      [[0, 5 + INJECTION + 6]],
    );
    const [queue] = simulation.bankOf[1].queues(1).filter(({ occupancy }) => occupancy > 0);
    assert.equal(queue.wait().wants, 'output east');
    assert.equal(queue.flits()[0].packet.dst, 2);
  });

  it('explains the latency of every copy, also when the first arrives before the others have left', () => {
    const simulation = simulationOf(`${mesh('3x1', 'vcs = 1; depth = 1')}link 0 -> 1 { latency = 40 }
      send 0 -> 1 { packet = 1 }\nsend 0 -> [0, 1, 2] { cycle = 5 }`);
    const splits = [];
    explainLatencies(simulation, (split) => splits.push(split), 1);
    simulation.result();
    assert.deepEqual(
      splits.map(({ routers }) => routers.map(({ router }) => router)),
      [[0], [0, 1], [0, 1, 2]],
    );
    for (const it of splits)
      assert.equal(it.sourceQueue + it.pipeline + it.wire + it.serialization + it.contention, it.latency);
  });

  it('streams a longer packet down each branch at its own pace, and frees a slot after the last', () => {
    const simulation = simulationOf(`${mesh('3x1', 'vcs = 1; depth = 4')}link 1 -> 2 { latency = 40 }
      send 1 -> 2 { packet = 4 }\nsend 1 -> [0, 2] { cycle = 10; packet = 4 }`);
    const deliveries = record(simulation, CoreEvents.packetDeliver);
    simulation.runUntil(30);
    assert.deepEqual(
      deliveries.map(({ node, cycle }) => [node, cycle]),
      [[0, 10 + INJECTION + 6 + 3]],
    );
    const [queue] = simulation.bankOf[1].queues(1).filter(({ occupancy }) => occupancy > 0);
    assert.deepEqual([queue.occupancy, queue.wait().wants], [4, 'output east']);
    assert.equal(simulation.result().packets.delivered, 3);
  });

  it('has a table from each source to its outputs', () => {
    const session = new Session(`${mesh('3x2')}traffic all_to_all at [0, 5]`);
    assert.equal(session.say('router(1,0).table'), '(0,0): east south local;  (2,1): local');
    const cells = new Session(`${mesh('2x2')}traffic stencil { tile = 2x2 }`);
    assert.match(
      cells.say('router(1,0).table'),
      /^\(0,0\) value 3: south local; {2}\(1,0\) value 2: west south;/,
    );
  });

  it('counts the packets through a router, and the credits on their way back', () => {
    const session = new Session(
      `${mesh('2x1', '', 'credit_latency = 4')}send 0 -> 1 { packet = 1 }\nsend 1 -> 1 { cycle = 50 }`,
    );
    const returning = [5, 6, 10, 11].map((cycle) => {
      session.say(`goto ${cycle}`);
      return session.say('router(0,0).out.east.vc[0].returning');
    });
    // The second router grants the flit in cycle 6, and its credit is usable 1 + Tc cycles later.
    assert.deepEqual(returning, ['0', '1', '1', '0']);
    assert.equal(session.say('router(1,0).packets'), '1');
  });

  it('stops at a source that its table has no room for', () => {
    const text = (entries) => `${mesh('3x1')}router at 1 { entries = ${entries} }\ntraffic all_to_all`;
    assert.ok(resultOf(text(3)).success);
    const session = new Session(text(2)).breakOn('table.miss');
    session.do('continue');
    assert.deepEqual([session.say('packet.src'), session.say('router.id')], ['2', '1']);
    assert.match(session.say('why 2'), /an entry in the multicast table/);
    assert.match(
      resultOf(text(2)).failures[0].message,
      /router \(1,0\) has no entry for source \(2,0\).* to 3$/,
    );
  });

  it('loses nothing under on/off flow control', () => {
    const { packets } = runSample('multi-fpga/on-off.noc', { 'traffic.values': 10 });
    assert.equal(packets.delivered, 16 * 15 * 10);
  });
});

describe('values for several nodes', () => {
  it('go as unicast through any router, from the next id on', () => {
    const simulation = simulationOf(
      'topology ring { size = 5 }\nsend 2 -> [0, 1, 3, 4] { delivery = unicast }',
    );
    const created = record(simulation, CoreEvents.packetCreate);
    assert.equal(simulation.result().packets.delivered, 4);
    assert.deepEqual(
      created.map(({ packet }) => packet.dst),
      [3, 4, 0, 1],
    );
  });

  for (const [text, reason] of [
    ['topology mesh { size = 2x2 }\nsend 0 -> [1, 2]', /router multicast/],
    [`${mesh('2x2')}send 0 -> [1, 2] { packet = 6 }`, /fit in a buffer.* by 2/],
    [`${mesh('2x2')}routing west_first\ntraffic all_to_all`, /oblivious/],
    [`${mesh('2x2')}traffic all_to_all { steps = 2 }`, /`period`/],
    [`${mesh('2x2')}traffic stencil { tile = 4 }`, /each dimension/],
  ]) {
    it(`are refused with ${reason}`, () => {
      const errors = compilationOf(text).diagnostics.filter(({ severity }) => severity === 'error');
      assert.match(errors[0].message, reason);
    });
  }

  it('leave a tile only from the cells at its edges', () => {
    // Each tile has 9 + 9 edge cells with one other node to tell, and a corner with three.
    const { packets, metrics } = resultOf(
      `${mesh('2x2')}traffic stencil { tile = 10x10; host = 0; steps = 2; period = 1000 }`,
    );
    assert.equal(packets.delivered, 2 * 4 * (9 + 9 + 3 + 100));
    assert.equal(metrics.late_steps, 0);
    // The host takes a flit a cycle.
    assert.ok(metrics.step_time >= 400);
  });

  it('reach 12 neighbours in a stack of cells', () => {
    const simulation = simulationOf(`topology mesh { size = 3x3x3 }\nrouter multicast
      traffic stencil { tile = 1x1x1; neighbors = close_packed }`);
    const created = record(simulation, CoreEvents.packetCreate);
    simulation.result();
    assert.equal(created.find(({ packet }) => packet.src === 13).packet.destinations.length, 12);
    // On a plane of nodes, each has two faces of 5x4 cells to share, and an edge of 4 with the node across.
    const { packets } = resultOf(`${mesh('2x2')}traffic stencil { tile = 5x5x4; neighbors = close_packed }`);
    assert.equal(packets.delivered, 4 * (2 * 20 + 4));
  });

  it('are late only after their deadline', () => {
    const arrival = INJECTION + 6;
    for (const [deadline, late] of [
      [arrival, 0],
      [arrival - 1, 3],
    ]) {
      const { metrics, probes } =
        resultOf(`${mesh('2x1')}traffic all_to_all { steps = 3; period = 20; deadline = ${deadline} }
        probe late = step.overrun when cycle mod 20 == ${deadline} && event.missing == 2`);
      assert.deepEqual([metrics.step_time, metrics.late_steps, probes.late], [arrival, late, late]);
    }
  });
});

const router = (vcs = int(1, 4), depth = int(1, 4)) => block('router multicast', { vcs, depth });
const links = block('link credit', { latency: int(1, 5), width: pick(64, 128) });
const multicasts = int(1, 4)
  .chain((flits) =>
    fc.tuple(
      pick(
        'topology mesh { size = 3x3 }',
        'topology mesh { size = 4x2 }\nrouting o1turn',
        'topology mesh { size = 3x3 }\nrouting valiant',
        'topology torus { size = 4x3 }',
        'topology concentrated_mesh { size = 2x1 }',
        'topology ring { size = 8 }\nrouting up_down',
      ),
      router(int(2, 3), int(flits, 5)),
      links,
      block('traffic all_to_all', { packet: pick(flits), values: int(1, 3), interval: int(0, 3) }, [
        'packet',
      ]),
      fc.uniqueArray(int(0, 7), { minLength: 2 }).map((to) => `send 3 -> [${to.join(', ')}] { cycle = 4 }`),
      pick('', 'send 1 -> 6 { packet = 7 }'),
    ),
  )
  .map((lines) => lines.join('\n'));

it('multicast reaches each destination once, whole, and by the outputs of its tables', () => {
  forTexts(multicasts, 6, (text) => {
    const simulation = simulationOf(text);
    const [created, delivered, ejected] = ['packetCreate', 'packetDeliver', 'flitEject'].map((it) =>
      record(simulation, CoreEvents[it]),
    );
    const grant = simulation.emitter(CoreEvents.switchGrant);
    grant.listen(({ router, details: [output] }) => {
      const row = simulation.flits.packetOf(grant.flitNumber);
      const entry = simulation.bankOf[router].tables.entryFor(router, row);
      assert.ok(entry ? entry.outputs.has(output) : simulation.packets.size[row] === 7);
    });
    assert.equal(simulation.result().verdict, 'completed');
    assert.deepEqual(
      delivered.map(({ packet, node }) => `${packet.id} ${node}`).sort(),
      created
        .flatMap(({ packet }) => (packet.destinations ?? [packet.dst]).map((dst) => `${packet.id} ${dst}`))
        .sort(),
    );
    const next = new Map();
    for (const { flit, packet, node } of ejected) {
      assert.equal(flit.index, next.get(`${packet.id} ${node}`) ?? 0);
      next.set(`${packet.id} ${node}`, flit.index + 1);
    }
    assert.deepEqual([simulation.packets.live, simulation.flits.live], [0, 0]);
  });
});

sharedProperties('multicast trees', multicasts, { runs: 4, intact: false });
sharedProperties(
  'multicast routers under unicast traffic',
  meshesOf(
    router(),
    pick('', 'router virtual_channel at 1', 'router wormhole at 2'),
    pick('', 'routing odd_even { reroute = true }'),
    links,
  ),
  { runs: 4 },
);
