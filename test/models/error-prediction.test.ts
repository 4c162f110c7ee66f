import assert from 'node:assert/strict';
import { againstBaselines, PUBLISHED } from '../../reproduce/error-prediction.ts';
import { slownessOf } from '../../simulator/fault/link-physics.ts';
import { upperTail } from '../../simulator/fault/normal.ts';
import { faultLate } from '../../simulator/fault/timing.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { linkSend } from '../../simulator/protection/link-code.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const line = 'topology mesh { size = 4x1 }\nnetwork { flit = 64 }\n';
const lone = `${line}send 0 -> 3 { packet = 1 }\n`;
const guarded = (mode, more = '') =>
  `${lone}protection crc\nprotection link_code { mode = ${mode}; ${more} }\n`;
const flip = (burst, timing = true, bit = 40) =>
  `fault bit_flip 1 -> 2 { bit = ${bit}; burst = ${burst}; timing = ${timing} }`;
const latency = (text) => resultOf(text).latency.packet.max;
/** A flit through four routers. */
const BARE = 5 * 4 + 1 + 1;

function remedy(text) {
  const { metrics, scoreboard } = resultOf(text);
  assert.equal(scoreboard.intact + scoreboard.corrected + scoreboard.resent, 1);
  const taken = ['link_corrections', 'link_resends', 'packet_resends'].filter((name) => metrics[name] === 1);
  return taken.join() || 'avoided';
}

describe('the modes of a link', () => {
  it('meet 1, 2 and 3 timing errors as the table says', () => {
    const table = ['plain', 'secded', 'relaxed'].map((mode) =>
      [1, 2, 3].map((burst) => remedy(guarded(mode) + flip(burst))),
    );
    assert.deepEqual(table, [
      ['packet_resends', 'packet_resends', 'packet_resends'],
      ['link_corrections', 'link_resends', 'packet_resends'],
      ['avoided', 'avoided', 'avoided'],
    ]);
  });

  it('do nothing against other corruption when relaxed, and may flag four errors when coded', () => {
    assert.equal(remedy(guarded('relaxed') + flip(1, false)), 'packet_resends');
    assert.equal(remedy(guarded('secded') + flip(4, false)), 'packet_resends');
    assert.equal(remedy(guarded('secded', 'flags_many = true') + flip(4, false)), 'link_resends');
  });

  it('add 2 cycles for each relaxed hop and for a resend over one, and the CRC adds 6', () => {
    assert.equal(latency(`${lone}protection link_code { mode = relaxed }`), BARE + 2 * 3);
    assert.equal(latency(guarded('secded')), BARE + 6);
    assert.equal(latency(guarded('secded') + flip(2)), BARE + 6 + 2);
  });

  it('carry a relaxed flit every three cycles', () => {
    const { links } = resultOf(`${line}router { depth = 16 }\nflow 0 -> 1 { rate = 1 flits/cycle }
      protection link_code { mode = relaxed }\nrun { warmup = 600; measure = 900 }`);
    assert.ok(Math.abs(links.find((it) => it.from === 0).flits - 300) <= 4);
  });

  it('follow the tree: plain while the link is cold, relaxed once it is hot and slow', () => {
    const modesAt = (load, delay) => {
      const simulation = simulationOf(
        `${guarded('predicted')}fault timing { pinned_load = ${load}; delay_ratio = ${delay} }`,
      );
      const sends = record(simulation, linkSend);
      simulation.result();
      return [...new Set(sends.map(({ details }) => details[0]))];
    };
    assert.deepEqual([modesAt(0.01, 1.03), modesAt(0.4, 1.1)], [[0], [2]]);
  });

  it('are refused where they cannot work', () => {
    const codes = (text) =>
      diagnosticsOf(text)
        .filter((it) => it.severity === 'error')
        .map((it) => it.code);
    assert.deepEqual(codes(`${guarded('plain')}router multicast`), ['incompatible']);
    assert.deepEqual(codes(guarded('predicted')), ['incompatible']);
    assert.deepEqual(codes(`${guarded('secded')}protection buffer_code { across_links = true }`), [
      'incompatible',
    ]);
    assert.deepEqual(codes(guarded('plain').replace('flit = 64', 'flit = 40')), ['incompatible']);
  });
});

