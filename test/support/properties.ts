// What must hold of every network, whatever its parts.
import assert from 'node:assert/strict';
import { eventsOf, scopeOf } from '../../simulator/inspect/scope.ts';
import { Collection, Struct } from '../../simulator/inspect/values.ts';
import { findKnot } from '../../simulator/kernel/deadlock.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { forTexts } from './networks.ts';
import { record, simulationOf } from './simulate.ts';

export const count = (list, key) =>
  list.reduce((map, it) => map.set(key(it), (map.get(key(it)) ?? 0) + 1), new Map());
const queuesOf = (simulation) => simulation.bankOf.flatMap((bank, router) => bank.queues(router));

/** All that the Variables view could show under a value, as plain data. */
function unfold(value, depth = 7) {
  if (value instanceof Collection) {
    return Array.from({ length: Math.min(value.size, 40) }, (_, index) => unfold(value.at(index), depth - 1));
  }
  if (!(value instanceof Struct)) {
    assert.ok(value !== undefined && !Number.isNaN(value), 'a field reads as undefined or NaN');
    return value;
  }
  const fields = depth > 0 ? Object.keys(value.shape.fields) : [];
  return [value.summary(), ...fields.map((name) => unfold(value.get(name), depth - 1))];
}

function inspect(simulation) {
  const shapes = scopeOf(simulation.model);
  const scope = { simulation, event: undefined };
  return [0, 1].flatMap((id) => [unfold(shapes.router(scope, id)), unfold(shapes.node(scope, id))]);
}

/** Every flit is in one buffer or on one link. With `credits`, so is every credit. */
function conserves(simulation, credits) {
  const { wiring, fabric, bankOf, flits } = simulation;
  const moving = fabric.inTransit();
  const queues = queuesOf(simulation);
  for (const queue of queues) assert.ok(queue.occupancy <= queue.capacity, `${queue.name} overflows`);
  assert.equal(flits.live, moving.length + queues.reduce((sum, queue) => sum + queue.occupancy, 0));
  if (!credits) return;
  const sent = count(moving, (it) => it.lane);
  const returning = count(fabric.creditsInTransit(), (lane) => lane);
  wiring.channel.forEach((channel, lane) => {
    if (channel < 0) return;
    const held = wiring.router[lane] < 0 ? 0 : bankOf[wiring.router[lane]].input(lane).occupancy;
    assert.ok(fabric.credits(lane) >= 0);
    assert.equal(
      fabric.credits(lane) + (sent.get(lane) ?? 0) + held + (returning.get(lane) ?? 0),
      wiring.window[lane],
    );
  });
}

/**
 * Declares the shared property tests for generated `texts`. Turn an option off only where the design lacks it:
 * `credits` where a lane is not one buffer with a credit for each slot; `intact` where flits are lost, resent
 * or copied on the way; `singleLinks` where a link carries several flits at once.
 */
export function sharedProperties(
  title,
  texts,
  { runs = 8, credits = true, intact = true, singleLinks = true } = {},
) {
  describe(title, function () {
    this.timeout(0);

    it('conserve flits and credits, and deliver flits in order', () => {
      forTexts(texts, runs, (text) => {
        const simulation = simulationOf(text);
        const [injected, ejected, departed] = ['flitInject', 'flitEject', 'flitDepart'].map((name) =>
          record(simulation, CoreEvents[name]),
        );
        while (!simulation.finished) {
          simulation.runUntil(simulation.cycle + 23);
          conserves(simulation, credits);
          if (intact) assert.equal(injected.length, ejected.length + simulation.flits.live);
        }
        const { wires, firstOutput } = simulation.wiring;
        const wire = ({ router, port, vc }) =>
          `${router} ${port} ${wires[firstOutput[router] + port] > 1 ? vc : ''}`;
        if (singleLinks)
          assert.equal(count(departed, (it) => `${it.cycle} ${wire(it)}`).size, departed.length);
        if (!intact) return;
        const next = new Map();
        for (const { flit, packet, node } of ejected) {
          assert.deepEqual([flit.index, node], [next.get(packet.id) ?? 0, packet.dst]);
          next.set(packet.id, flit.index + 1);
        }
        assert.equal(simulation.result().packets.delivered, ejected.filter(({ flit }) => flit.tail).length);
      });
    });

    it('run on from a restored copy, watched and inspected, as they run straight through', () => {
      forTexts(texts, runs, (text) => {
        const straight = simulationOf(text);
        const expected = straight.result();
        const [paused, fresh] = [new Simulation(straight.model), new Simulation(straight.model)];
        for (const type of eventsOf(straight.model)) fresh.emitter(type).listen(() => {});
        paused.runUntil(Math.floor(expected.cycles / 3));
        const copy = paused.save();
        const seen = inspect(paused);
        assert.deepEqual(paused.result(), expected);
        for (const simulation of [paused, fresh]) {
          simulation.restore(copy);
          assert.deepEqual(inspect(simulation), seen);
          assert.deepEqual(simulation.result(), expected);
        }
      });
    });

    it('report a deadlock if they stop moving, and never move a reported one again', () => {
      forTexts(texts, runs, (text) => {
        const simulation = simulationOf(text);
        const { verdict, packets } = simulation.result();
        if (intact && simulation.schedule.planned === undefined) {
          assert.equal(verdict, packets.inFlight === 0 ? 'completed' : 'deadlocked');
        }
        if (verdict === 'deadlocked') staysFrozen(simulation.model);
      });
    });
  });
}

/** Runs on past the first knot. Returns whether there was one. */
export function staysFrozen(model) {
  const simulation = new Simulation(model);
  let knot;
  while (!simulation.finished && !(knot = findKnot(simulation))) simulation.runUntil(simulation.cycle + 5);
  if (!knot) return false;
  const keys = new Set(knot.frozen.map(({ queue }) => queue.key));
  const front = (queue) =>
    queue
      .flits()
      .slice(0, 1)
      .map(({ packet, index }) => [queue.key, packet.id, index]);
  const fronts = () =>
    queuesOf(simulation)
      .filter(({ key }) => keys.has(key))
      .flatMap(front);
  const frozen = fronts();
  // The verdict would end the run, so the schedule is kept from giving one.
  simulation.schedule.step = () => {};
  simulation.runUntil(simulation.cycle + 300);
  assert.deepEqual(fronts(), frozen);
  return true;
}
