import assert from 'node:assert/strict';
import { blockedOutput } from '../../reproduce/shared-memory-switch.ts';
import { simulateSample } from '../../reproduce/study.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { PoolEvents } from '../../simulator/router/shared-memory/events.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf } from '../support/model.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const codesOf = (text) => diagnosticsOf(text).map(({ code }) => code);
const MESH = 'topology mesh { size = 3x3 }\n';

describe('a shared-memory router', () => {
  it('takes four cycles a hop, as its baseline does', () => {
    for (const router of ['shared_memory', 'wormhole { depth = 16; crossbar_delay = 2 }']) {
      assert.equal(
        deliveriesOf(`${MESH}router ${router}\nsend 0 -> 8 { packet = 10 }`)[0].latency,
        2 + 4 * 5 + 9,
      );
    }
  });

  it('keeps each block in one list in every cycle, and sends in the order of enqueueing', () => {
    const simulation = simulationOf(
      `${MESH}router shared_memory\ntraffic hotspot { rate = 1 flit/cycle; packet = 10; hotspots = 4; share = 50%; batch = 20 }`,
    );
    const [enqueued, freed, paused, resumed] = ['enqueue', 'free', 'pause', 'resume'].map((name) =>
      record(simulation, PoolEvents[name]),
    );
    const [{ lists }] = simulation.banks;
    const all = [...Array(80).keys()].join();
    while (!simulation.finished) {
      simulation.step();
      for (let router = 0; router < 9; router++) {
        const blocks = Array.from({ length: 11 }, (_, list) => lists.chain(router, list)).flat();
        assert.equal(Int32Array.from(blocks).sort().join(), all);
      }
    }
    const byOutput = (events) =>
      events
        .toSorted((a, b) => a.router - b.router || a.port - b.port)
        .map((it) => `${it.router} ${it.port} ${it.packet.id} ${it.flit.index} ${it.details[0]}`);
    assert.deepEqual(byOutput(freed), byOutput(enqueued));
    assert.deepEqual(simulation.result().packets, { created: 180, delivered: 180, dropped: 0, inFlight: 0 });
    assert.ok(paused.length > 0 && paused.length === resumed.length);
  });

  it('stops a blocked queue at 31 flits with 39 blocks free, and lets another flow by at full rate', () => {
    assert.deepEqual(blockedOutput(), [31, 39]);
    const { links } = simulateSample('shared-memory-switch/blocked-output.noc').result();
    assert.equal(links.find(({ from, to }) => from === 4 && to === 7).utilization, 1);
  });

  it('lets a blocked queue grow until the pool is tight, and says why the input waits', () => {
    const simulation = simulationOf(
      `${MESH}router shared_memory { free_threshold = 20 }\nfault link 4 -> 5 { duration = 999 }\nsend 3 -> 5 { packet = 99 }`,
    );
    simulation.runUntil(200);
    const [input, output] = simulation.bankOf[4].queues(4).filter(({ occupancy }) => occupancy > 0);
    assert.equal(output.occupancy, 80 - 10 - 20 + 1);
    assert.deepEqual(
      [input.wait().reason, input.wait().blockers.map(({ queue }) => queue.key)],
      ['pause', [output.key]],
    );
  });

  it('does not deadlock when its pool runs out', () => {
    const router = 'router shared_memory { blocks = 15; free_threshold = 0 }';
    const { verdict } = resultOf(
      `${MESH}${router}\ntraffic uniform { rate = 1 flit/cycle; packet = 10; batch = 20 }`,
    );
    assert.equal(verdict, 'completed');
  });

  it('moves a flit every second cycle with one access a cycle', () => {
    const simulation = simulationOf(
      `${MESH}router shared_memory { accesses = 1 }\nsend 0 -> 0 { packet = 40 }`,
    );
    const ejected = record(simulation, CoreEvents.flitEject);
    simulation.result();
    assert.ok(ejected.at(-1).cycle >= 2 * 40);
  });

  it('keeps packets whole where it links to other kinds', () => {
    const simulation = simulationOf(`${MESH}router shared_memory at [1, 4, 5]
      traffic uniform { rate = 1 flit/cycle; packet = 10; batch = 8 }`);
    const departed = record(simulation, CoreEvents.flitDepart);
    assert.equal(simulation.result().packets.delivered, 72);
    const east = departed.filter(({ router, port }) => router === 4 && port === 0);
    assert.ok(east.length > 10 && east.every(({ flit }, place) => flit.index === place % 10));
  });

  it('stops the debugger on a pause, with both of its terms, and on no loss of a block', () => {
    const session = new Session(
      `${MESH}router shared_memory\nfault link 4 -> 5 { duration = 99 }\nsend 3 -> 5 { packet = 60 }`,
    );
    session.breakOn('output.pause', 'block.enqueue when router.listed != 80').do('continue');
    const read = () =>
      ['tight', 'out.east.long', 'out.east.occupancy'].map((it) => session.say(`router(4).${it}`));
    assert.deepEqual(read(), ['true', 'true', '31']);
    session.say(`goto ${session.stop.cycle - 1}`);
    assert.deepEqual(read(), ['false', 'false', '30']);
  });

  it('is refused if told to interleave towards another kind, or with too few blocks', () => {
    assert.ok(codesOf(`${MESH}router shared_memory at 4 { interleave = true }`).includes('incompatible'));
    assert.ok(codesOf(`${MESH}router shared_memory { blocks = 14 }`).includes('out-of-range'));
  });
});
