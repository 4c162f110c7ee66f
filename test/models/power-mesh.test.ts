import assert from 'node:assert/strict';
import { runSample } from '../../reproduce/study.ts';
import { scopeOf } from '../../simulator/inspect/scope.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { linkLength } from '../../simulator/link/length.ts';
import { summaryOf } from '../../simulator/summary.ts';
import { modelOf } from '../support/model.ts';
import { block, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) <= 1e-9 * expected, `${actual} is not ${expected}`);
const sum = (values) => values.reduce((a, b) => a + b, 0);
// Two flits through routers 0, 1 and 2.
const LONE = 'topology mesh { size = 3x2 }\nsend 0 -> 2 { packet = 2 }\n';

describe('the energy meter', () => {
  it('splits energy as event counts times the shares', () => {
    const simulation = simulationOf(
      'topology mesh { size = 4x4 }\ntraffic uniform { rate = 0.3 flits/cycle; batch = 20 }',
    );
    const [writes, grants] = [CoreEvents.flitArrive, CoreEvents.switchGrant].map((it) =>
      record(simulation, it),
    );
    const { energy } = simulation.result();
    assert.equal(energy.unit, 'relative');
    near(energy.buffer, (22 / 61) * writes.length);
    near(energy.link, (17 / 61) * grants.length);
    near(energy.crossbar, (15 / 61) * grants.length);
    near(energy.arbiter, (7 / 61) * grants.length);
    energy.routers.forEach(({ buffer }, id) =>
      near(buffer, (22 / 61) * writes.filter((it) => it.router === id).length),
    );
    near(sum(energy.routers.map((it) => it.total)), grants.length);
  });

  it('counts only the measuring window', () => {
    const flow = 'flow 0 -> 1 { rate = 0.25 flits/cycle; packet = 1; process = periodic }';
    const { energy } = resultOf(`topology mesh { size = 2x1 }\n${flow}\nrun { warmup = 50; measure = 100 }`);
    near(energy.total, 25 * 2);
    near(energy.perCycle, 0.5);
    near(energy.perFlit, 2);
  });

  it("takes the user's table in place of the whole default, by bit and by millimetre", () => {
    const simulation = simulationOf(`${LONE}network { flit = 8 bits; pitch = 2 mm; clock = 2 GHz }
      link 1 -> 2 { length = 5 mm }
      meter { per = bit; crossbar = 1 pJ; link = 10 pJ; wire = 100 pJ; node_link = 1 nJ; leakage = 0.5 pJ }`);
    const result = simulation.result();
    const { energy, cycles } = result;
    assert.deepEqual(
      [energy.unit, energy.buffer, energy.arbiter, energy.crossbar, energy.link, energy.leakage],
      ['pJ', 0, 0, 16 * 3, 16 * (2 * 10 + 7 * 100 + 2 * 1000), 6 * 0.5 * cycles],
    );
    assert.deepEqual(energy.links.filter(Boolean), [16 * 210, 16 * 510]);
    // 43,625 pJ in 19 cycles of half a nanosecond.
    assert.match(summaryOf(result, simulation.model), /Energy +43.63 nJ \(4,592 mW, 21.81 nJ a flit\)/);
  });

  it('adds meters up, each at its own routers and supply', () => {
    const { energy } = resultOf(
      `${LONE}meter { buffer = 4 pJ; voltages = [(0, 50%)] }\nmeter at 2 { buffer = 1 pJ }`,
    );
    assert.deepEqual(
      energy.routers.map((it) => it.total),
      [2, 8, 10, 0, 0, 0],
    );
  });

  it('never mixes relative units with picojoules', () => {
    assert.throws(() => modelOf(`${LONE}meter { buffer = 1 pJ }\nmeter toggles`), /cannot be added up/);
    assert.throws(() => modelOf(`${LONE}expect energy.total < 1 nJ`));
    assert.ok(resultOf(`${LONE}meter { buffer = 1 pJ }\nexpect energy.total == 6000 fJ`).success);
  });

  it('takes lengths from the floor plan', () => {
    const lengths = (topology) => {
      const model = modelOf(`topology ${topology}\nnetwork { pitch = 2 mm }`);
      return [...new Set(model.links.map((_, link) => linkLength(model, link)))].sort();
    };
    assert.deepEqual(lengths('mesh { size = 3x3x2 }'), [2]);
    assert.deepEqual(lengths('torus { size = 4x4 }'), [2, 6]);
    assert.deepEqual(lengths('torus { size = 4x4; folded = true }'), [2, 4]);
    assert.deepEqual(lengths('torus { size = 6x6x6; folded = true }'), [2, 4]);
    // Neighbours on a ring of the lowest level are one pitch apart, and all others further.
    const rings = modelOf('topology hierarchical_ring { size = 6x4x4 }');
    rings.topology.links.forEach(({ fromPort }, link) =>
      assert.equal(Math.abs(linkLength(rings, link) - 1) < 1e-9, fromPort < 2),
    );
  });

  it("shows a router's energy so far, and the outputs that a head drew among", () => {
    const simulation = simulationOf(
      'topology mesh { size = 2x2 }\nrouting west_first { selection = random }\nsend 0 -> 3 { packet = 1 }',
    );
    simulation.runUntil(2);
    const router = scopeOf(simulation.model).router({ simulation, event: undefined }, 0);
    const inputs = router.get('in');
    const candidates = inputs.at(inputs.keys.indexOf('local')).get('vc').at(0).get('candidates');
    assert.deepEqual([candidates.size, candidates.at(0), candidates.at(1)], [2, 'east', 'south']);
    near(router.get('energy').get('total'), (22 + 17 / 2) / 61);
  });

  it('gives the same power below saturation, whatever the buffers', () => {
    const [first, ...others] = [
      [4, 4],
      [1, 64],
      [2, 16],
      [8, 8],
    ].map(
      ([channels, slots]) =>
        runSample('power-mesh/xy.noc', { channels, slots, 'run.measure': 1000 }).energy.total,
    );
    for (const total of others) assert.ok(Math.abs(total / first - 1) <= 0.03);
  });
});

const meter = block('meter energy', {
  per: pick('bit'),
  buffer: pick('2 pJ'),
  wire: pick('1 pJ'),
  leakage: pick('1 fJ'),
});
sharedProperties('metered networks', meshesOf(pick('', 'router wormhole'), meter), { runs: 3 });
