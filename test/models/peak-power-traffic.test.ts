import assert from 'node:assert/strict';
import fc from 'fast-check';
import { peakTrafficOf } from '../../cli/peak-power/index.ts';
import { State } from '../../simulator/kernel/state.ts';
import { flitToggle, powerPeak } from '../../simulator/meter/toggle-meter.ts';
import { Wires } from '../../simulator/meter/wires.ts';
import { Session } from '../debugger/engine.ts';
import { modelOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const network = (size, depth = 5, clock = '1 GHz') => `topology mesh { size = ${size} }
  network { flit = 64 bits; clock = ${clock} }
  router { depth = ${depth}; route_delay = 0; speculative = true }
  run { warmup = 100; measure = 600 }\n`;
const flow = (settings = '', rate = 1) =>
  `flow 0 -> 3 { rate = ${rate} flits/cycle; packet = 5; process = periodic; vcs = 0; data = alternating; ${settings} }\n`;
const peakOf = (text, search = {}) =>
  peakTrafficOf(modelOf(text), { pairs: 'all', packet: 5, timeLimit: 60, ...search });

describe('the toggle meter', () => {
  it('counts as a wire-by-wire model does, at any width', () => {
    const flits = int(1, 100).chain((bits) =>
      fc.tuple(
        int(1, bits),
        fc.array(fc.array(int(0, 1), { minLength: bits, maxLength: bits }), { minLength: 1 }),
      ),
    );
    const property = fc.property(flits, ([width, words]) => {
      const wires = new Wires(new State(), 2, words[0].length);
      let held = Array(width).fill(0);
      for (const word of words) {
        const data = new Uint32Array(Math.ceil(word.length / 32));
        word.forEach((bit, at) => (data[at >> 5] |= bit << at));
        const expected = [0, 0];
        for (let first = 0; first < word.length; first += width) {
          const next = held.map((_, wire) => word[first + wire] ?? 0);
          const steps = next.map((bit, wire) => bit - held[wire]);
          expected[0] += steps.filter(Boolean).length;
          expected[1] += steps.filter((step, wire) => step * steps[wire + 1] === -1).length;
          held = next;
        }
        assert.deepEqual([wires.drive(1, data, width), wires.opposed], expected);
      }
    });
    fc.assert(property, { seed: 2026 });
  });

  for (const [depth, period, onLinks, inBuffers] of [
    [5, 2, 1, 1],
    [4, 2, 1, 0],
    [4, 5, 0.8, 0.8],
  ]) {
    it(`toggles ${onLinks} of link bits and ${inBuffers} of stored ones, with ${depth} slots and ${period} words`, () => {
      const simulation = simulationOf(
        `${network('4x1', depth)}meter toggles\n${flow(`data_period = ${period}`, 0.5)}`,
      );
      const events = record(simulation, flitToggle);
      const { metrics } = simulation.result();
      const wires = events
        .filter(({ cycle }) => cycle >= 100 && cycle < 700)
        .map(({ details }) => details[0]);
      assert.equal(wires.reduce((a, b) => a + b) / wires.length / 64, onLinks);
      assert.equal(metrics.buffer_activity, inBuffers);
    });
  }

  it('toggles half of random bits, and none of zeros', () => {
    const activity = (data) =>
      resultOf(
        `${network('4x1')}meter toggles\nflow 0 -> 3 { rate = 0.5 flits/cycle; packet = 16; data = ${data} }`,
      ).metrics.buffer_activity;
    assert.ok(Math.abs(activity('random') - 0.5) < 0.02);
    assert.equal(activity('zeros'), 0);
  });

  it('charges each toggle by length and by the square of the supply, and announces the peak once', () => {
    const meter =
      'meter toggles { buffer = 1 pJ; crossbar = 2 pJ; wire = 4 pJ; coupling = 8 pJ; voltages = [(0..3, 50%)] }';
    const simulation = simulationOf(`${network('4x1')}link { length = 2 mm }\n${meter}\n${flow()}`);
    const peaks = record(simulation, powerPeak);
    const { energy, metrics } = simulation.result();
    const power = (4 * 64 * (1 + 2) + (3 * 2 + 2) * (64 * 4 + 63 * 8)) / 4;
    assert.deepEqual([energy.perCycle, metrics.peak_power], [power, power]);
    assert.deepEqual(
      peaks.map(({ cycle }) => cycle),
      [100],
    );
  });

  it('shows flows, words and the phase of the pattern, and counts no bubble on a full narrow link', () => {
    const session = new Session(
      `${network('4x1', 4)}link 1 -> 2 { width = 32 bits }\nmeter toggles\n${flow('data_period = 5', 0.5)}`,
    );
    // The fourth flit, which is the pattern's last before its word of zeros, comes over the first link.
    session.breakOn('flit.toggle at 1 when flit.index == 3').do('continue');
    const say = (...names) => names.map((name) => session.say(name));
    const west = (...names) => say(...names.map((name) => `router(1).bits.west[0].${name}`));
    assert.deepEqual(west('phase', 'previous', 'word', 'overwritten', 'owner'), [
      '3',
      `0x${'5'.repeat(16)}`,
      `0x${'a'.repeat(16)}`,
      `0x${'0'.repeat(16)}`,
      'flow (0,0) -> (3,0)',
    ]);
    // Four buffers and crossbars, four links of 64 wires and one of 32.
    const weight = `${(4 * 2 * 64 + 4 * 127 + 63) / 2}`;
    assert.deepEqual(
      say('router(2).flows[0].lambda', 'router(2).flows[0].weight', 'stats.metrics.flow_weight'),
      ['0.5', weight, weight],
    );
    const full = `${network('4x1')}link 1 -> 2 { width = 32 bits }\nmeter toggles\n${flow()}`;
    const { failures, metrics } = resultOf(
      `${full}never flit.toggle at 2 when cycle > 50 && event.bubble > 0\nnever flit.toggle when event.stored == 0`,
    );
    assert.deepEqual([failures, metrics.idle_links], [[], 6 + 8 - 5]);
  });

  it('is refused twice over', () => {
    assert.throws(() => modelOf(`${network('2x2')}meter toggles\nmeter toggles`), /one `meter toggles`/);
  });
});

describe('peak-power traffic', () => {
  for (const [slow, clock, rate] of [
    ['link 1 -> 2 { width = 32 bits }', '1 GHz', 1 / 2],
    ['link 1 -> 2 { clock = 500 MHz }', '1.5 GHz', 1 / 3],
    ['router at 2 { clock = 500 MHz }', '1.5 GHz', 1 / 3],
  ]) {
    it(`is throttled by ${slow}`, async () => {
      const text = `${network('4x1', 5, clock)}${slow}\n${flow()}`;
      assert.ok(Math.abs((4 * resultOf(text).throughput.accepted) / rate - 1) <= 0.01);
      const { flows } = await peakOf(text, { pairs: 'traffic' });
      assert.deepEqual(
        flows.map((it) => [it.src, it.dst, it.rate]),
        [[0, 3, rate]],
      );
    });
  }

  it('draws in simulation the power that the program found', async () => {
    const text = `${network('3x3')}link at 4 { width = 32 bits }\nmeter toggles\n`;
    const peak = await peakOf(text);
    assert.deepEqual([peak.optimal, peak.warnings], [true, []]);
    assert.equal(resultOf(text + peak.text).energy.perCycle, peak.power);
  });

  it('branches where the relaxation promises more than whole flows can give', async () => {
    // Any two of these flows round a one-way ring share a link, so one fits, where halves of all three would.
    const ring =
      'topology graph { routers = [a, b, c]; links = [a -> b, b -> c, c -> a] }\nrouting shortest\n';
    const flows = ['a -> c', 'b -> a', 'c -> b'].map((pair) => `flow ${pair} { rate = 0.1 flits/cycle }\n`);
    const { optimal, power, bound } = await peakOf(`${ring}${flows.join('')}meter { link = 1 pJ }`, {
      pairs: 'traffic',
    });
    assert.deepEqual([optimal, power, bound], [true, 2, 2]);
  });

  it('has a baseline whose flows share a link up to its capacity', async () => {
    // Two narrow links lead to a wide one, which takes both flows only if they may share it.
    const text = `topology graph { routers = [a, b, c, d]; links = [a <-> c, b <-> c, c <-> d] }
      link at [a, b] { width = 64 bits }\nflow [a, b] -> d { rate = 0.1 flits/cycle }\nmeter { link = 1 pJ }`;
    const [alone, shared] = await Promise.all(
      [false, true].map((contention) => peakOf(text, { pairs: 'traffic', contention })),
    );
    assert.deepEqual([alone.power, shared.power, shared.flows.map(({ rate }) => rate)], [1, 2, [0.5, 0.5]]);
  });

  it("can weigh every link by the source's utilisation", async () => {
    // A source at half speed is always busy, and so the paper takes the two fast links after it to be.
    const text = `${network('4x1')}router at 0 { clock = 500 MHz }\nmeter { link = 1 pJ }\n${flow()}`;
    const power = async (weights) => (await peakOf(text, { pairs: 'traffic', weights })).power;
    assert.deepEqual([await power('link'), await power('source')], [1.5, 2.5]);
  });

  it('claims no proof when time runs out, and still shares no link', async () => {
    const { optimal, verdict, flows } = await peakOf(network('4x4'), { timeLimit: 0 });
    const channels = flows.flatMap((it) => it.channels);
    assert.deepEqual([optimal, new Set(channels).size], [false, channels.length]);
    assert.ok(channels.length > 0);
    assert.match(verdict, /^Not proven/);
  });

  it('says what will keep a network below that power', async () => {
    const { warnings, text } = await peakOf(
      'topology mesh { size = 2x2 }\nrouting west_first\nmeter toggles',
    );
    assert.match(warnings.join('\n'), /leaves out 2 pairs.*\n.*even depth.*\n.*too few credits.*\n.*pauses/);
    assert.match(text, /data_period = 5 flits/);
  });

  it('is refused where there is nothing to choose, or too much', async () => {
    await assert.rejects(peakOf('topology mesh { size = 3x3 }\nrouting valiant'), /deterministic/);
    await assert.rejects(peakOf(network('2x2'), { pairs: 'traffic' }), /Give the file traffic/);
    await assert.rejects(peakOf(`${network('2x2')}meter { leakage = 1 pJ }`), /costs any energy/);
    await assert.rejects(peakOf(network('32x32')), /smaller network/);
  });
});

const crafted = block(
  'flow 0 -> 3',
  { rate: pick('0.3 flits/cycle'), batch: pick(9), data: pick('zeros', 'alternating') },
  ['rate', 'batch'],
);
sharedProperties(
  'networks that count toggles',
  meshesOf(
    pick('', 'router wormhole { channels = 2 }'),
    pick('meter toggles'),
    pick('', 'link { width = 48 bits }'),
    crafted,
  ),
  { runs: 3 },
);