describe('the CRC', () => {
  it('has a bad packet sent again after a cycle for each hop, and delivers it once', () => {
    const simulation = simulationOf(guarded('plain') + flip(1));
    const ejected = record(simulation, CoreEvents.flitEject);
    simulation.result();
    assert.deepEqual(
      ejected.map(({ cycle }) => cycle),
      [BARE + 6 + 3 + BARE + 3],
    );
  });

  it('tells `why` of a refusal on its way, and of the resend', () => {
    const session = new Session(guarded('plain') + flip(1)).breakOn('crc.fail');
    assert.equal(session.do('continue').cycle, BARE + 6);
    assert.match(session.say('why 0'), /source hears of that in cycle 31/);
    session.say('step 5');
    assert.match(session.say('why 0'), /sent again 1 time\./);
  });

  it('brings back a packet that a damaged head took to the wrong node', () => {
    assert.equal(remedy(guarded('plain') + flip(1, false, 0)), 'packet_resends');
  });

  it('and the code are charged for, component by component', () => {
    const { energy, metrics } = resultOf(`${guarded('secded')}${flip(1)}
      meter codes { crc = 1000 pJ; encoder = 100 pJ; check_wires = 20 pJ; decoder = 1 pJ; correction = 5 pJ }`);
    assert.deepEqual([metrics.crc_energy, metrics.secded_energy, energy.total], [2000, 3 * 120 + 7, 2367]);
  });
});

describe('timing errors', () => {
  it('strike wires at the chance of the formula, once the load has warmed the link', () => {
    const simulation = simulationOf(`topology mesh { size = 2x1 }\nnetwork { flit = 64 }\nfault timing 0 -> 1
      flow 0 -> 1 { rate = 0.6 flits/cycle }\nrun { warmup = 500; measure = 4000; drain = 0 }`);
    const late = record(simulation, faultLate);
    const { flits, id } = simulation.result().links.find((it) => it.from === 0);
    const g = slownessOf(simulation.model, 10)[id];
    const chances = [98, 99, 100, 101, 102, 103, 104].map((t) =>
      upperTail(5.09 - 0.248 * (t - 90) - 36 * 1.03 * 0.00296 - 0.4 * g),
    );
    const expected = (64 * flits * chances.reduce((a, b) => a + b)) / 7;
    const wires = late.reduce((sum, { details }) => sum + details[0], 0);
    assert.ok(Math.abs(wires / expected - 1) < 0.1, `${wires} against ${expected}`);
    assert.ok(late[0].cycle >= 500);
  });

  it('in the address of a head send it astray, unless it is told to keep its route', () => {
    const astray = (misroutes) =>
      resultOf(`topology mesh { size = 4x1 }\nnetwork { flit = 64 }\nflow 0 -> 3 { rate = 0.02 flits/cycle; packet = 1 }
        fault timing 0 -> 1 { pinned_load = 0.4; delay_ratio = 1.05; misroutes = ${misroutes} }`).scoreboard
        .misdelivered;
    assert.deepEqual([astray(true) > 0, astray(false)], [true, 0]);
  });

  it('and the tree that predicts them are shown in the debugger, now and after a step back', () => {
    const session = new Session(
      `${guarded('predicted')}fault timing { pinned_load = 0.4; delay_ratio = 1.1 }`,
    );
    session.breakOn('link.send at 1').do('continue');
    const shown = (field) => session.say(`router(1).${field}`);
    assert.match(shown('modes.east.path'), /relaxed/);
    assert.match(shown('modes.east.tree[0]'), /: (plain|secded|relaxed)/);
    assert.ok(Number(shown('timing.east.temperature')) >= 98);
    assert.equal(shown('modes.east.mode'), 'relaxed');
    session.say('step -1');
    assert.equal(shown('modes.east.mode'), 'null');
  });

  it('are alike on links that lie close together, and unrelated beyond the correlation', () => {
    const model = modelOf('topology mesh { size = 400x1 }');
    const likeness = (correlation) => {
      const east = slownessOf(model, correlation).filter(
        (_, link) => model.topology.links[link].to > model.topology.links[link].from,
      );
      return east.subarray(1).reduce((sum, g, index) => sum + g * east[index], 0) / east.length;
    };
    assert.ok(likeness(10) > 0.6 && Math.abs(likeness(1)) < 0.2);
  });
});

describe('the scores of a predictor', () => {
  it('are the published ones for the published confusion matrix', () => {
    const { trees, random, secded } = againstBaselines(PUBLISHED);
    const shares = [trees.accuracy, trees.under, trees.fScore, random.under, secded.under];
    assert.deepEqual(
      shares.map((it) => (100 * it).toFixed(1)),
      ['70.6', '2.8', '61.0', '8.6', '8.0'],
    );
  });
});

const coded = (...further) =>
  meshesOf(
    block('router', { vcs: int(1, 3), depth: int(1, 5) }),
    pick('', 'router wormhole at 1..2 { channels = 2 }'),
    pick('', 'link { latency = 2; width = 64 }'),
    block('fault timing', { delay_ratio: pick(1, 1.05), pinned_load: pick(0.2) }, ['pinned_load']),
    block('protection link_code', {
      mode: pick('predicted', 'random', 'secded'),
      flags_many: pick(true, false),
    }),
    ...further,
  );
sharedProperties('networks with link modes', coded(pick('', 'protection head_check')), { runs: 3 });
// A node has returned the credits of the flits that it is checking.
sharedProperties(
  'networks with link modes and a CRC',
  coded(block('protection crc', { encode_delay: int(0, 4), check_delay: int(0, 4) })),
  { runs: 3, credits: false, intact: false },
);
