import assert from 'node:assert/strict';
import { simulateSample } from '../../reproduce/study.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { findKnot } from '../../simulator/kernel/deadlock.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { DatapathEvents } from '../../simulator/router/single-datapath/events.ts';
import { routeDivert } from '../../simulator/routing/dynamic-xy.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { count, sharedProperties, staysFrozen } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const mesh = (size, routing = 'xy') =>
  `topology mesh { size = ${size} }\nrouter single_datapath\nrouting ${routing}\n`;
const stream = (pair, more = '') =>
  `flow ${pair} { rate = 1 packets/cycle; packet = 1; when_full = refuse; ${more} }\n`;
const inference = (settings) => `${mesh('2x2')}traffic inference { ${settings} }`;

describe('a router with one datapath', () => {
  for (const routing of ['xy', 'dynamic_xy']) {
    it(`takes 28 cycles from the first FIFO to the core's over 7 routers, a packet a cycle, under ${routing}`, () => {
      const simulation = simulationOf(mesh('4x4', routing) + stream('(3,3) -> (0,0)', 'stop = 50'));
      const stored = record(simulation, CoreEvents.flitArrive);
      const delivered = record(simulation, CoreEvents.packetDeliver);
      simulation.result();
      assert.deepEqual(
        delivered.map(({ cycle }) => cycle - stored[0].cycle),
        Array.from({ length: 50 }, (_, i) => 28 + i),
      );
      assert.equal(boundsOf(simulation.model).zeroLoadLatency, delivered[0].cycle);
    });
  }

  it('passes one packet a cycle for two flows that share no link', () => {
    const flows = stream('(0,1) -> (2,1)') + stream('(1,0) -> (1,2)');
    const { throughput } = resultOf(`${mesh('3x3')}${flows}run { warmup = 100; measure = 10000 }`);
    assert.ok(Math.abs(9 * throughput.accepted - 1) <= 0.01);
  });

  it('serves its inputs in the order given', () => {
    const sends = ['(1,0)', '(1,2)', '(2,1)', '(0,1)'].map((src) => `send ${src} -> (1,1) { packet = 1 }`);
    const text = `topology mesh { size = 3x3 }\nrouter single_datapath { order = [local, north, south, east, west] }\n${sends.join('\n')}`;
    assert.deepEqual(
      deliveriesOf(text).map(({ src }) => src),
      [1, 7, 5, 3],
    );
  });

  for (const routes of ['xy', 'dynamic_xy']) {
    it(`deadlocks under random traffic and ${routes}, as the analysis warns`, () => {
      const simulation = simulateSample('neuromorphic-mesh/deadlock.noc', { routes, 'topology.size': '4x4' });
      const { verdict, packets } = simulation.result();
      assert.ok(verdict === 'deadlocked' && packets.inFlight > 0);
      const roles = findKnot(simulation).cycle.map(({ queue }) => queue.role);
      // Each FIFO waits for its router's register, and that for the next router's FIFO.
      assert.ok(roles.length >= 4 && roles.every((role, index) => role !== roles.at(index - 1)));
      assert.ok(staysFrozen(simulation.model));
      assert.equal(boundsOf(simulation.model).deadlockFree, false);
    });
  }

  it('ceases to deliver for good within 10,000 cycles of random traffic', () => {
    const simulation = simulateSample('neuromorphic-mesh/deadlock.noc');
    simulation.schedule.step = () => {};
    simulation.runUntil(400);
    // Every source's FIFO is in the frozen set, so no packet can enter again.
    assert.equal(findKnot(simulation).frozen.filter(({ queue }) => queue.name === 'local').length, 64);
    const delivered = record(simulation, CoreEvents.packetDeliver);
    simulation.runUntil(1000);
    assert.ok(delivered.length === 0 && simulation.flits.live > 0);
  });

  it('has its deadlock explained by the debugger', () => {
    const session = new Session(
      `${mesh('4x4', 'dynamic_xy')}traffic uniform { rate = 1 packets/cycle; packet = 1 }`,
    );
    session.do('continue');
    const [{ packet }] = findKnot(session.simulation).cycle[0].queue.flits();
    const text = session.say(`why ${packet.id}`);
    assert.match(text, /the router's one datapath[^]*ready from [^]*this is a deadlock/);
    assert.match(text, /is in the (\w+ register)\.\nPacket \d+ in the \1 of router/);
  });

  it('always drains directional traffic, and only dynamic XY diverts, reroutes and reorders it', () => {
    for (const routes of ['xy', 'dynamic_xy']) {
      const simulation = simulateSample('neuromorphic-mesh/directional.noc', { routes, 'traffic.stop': 100 });
      const events = record(simulation, routeDivert, ...Object.values(DatapathEvents));
      const { verdict, packets, metrics } = simulation.result();
      assert.deepEqual([verdict, packets.delivered + metrics.refused], ['completed', 49 * 100]);
      const counts = count(events, ({ type }) => type.name);
      assert.equal(counts.get('router.halt'), counts.get('router.resume'));
      assert.equal(counts.size, routes === 'xy' ? 2 : 5);
    }
  });
});

describe('directional traffic', () => {
  it('goes to every node that lies strictly towards its corner, and to no other', () => {
    const traffic =
      'traffic directional { towards = north_east; rate = 0.1 flits/cycle; packet = 1; stop = 500 }';
    const pairs = new Set(deliveriesOf(mesh('3x2') + traffic).map(({ src, dst }) => `${src}>${dst}`));
    assert.deepEqual([...pairs].sort(), ['3>1', '3>2', '4>2']);
  });
});

describe('the inference workload', () => {
  const small = 'inputs = 20; layers = [4, 2]; cores = [[1, 2], [3]]; mac_delay = 10; packet_delay = 5';

  it('sends a copy of each value to each core, and keeps cores awake for their work', () => {
    const { packets, metrics } = resultOf(inference(small));
    assert.equal(packets.delivered, 2 * (20 + 1) + 2 * (1 + 1) + 2);
    const [handled, multiplications] = [2 * 21 + 4 + 4 + 2, 20 * 4 + 2 * 2];
    assert.equal(metrics.core_time, 5 * handled + 10 * multiplications);
  });

  it('takes as long for two inferences side by side as for the slower alone', () => {
    const block = (host, inputs) =>
      `\ntraffic inference { inputs = ${inputs}; layers = [2]; cores = [[${host + 1}]]; host = ${host} }`;
    const time = (blocks) => resultOf(mesh('2x2') + blocks).metrics.inference_time;
    assert.equal(time(block(0, 2) + block(2, 5)), time(block(2, 5)));
  });

  it('leaves no more packets with a busy core than its FIFO holds', () => {
    const simulation = simulationOf(inference(small));
    simulation.runUntil(100);
    assert.equal(simulation.sources.workloads[0].inbox.length(1), 4);
  });

  it('refuses cores that do not match the layers', () => {
    for (const cores of ['[[0]]', '[[0], [1, 2, 3]]'])
      assert.equal(
        diagnosticsOf(inference(`inputs = 1; layers = [4, 2]; cores = ${cores}`))[0].severity,
        'error',
      );
  });
});

const router = block('router single_datapath', { depth: int(1, 6), order: pick('[local, west, local]') });
const cores = pick(
  'traffic inference { inputs = 9; layers = [4, 2]; cores = [[0, 2], [0, 3]]; mac_delay = 1 }',
);
sharedProperties(
  'networks of routers with one datapath',
  meshesOf(
    router,
    pick('', 'routing dynamic_xy'),
    pick('', 'router wormhole at 1', 'router virtual_channel at 2'),
    pick('', 'link { width = 64 }'),
  ),
  { runs: 4 },
);
// A busy core holds the credits of its unread packets.
sharedProperties('networks that run an inference', meshesOf(pick('', 'router single_datapath'), cores), {
  runs: 2,
  credits: false,
});
