import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { findKnot } from '../../simulator/kernel/deadlock.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { forNetworks } from '../support/networks.ts';
import { record, simulationOf } from '../support/simulate.ts';

const count = (list, key) =>
  list.reduce((map, it) => map.set(key(it), (map.get(key(it)) ?? 0) + 1), new Map());
const queuesOf = (simulation) => simulation.bankOf.flatMap((bank, router) => bank.queues(router));

describe('generated networks', function () {
  this.timeout(0);

  it('conserve flits and credits', () => {
    forNetworks({}, 60, (text) => {
      const simulation = simulationOf(text);
      const { wiring, fabric, bankOf } = simulation;
      const injected = record(simulation, CoreEvents.flitInject);
      const ejected = record(simulation, CoreEvents.flitEject);
      while (!simulation.finished) {
        simulation.runUntil(simulation.cycle + 23);
        const moving = fabric.inTransit();
        const buffered = queuesOf(simulation).reduce((sum, queue) => sum + queue.occupancy, 0);
        assert.equal(injected.length, ejected.length + moving.length + buffered);
        const flits = count(moving, (it) => it.lane);
        const credits = count(fabric.creditsInTransit(), (lane) => lane);
        wiring.channel.forEach((channel, lane) => {
          if (channel < 0) return;
          const held = wiring.router[lane] < 0 ? 0 : bankOf[wiring.router[lane]].input(lane).occupancy;
          assert.ok(fabric.credits(lane) >= 0);
          assert.equal(
            fabric.credits(lane) + (flits.get(lane) ?? 0) + held + (credits.get(lane) ?? 0),
            wiring.depth[lane],
          );
        });
      }
    });
  });

  it("deliver a packet's flits in order, once, at its destination", () => {
    forNetworks({}, 60, (text) => {
      const simulation = simulationOf(text);
      const ejected = record(simulation, CoreEvents.flitEject);
      const { packets } = simulation.result();
      const expected = new Map();
      for (const { flit, packet, node } of ejected) {
        assert.equal(flit.index, expected.get(packet.id) ?? 0);
        assert.equal(node, packet.dst);
        expected.set(packet.id, flit.index + 1);
      }
      assert.equal(packets.delivered, ejected.filter(({ flit }) => flit.tail).length);
    });
  });

  it('put at most one flit on a link in a cycle', () => {
    forNetworks({}, 60, (text) => {
      const simulation = simulationOf(text);
      const departures = record(simulation, CoreEvents.flitDepart);
      simulation.result();
      const uses = count(departures, ({ cycle, router, port }) => `${cycle} ${router} ${port}`);
      assert.equal(uses.size, departures.length);
    });
  });

  it('run on from a restored copy as they run straight through', () => {
    forNetworks({}, 60, (text) => {
      const straight = simulationOf(text);
      const expected = straight.result();
      const paused = new Simulation(straight.model);
      paused.runUntil(Math.floor(expected.cycles / 3));
      const copy = paused.save();
      assert.deepEqual(paused.result(), expected);
      for (const simulation of [paused, new Simulation(straight.model)]) {
        simulation.restore(copy);
        assert.deepEqual(simulation.result(), expected);
      }
    });
  });

  it('give the same result when every event is listened to', () => {
    forNetworks({}, 40, (text) => {
      const quiet = simulationOf(text);
      const watched = new Simulation(quiet.model);
      for (const type of Object.values(CoreEvents)) watched.emitter(type).listen(() => {});
      assert.deepEqual(watched.result(), quiet.result());
    });
  });

  it('give the same result whatever the order that routers are visited in', () => {
    const mixed = 'router at 0 { depth = 3 }\nrouter at 2 { depth = 5 }\n';
    forNetworks({}, 40, (text) => {
      const forwards = simulationOf(text + mixed);
      const backwards = new Simulation(forwards.model);
      backwards.banks.reverse();
      const [a, b] = [forwards.result(), backwards.result()];
      // Either may name another of several cycles in the knot.
      assert.deepEqual({ ...a, deadlock: a.deadlock?.packets }, { ...b, deadlock: b.deadlock?.packets });
    });
  });

  it("give the same result without the allocators' shortcuts", () => {
    const usual =
      'topology mesh { size = 4x4 }\ntraffic uniform { rate = 0.7 flits/cycle }\nrun { warmup = 0; measure = 300 }\n';
    const check = (text) => {
      const quick = simulationOf(text);
      const plain = new Simulation(quick.model);
      for (const bank of plain.banks.filter((it) => it.vcAllocation)) {
        bank.vcAllocation.shortcut = bank.switchAllocation.shortcut = undefined;
      }
      assert.deepEqual(quick.result(), plain.result());
    };
    for (const router of ['', 'arbiter = matrix', 'vcs = 9', 'speculative = true'])
      check(`${usual}router { ${router} }`);
    forNetworks({}, 40, check);
  });

  it('never deadlock under a deadlock-free routing', () => {
    forNetworks({ safe: true }, 60, (text) => {
      assert.match(simulationOf(text).result().verdict, /completed|saturated|stranded/);
    });
  });

  it('deliver all finite traffic, or report a deadlock', () => {
    forNetworks({ finite: true }, 60, (text) => {
      const { verdict, packets } = simulationOf(text).result();
      assert.equal(verdict, packets.inFlight === 0 ? 'completed' : 'deadlocked');
    });
  });

  it('never move a buffer of a reported deadlock again', () => {
    let deadlocks = 0;
    forNetworks({ safe: false, finite: false }, 80, (text) => {
      const simulation = simulationOf(text);
      let knot;
      while (!simulation.finished && !(knot = findKnot(simulation)))
        simulation.runUntil(simulation.cycle + 5);
      if (!knot) return;
      deadlocks++;
      const frozen = new Set(knot.frozen.map(({ queue }) => `${queue.router} ${queue.port} ${queue.vc}`));
      const moves = record(simulation, CoreEvents.switchGrant, CoreEvents.vcAllocate);
      // The verdict would end the run, so the schedule is kept from giving one.
      simulation.schedule.step = () => {};
      simulation.runUntil(simulation.cycle + 300);
      assert.deepEqual(
        moves.filter(({ router, port, vc }) => frozen.has(`${router} ${port} ${vc}`)),
        [],
      );
    });
    assert.ok(deadlocks >= 3, `only ${deadlocks} of the networks deadlocked`);
  });
});
