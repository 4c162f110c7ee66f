// Runs past 2^31 cycles or flits, without running that long.
import assert from 'node:assert/strict';
import { nodeHost } from '../../server/files/host.ts';
import { compile } from '../../server/language/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { Lane } from '../../simulator/kernel/lanes.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { compilationOf } from '../support/model.ts';
import { samples } from './samples.ts';

const CYCLES = 640;
const LOOKS = 16;
const EDGES = [2 ** 31, 2 ** 32];
/** A time stamp that is meant to wrap, and places in a buffer, which may be deep. */
const BOUNDED_FIELDS = [Lane.ChangedAt, Lane.Front, Lane.Occupancy];

/** The 32-bit arrays of the state in which some number rose between each look and the next, as a count does. */
function countsIn(model) {
  const simulation = new Simulation(model);
  const bounded = (array, index) =>
    array === simulation.lanes && BOUNDED_FIELDS.includes(index % (1 << Lane.Shift));
  const arrays = simulation.state.holders.flatMap((holder) =>
    Object.keys(holder)
      .filter((key) => holder[key] instanceof Int32Array || holder[key] instanceof Uint32Array)
      .map((key) => ({ holder, key, before: holder[key].slice(), rising: [...holder[key].keys()] })),
  );
  for (let look = 1; look <= LOOKS; look++) {
    simulation.runUntil((look * CYCLES) / LOOKS);
    for (const it of arrays) {
      const now = it.holder[it.key];
      it.rising = it.rising.filter((index) => now[index] > it.before[index] && !bounded(now, index));
      it.before = now.slice();
    }
  }
  const owners = [simulation, ...Object.values(simulation), ...simulation.runningParts()];
  const nameOf = (array) =>
    owners.flatMap((owner) =>
      Object.keys(owner ?? {}).flatMap((key) =>
        owner[key] === array ? `${owner.constructor.name}.${key}` : [],
      ),
    )[0];
  return arrays
    .filter(({ rising }) => rising.length > 0)
    .map(({ holder, key }) => nameOf(holder[key]) ?? `${holder.constructor.name}.${key}`);
}

const TIMES = ['start', 'stop', 'cycle', 'warmup'];

/** What happens in the first cycles if all that the file times comes `offset` cycles later. */
function startingAt(model, offset) {
  const later = (block) => {
    const times = TIMES.filter((key) => typeof block.settings[key] === 'number' && !block.settings.period);
    const moved = Object.fromEntries(times.map((key) => [key, block.settings[key] + offset]));
    return { ...block, settings: { ...block.settings, ...moved } };
  };
  const traffic = model.traffic.map(later);
  // Timing faults are drawn by the cycle's number, so they differ from one time to another.
  const instruments = model.instruments.filter(({ part }) => part.variant !== 'timing').map(later);
  const run = { ...model.run, settings: { ...model.run.settings, warmup: offset, sample: undefined } };
  const simulation = new Simulation({ ...model, traffic, instruments, run });
  // Some traffic cannot be put off.
  if (simulation.sources.due < offset) return undefined;
  simulation.clock.cycle = offset - 2;
  simulation.runUntil(offset + CYCLES / 2);
  simulation.schedule.finish();
  const { verdict, packets, latency, hops, links } = simulation.result();
  return { verdict, packets, latency, hops, flits: links.map(({ flits }) => flits) };
}

/** The small samples that each bring a part that none before them has. */
function coveringSamples() {
  const seen = new Set();
  return samples.flatMap(({ name, path }) => {
    const { model } = compile(path, nodeHost);
    const longPackets = model.traffic.some(({ settings }) => settings.packet > CYCLES);
    if (model.topology.routers.length > 300 || longPackets) return [];
    const known = seen.size;
    const { routingBlock, routers, links, traffic, instruments } = model;
    for (const { part } of [routingBlock, ...routers, ...links, ...traffic, ...instruments]) seen.add(part);
    return seen.size > known ? { name, model } : [];
  });
}

describe('a very long run', () => {
  let covering;
  before(() => (covering = coveringSamples()));

  it('keeps no count in 32 bits', () => {
    for (const { name, model } of covering) assert.deepEqual(countsIn(model), [], name);
  });

  it('goes past cycles 2^31 and 2^32 as past any other', () => {
    // Turns that go by the cycle come round at the same moments in each.
    const period = 2 ** 6 * 3 ** 2 * 5 ** 2 * 7;
    let delivering = 0;
    for (const { name, model } of covering) {
      for (const late of EDGES.map((edge) => edge - 100)) {
        const result = startingAt(model, late);
        assert.deepEqual(result, startingAt(model, (late % period) + period), `${name}, from cycle ${late}`);
        if (result?.packets.delivered > 0) delivering++;
      }
    }
    assert.ok(delivering > covering.length, 'Too few samples were tried.');
  });

  for (const edge of EDGES) {
    it(`numbers its packets and counts its flits past ${edge}`, () => {
      const { model } = compilationOf(`topology mesh { size = 2x1 }
        flow 0 -> 1 { rate = 0.5 flits/cycle; packet = 1 flit }
        run { warmup = 0; measure = 200 cycles }`);
      const after = (earlier) => {
        const simulation = new Simulation(model);
        const { sources, fabric } = simulation;
        for (const counts of [sources.created, sources.taken, fabric.carried]) counts.fill(earlier);
        const ids = [];
        simulation.emitter(CoreEvents.flitEject).listen(({ flit }) => ids.push(flit.packet.id - earlier));
        const { packets, latency, links } = simulation.result();
        return { ids, packets, latency, flits: links.map(({ flits }) => flits - earlier) };
      };
      const fresh = after(0);
      assert.ok(fresh.ids.length > 50);
      assert.deepEqual(after(edge - 20), fresh);
    });
  }
});
