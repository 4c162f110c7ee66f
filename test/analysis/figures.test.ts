// Expected values are closed forms, as in Dally and Towles (2004), chapters 3, 5 and 9, or simulated lone packets.
import assert from 'node:assert/strict';
import { analyse } from '../../server/language/design/index.ts';
import { compilationOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';
import { analysisOf, applied, assertEqualish, diagnosticOf, findingsOf, textAt } from './support.ts';

const mesh = (size) => `topology mesh { size = ${size} }`;
const torus = (size) => `topology torus { size = ${size} }`;
const traffic = (pattern, more = '', rate = 0.1) =>
  `traffic ${pattern} { rate = ${rate} flits/cycle; ${more} }`;
const everyPair = traffic('uniform', 'self = true');
const tree = 'topology fat_tree { radix = 4; levels = 3 }';

describe('the derived figures', () => {
  for (const [expected, ...lines] of [
    [
      {
        hops: 16 / 3,
        zeroLoadLatency: 5 * (16 / 3 + 1) + 5,
        loadBound: 63 / 128,
        offered: 0.1,
        bisection: 8,
      },
      mesh('8x8'),
      traffic('uniform'),
    ],
    [{ hops: 16 / 3, loadBound: 63 / 128, offered: null }, mesh('8x8')],
    [{ hops: (2 * 63) / 24, loadBound: 4 / 8 }, mesh('8x8'), everyPair],
    [{ loadBound: 4 / 8 }, mesh('8x8'), 'routing o1turn', everyPair],
    [{ hops: (2 * 63) / 24, loadBound: 4 / 8 }, mesh('8x8'), 'routing odd_even', everyPair],
    [{ hops: (2 * 63) / 24, loadBound: 4 / 8 }, mesh('8x8'), 'routing ugal', everyPair],
    [{ hops: (2 * 63) / 24 }, mesh('8x8'), 'routing romm', everyPair],
    [{ hops: (4 * 63) / 24, loadBound: 2 / 8 }, mesh('8x8'), 'routing valiant', traffic('bit_complement')],
    [
      { hops: (4 * 63) / 24, loadBound: 4 / 8, bisection: 16 },
      mesh('8x8'),
      'routing valiant',
      'network { subnets = 2 }',
      everyPair,
    ],
    [
      { loadBound: 4 / 8 },
      mesh('8x8'),
      'network { subnets = 2 }',
      traffic('uniform', 'self = true; subnet = 1'),
    ],
    [{ hops: 8, loadBound: 1 / 4 }, mesh('8x8'), traffic('bit_complement')],
    [{ loadBound: 1 / 4 }, mesh('8x8'), 'routing minimal_adaptive', traffic('bit_complement')],
    [{ loadBound: 1 / 4 }, mesh('8x8'), 'link { width = 64 bits }', everyPair],
    [{ hops: 6, loadBound: 8 / 12, bisection: 24 }, torus('12x12'), everyPair],
    [{ hops: 3, loadBound: 1 / 3, bisection: 2 }, 'topology ring { size = 8 }', traffic('tornado')],
    [
      { loadBound: 1 / 16, bottleneck: 'ejection at node (1,1)' },
      mesh('4x4'),
      'routing west_first',
      traffic('hotspot', 'hotspots = (1,1); share = 1; self = true'),
    ],
    [{ hops: (2 * 12 + 4 * 48) / 64, loadBound: 1, bisection: 32 }, tree, everyPair],
    [{ loadBound: 1 }, tree, 'routing nca { selection = most_credits }', traffic('bit_complement')],
    [{ hops: 2, bisection: 2 }, 'topology butterfly { radix = 2; stages = 3 }'],
    [{ bisection: 6 }, mesh('5x5')],
    [{ bisection: 3 }, mesh('8x3')],
    [{ bisection: 16 }, mesh('4x4x4')],
    [{ bisection: 4 }, 'topology concentrated_mesh { size = 4x4 }'],
    [{ bisection: 16 }, 'topology flattened_butterfly { size = 4x4 }'],
    // Requests of 1 flit and replies of 9 are equally many, and the replies fill their link.
    [
      { zeroLoadLatency: 5 * 2 + 5 + 1, offered: 0.5, loadBound: 5 / 9, bottleneck: 'link (1,0) -> (0,0)' },
      mesh('2x1'),
      'router { depth = 9 }',
      'flow 0 -> 1 { rate = 0.1 flits/cycle; packet = 1; reply = 9 }',
    ],
    // Half of the packets stall twice for one cycle.
    [{ zeroLoadLatency: 5 * 2 + 5 + 1 + 1 }, mesh('2x1'), traffic('uniform', 'packet = [1, 9]')],
    [{ zeroLoadLatency: 5 * (32 / 3 + 1) + 9 + 1 + 2 }, mesh('16x16'), traffic('uniform', 'packet = 9')],
  ]) {
    it(`match the closed form: ${lines.join(' ')}`, () => {
      const { bounds } = analysisOf(lines.join('\n'));
      for (const [name, value] of Object.entries(expected)) {
        if (typeof value === 'number') assertEqualish(bounds[name], value, name);
        else assert.equal(bounds[name], value);
      }
    });
  }

  for (const network of [
    'router { depth = 2; credit_delay = 1 }',
    'router wormhole { depth = 2 }',
    'link (0,0) -> (1,0) { latency = 5 }\nrouter at (2,0) { depth = 1; route_delay = 3 }\nrouter wormhole at (1,1)',
    'link on_off { feedback_latency = 2 }\nrouter { depth = 6 }',
    'link handshake { latency = 2 }',
    'link (1,0) -> (2,0) { clock = 400 MHz }',
  ]) {
    it(`give the mean latency of simulated lone packets: ${network.replaceAll('\n', ' ')}`, () => {
      const sends = Array.from(
        { length: 81 },
        (_, pair) =>
          `send ${pair % 9} -> ${Math.floor(pair / 9)} { cycle = ${500 * pair}; packet = ${1 + (pair % 13)} }`,
      );
      const text = [mesh('3x3'), network, ...sends].join('\n');
      const { latency, hops } = resultOf(text);
      const { zeroLoad } = findingsOf(text);
      assertEqualish(zeroLoad.latency, latency.packet.mean);
      assertEqualish(zeroLoad.hops, hops);
    });
  }

  it('stand beside the lines that they follow from', () => {
    const text = `${mesh('8x8')}\nrouting xy\n${traffic('uniform')}`;
    assert.deepEqual(
      analysisOf(text).figures.map(({ place, label }) => `${textAt(text, place)}: ${label}`),
      [
        'topology mesh: bisection 8 links',
        'routing xy: deadlock-free',
        'traffic uniform: 5.33 hops',
        'traffic uniform: zero-load latency 36.7 cycles',
        'rate = 0.1 flits/cycle: load bound 0.492 flits/cycle per node',
      ],
    );
  });

  it('say so where the latency is not exact', () => {
    const { figures } = analysisOf(`${mesh('2x2')}\nrouter { switch_delay = 2 }`);
    assert.ok(figures.some(({ label }) => label.startsWith('zero-load latency about ')));
  });

  it('are left out where nothing is sent, or there is one router', () => {
    assert.equal(analysisOf(`${mesh('2x2')}\n${traffic('uniform', '', 0)}`).bounds.loadBound, null);
    assert.equal(analysisOf(mesh('1x1')).bounds.bisection, null);
  });
});

describe('a rate above the bound', () => {
  const loaded = (rate, more = '') => `${mesh('8x8')}\n${traffic('uniform', `self = true; ${more}`, rate)}`;

  it('is a warning on the rate, with the bound and the link', () => {
    const { severity, place, message } = diagnosticOf(loaded(0.6), 'rate-above-bound');
    assert.deepEqual([severity, textAt(loaded(0.6), place)], ['warning', 'rate = 0.6 flits/cycle']);
    assert.match(
      message,
      /bound of 0\.5: link \(3,0\) -> \(4,0\) would have to carry 1\.2 flits\/cycle.* 83\.3%/,
    );
  });

  it('is not one at the bound, nor one that the network paces', () => {
    assert.equal(diagnosticOf(loaded(0.5), 'rate-above-bound'), undefined);
    assert.equal(diagnosticOf(loaded(0.9, 'outstanding = 2'), 'rate-above-bound'), undefined);
  });

  it('may be the sum of several blocks', () => {
    const text = `${mesh('3x1')}\nflow 0 -> 2 { rate = 0.5 flits/cycle }\nflow 1 -> 2 { rate = 0.15 packets/cycle }`;
    const { place, message } = diagnosticOf(text, 'rate-above-bound');
    assert.equal(place.line, 3);
    assert.match(message, /link \(1,0\) -> \(2,0\) would have to carry 1\.1 /);
  });
});

describe('a buffer shallower than the credit round trip', () => {
  it('is a hint with a fix where the depth is written', () => {
    const text = `${mesh('4x4')}\nrouter { depth = 4 }\nlink { latency = 3 }`;
    const { severity, message, fixes } = diagnosticOf(text, 'shallow-buffer');
    assert.equal(severity, 'hint');
    assert.match(message, /round trip of 9 cycles/);
    assert.deepEqual(analysisOf(applied(text, fixes[0])).diagnostics, []);
  });

  it('is mentioned at the default depth only for packets that stall', () => {
    assert.equal(diagnosticOf(`${mesh('4x4')}\n${traffic('uniform')}`, 'shallow-buffer'), undefined);
    assert.match(
      diagnosticOf(`${mesh('4x4')}\nsend 0 -> 1 { packet = 5 }`, 'shallow-buffer').message,
      /5 flits stalls/,
    );
  });
});

describe('the analysis as a whole', () => {
  for (const text of [
    mesh('64x64'),
    `${mesh('32x32')}\nrouting rule { ports = [north, east, south, west]; next_state = (state + 1) mod 64 }`,
  ]) {
    it(`says that a network is too large: ${text.replace('\n', ' ')}`, () => {
      const { diagnostics, bounds } = analysisOf(text);
      assert.deepEqual([diagnostics.map(({ code }) => code), bounds.deadlockFree], [['not-analysed'], null]);
    });
  }

  it('gives nothing for a file with errors', () => {
    assert.deepEqual(analyse(compilationOf('topology mesh { size = }')).next(), {
      done: true,
      value: { diagnostics: [], figures: [] },
    });
  });
});
