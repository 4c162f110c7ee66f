import assert from 'node:assert/strict';
import { fifos, idleLatency, snake } from '../../reproduce/smartnic-crosspoint.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { CrosspointEvents } from '../../simulator/router/crosspoint/bank.ts';
import { crosspointsInUse } from '../../simulator/router/crosspoint/census.ts';
import { ChainEvents } from '../../simulator/traffic/chain/settings.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const codesOf = (text) => diagnosticsOf(text).map(({ code }) => code);
const MESH = 'topology mesh { size = 4x4 }\n';
const CARD = `${MESH}router crosspoint\n`;

describe('a crosspoint router', () => {
  it('takes 21 packets of 24 flits into a blocked FIFO, drops the next, and takes a short one', () => {
    const sends = `flow 0 -> 1 { rate = 1 flit/cycle; packet = 24; process = periodic; batch = 22 }\nsend 0 -> 1 { packet = 1; cycle = 600 }`;
    const simulation = simulationOf(`${CARD}fault link 0 -> 1 { duration = 700 }\n${sends}`);
    const discards = record(simulation, CrosspointEvents.discard);
    assert.deepEqual(simulation.result().packets, { created: 23, delivered: 22, dropped: 1, inFlight: 0 });
    assert.deepEqual(
      discards.map(({ packet, details }) => [packet.createdAt, details[1]]),
      [[21 * 24, 512 - 21 * 24]],
    );
  });

  it('has a FIFO for each pair of ports that the routing joins', () => {
    assert.deepEqual(['uniform', 'o1turn', 'adaptive'].map(fifos), [164, 200, 200]);
    assert.deepEqual(
      ['xy', 'o1turn'].map((routing) => crosspointsInUse(modelOf(`${CARD}routing ${routing}`))[5]),
      [16, 20],
    );
  });

  it('sends whole packets in turn, with no gap between them', () => {
    const simulation = simulationOf(
      `${CARD}flow [1, 4, 6] -> 5 { rate = 1 flit/cycle; packet = 3; process = periodic; batch = 2 }`,
    );
    const ejected = record(simulation, CoreEvents.flitEject);
    simulation.result();
    assert.equal(ejected.map(({ packet }) => packet.src).join(''), '666444111666444111');
    assert.equal(ejected.at(-1).cycle - ejected[0].cycle, 17);
  });

  it('takes the emptier FIFO, and x where they are alike', () => {
    const routing = 'routing o1turn { selection = shortest_queue }';
    const simulation = simulationOf(`${CARD}${routing}\nsend 0 -> 5\nsend 0 -> 5 { cycle = 4 }`);
    const admitted = record(simulation, CrosspointEvents.admit);
    simulation.result();
    // The second head finds three flits of the first packet in the pipeline.
    const [east, south] = [0, 2];
    assert.deepEqual(
      admitted.filter(({ router }) => router === 0).map(({ details }) => details),
      [
        [east, 512, 2, 512],
        [south, 512, 2, 509],
      ],
    );
  });

  it('has the zero-load latency and the freedom from deadlock that the analyses give it', () => {
    const text = `${CARD}routing shortest { ties = any }\nsend 0 -> 15 { packet = 24 }`;
    const { zeroLoadLatency, deadlockFree } = boundsOf(modelOf(text));
    assert.deepEqual(
      [deliveriesOf(text)[0].latency, zeroLoadLatency, deadlockFree],
      [2 + 5 * 7 + 23, 2 + 5 * 7 + 23, true],
    );
  });
});

describe('chains of engines', () => {
  it('take 5 cycles a router and 2 an engine when idle', () => {
    assert.equal(idleLatency(snake), 190);
    assert.equal(idleLatency([15, 1, 14, 4, 11, 5, 10, 8, 7, 9, 6, 12, 3, 13, 2]), 410);
  });

  it('wait for the tail and for the engine without `cut_through`', () => {
    const { metrics } = resultOf(
      `${CARD}traffic chain at 0 { rate = 1 flit/cycle; through = 1; packet = 8; batch = 1; engine_delay = 12 }`,
    );
    assert.equal(metrics.chain_latency_mean, 2 + 2 * (10 + 7) + 12);
  });

  it('visit each engine once, in orders of their own, and end delivered or dropped', () => {
    const simulation = simulationOf(
      `${MESH}router crosspoint { depth = 12 }\ntraffic chain at [0, 15] { rate = 1 flit/cycle; through = [3, 5, 10, 12]; shuffle = true; packet = 1..8; batch = 100; cut_through = true }`,
    );
    const [entered, completed] = [ChainEvents.enter, ChainEvents.complete].map((type) =>
      record(simulation, type),
    );
    const { packets, metrics } = simulation.result();
    const orders = completed.map(({ details: [id] }) =>
      entered.filter(({ details }) => details[0] === id).map(({ node }) => node),
    );
    for (const order of orders)
      assert.deepEqual(
        order.toSorted((a, b) => a - b),
        [3, 5, 10, 12],
      );
    assert.ok(new Set(orders.map(String)).size > 12 && packets.dropped > 0);
    assert.deepEqual(
      [completed.length + packets.dropped, packets.inFlight, metrics.chain_loss],
      [200, 0, packets.dropped / 200],
    );
  });

  it('show the debugger the engines that a packet has yet to reach, and its order of dimensions', () => {
    const session = new Session(`${CARD}routing o1turn { selection = shortest_queue }
      traffic chain at 0 { rate = 1 flit/cycle; through = [5, 15, 3]; batch = 1; cut_through = true }`);
    session.breakOn('crosspoint.admit at 6').do('continue');
    assert.deepEqual(
      ['packet.engines[0]', 'packet.engines[1]', 'packet.order'].map((it) => session.say(it)),
      ['15', '3', 'xy'],
    );
  });

  it('load the links as the analysis says', () => {
    // Each of six legs crosses the one link, three in each direction.
    const text =
      'topology mesh { size = 2x1 }\ntraffic chain at 0 { rate = 0.1 flits/cycle; through = [1, 0, 1, 0, 1] }';
    assert.equal(boundsOf(modelOf(text)).offered, 0.3);
  });

  it('are refused where an engine could run out of flits, or an entry would offer too much', () => {
    assert.ok(
      codesOf(`${MESH}traffic chain { rate = 0.1 flits/cycle; through = 1; cut_through = true }`).includes(
        'incompatible',
      ),
    );
    assert.ok(codesOf(`${CARD}traffic chain { rate = 2 flits/cycle; through = 1 }`).includes('out-of-range'));
    assert.ok(
      codesOf(`${CARD}traffic chain { rate = 1 flit/cycle; through = [] }`).includes('empty-selection'),
    );
  });
});
