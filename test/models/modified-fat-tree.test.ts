import assert from 'node:assert/strict';
import { frameOf } from '../../debug-adapter/dap/view.ts';
import { complete } from '../../debug-adapter/engine/job.ts';
import { laneCounts } from '../../reproduce/modified-fat-tree.ts';
import { simulateSample } from '../../reproduce/study.ts';
import { drawingOf } from '../../simulator/drawing.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { State } from '../../simulator/kernel/state.ts';
import { ClockCrossing } from '../../simulator/router/bundled/clock-crossing.ts';
import { BundleEvents } from '../../simulator/router/bundled/settings.ts';
import { Session } from '../debugger/engine.ts';
import { errorsOf } from '../support/rings.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const tree = (levels, settings) =>
  `topology fat_tree { radix = 2; levels = ${levels} }\nrouting nca { climb = same_side }\nrouter bundled { ${settings} }\n`;

describe('bundles of lanes', () => {
  it('widen by each scheme as published', () => {
    for (const [settings, lanes] of [
      ['scheme = geometric', [1, 3, 7, 15, 31, 63]],
      ['scheme = arithmetic; increment = 2; level = 0', [1, 2, 3, 4, 5, 6]],
      ['scheme = arithmetic; increment = 4; level = 2', [1, 3, 5, 7, 7, 7]],
      ['scheme = mixed; increment = 2; level = 2', [1, 2, 3, 4, 9, 19]],
      ['scheme = mixed; increment = 6; level = 1', [1, 4, 7, 10, 13, 27]],
      ['scheme = controlled; level = 2', [1, 1, 1, 1, 3, 7]],
    ])
      assert.deepEqual(laneCounts(simulationOf(tree(6, settings))), lanes);
  });

  it('are drawn with their lanes', () => {
    const { model } = simulationOf(tree(3, 'scheme = geometric'));
    const { links } = drawingOf(model.topology, model);
    // Each row has 8 links up and 8 down. Those from the bottom row lead to nodes.
    assert.deepEqual(
      links.flatMap(({ wires }) => wires ?? []),
      Array(8).fill(3),
    );
  });

  it('are drawn full where their only lane is, beside wider ones', () => {
    const session = new Session(
      `${tree(3, 'scheme = geometric; slots = 1')}send [1, 7] -> 0 { packet = 90 }`,
    );
    session.say('goto 60');
    const { wiring, model } = session.simulation;
    const { fill } = complete(frameOf(session, {}, false));
    const [{ router, port }] = model.topology.nodes[7].injects;
    assert.equal(fill[wiring.firstOutput[router] + port], 100);
  });

  it('have 32 routers and 240 parallelizers for 16 clients, and 80 routers for 32', () => {
    const [small, large] = [4, 5].map((rows) => simulationOf(tree(rows, 'scheme = geometric')));
    const parallelizers = small.wiring.lanes - small.wiring.firstEjectionLane;
    assert.deepEqual([small.model.routers.length, parallelizers, large.model.routers.length], [32, 240, 80]);
  });

  it('store a first line (2d - 1) + P + 1 cycles after it enters, and stream a word a cycle', () => {
    for (const [dst, distance, line] of [
      [1, 1, 8],
      [2, 2, 4],
      [13, 4, 8],
    ]) {
      const { metrics } = resultOf(
        `${tree(4, `scheme = geometric; line = ${line}`)}send 0 -> ${dst} { packet = 64 }`,
      );
      const first = 2 * distance - 1 + line + 1;
      assert.deepEqual([metrics.first_line_delay, metrics.read_delay], [first, first + 64 - line + 1]);
    }
  });

  it('never keep a packet waiting for a lane at full width, even when all send to one client', () => {
    const text = (scheme) =>
      `${tree(4, `scheme = ${scheme}; slots = 2`)}send 1..15 -> 0 { packet = 40 }\nsend 1..15 -> 0`;
    assert.equal(resultOf(text('geometric')).metrics.lane_waits, 0);
    assert.ok(resultOf(text('arithmetic')).metrics.lane_waits > 0);
  });

  it("deliver each pair's packets in order, in every scheme", () => {
    for (const [file, set] of [
      ['geometric'],
      ['thinned', { level: 2 }],
      ['thinned', { scheme: 'mixed', level: 2 }],
      ['controlled', { level: 1 }],
    ]) {
      const simulation = simulateSample(`modified-fat-tree/${file}.noc`, {
        rows: 3,
        load: 1,
        window: 1000,
        ...set,
      });
      const delivered = record(simulation, CoreEvents.packetDeliver);
      simulation.result();
      assert.ok(delivered.length > 100);
      const last = new Map();
      for (const { id, src, dst } of delivered.map(({ packet }) => packet)) {
        assert.ok(id > (last.get(`${src} ${dst}`) ?? -1));
        last.set(`${src} ${dst}`, id);
      }
    }
  });

  it('serve waiting heads first come first, and freeze each along its path with a word in each router', () => {
    const simulation = simulationOf(`${tree(3, 'lanes = 1')}
      send 1 -> 0 { packet = 30 }\nsend 7 -> 0 { packet = 30 }\nsend 2 -> 0 { packet = 30; cycle = 9 }`);
    const events = record(simulation, CoreEvents.vcAllocate, BundleEvents.release);
    simulation.runUntil(25);
    const held = simulation.bankOf
      .flatMap((bank, router) => bank.queues(router))
      .map((queue) => queue.flits().filter(({ packet }) => packet.src === 7).length);
    // Three more wait on the way in from the node.
    assert.deepEqual(held.filter(Boolean).sort(), [1, 1, 1, 1, 3]);
    simulation.result();
    const last = events.filter(
      ({ router }) => router === simulation.model.topology.nodes[0].ejects[0].router,
    );
    assert.deepEqual(
      last.map(({ packet }) => packet.src),
      [1, 1, 7, 7, 2, 2],
    );
    assert.deepEqual(
      last.map(({ cycle }) => cycle - last[0].cycle),
      [0, 29, 30, 59, 60, 89],
    );
  });

  it('hold a lane back while no slot is free, and hand packets over in the order that they are completed', () => {
    const sources = (slots) => {
      const simulation = simulationOf(`${tree(2, `scheme = geometric; slots = ${slots}`)}
        send 1 -> 0 { packet = 64 }\nsend 2 -> 0 { packet = 24; cycle = 5 }`);
      const events = record(simulation, CoreEvents.packetDeliver, BundleEvents.full);
      simulation.result();
      return [...new Set(events.map(({ type, packet }) => `${type.name} ${packet.src}`))];
    };
    assert.deepEqual(sources(2), ['packet.deliver 2', 'packet.deliver 1']);
    assert.deepEqual(sources(1), ['memory.full 2', 'packet.deliver 1', 'packet.deliver 2']);
  });

  it('refuse what cannot work', () => {
    for (const [text, message] of [
      ['topology mesh { size = 2x2 }\nrouter bundled { scheme = mixed }', /for a `fat_tree`/],
      [tree(9, 'scheme = geometric'), /511 lanes/],
      [tree(3, 'scheme = mixed; increment = 3'), /multiple/],
      [`${tree(3, '')}router wormhole at 0`, /valid_ready/],
      ['topology mesh { size = 3x2 }\ntraffic subtree { rate = 0.1 flits/cycle }', /2, 4, 8/],
    ])
      assert.match(errorsOf(text), message);
  });
});

describe('the clock crossing', () => {
  for (const ratio of [1, 1 / 2.5, 2.5]) {
    it(`passes a word in each cycle of the slower clock, in order, at a ratio of ${ratio}`, () => {
      const simulation = simulateSample('modified-fat-tree/clock-crossing.noc', { client: `${ratio} GHz` });
      const cycles = [];
      simulation.emitter(CoreEvents.flitEject).listen(({ flit, cycle }) => {
        assert.equal(flit.index, cycles.push(cycle) - 1);
      });
      simulation.result();
      assert.equal(cycles.length, 10_000);
      assert.ok(Math.abs(((cycles.at(-1) - cycles[0]) * Math.min(1, ratio)) / 10_000 - 1) < 0.01);
    });
  }

  it('reuses a cell after 8 cycles at equal clocks, and after 4 into a much faster one', () => {
    const reuse = (ratio) => {
      const crossing = new ClockCrossing(new State(), 1, ratio);
      crossing.put(0);
      return [...Array(20).keys()].find((cycle) => crossing.canPut(cycle));
    };
    assert.deepEqual([1, 2.5].map(reuse), [8, 4]);
  });
});
