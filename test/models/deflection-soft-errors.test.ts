import assert from 'node:assert/strict';
import { burstsRepaired, routeCheckDetects } from '../../reproduce/deflection-soft-errors.ts';
import { headError } from '../../simulator/protection/head-check.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const mesh = 'topology mesh { size = 8x8 }\n';
const lone = (router = 'virtual_channel { depth = 8 }') =>
  `${mesh}router ${router}\nsend 0 -> 3 { packet = 5 }\n`;
const both = 'protection head_check\nprotection buffer_code\n';
const latency = (text) => resultOf(text).latency.packet.max;
const fate = (text) => Object.entries(resultOf(text).scoreboard).find(([, count]) => count > 0)[0];

describe('the head check', () => {
  it('costs nothing when merged with routing, and a cycle at each router when not', () => {
    assert.equal(latency(lone() + both), 5 * 4 + 5 + 1);
    assert.equal(latency(lone('virtual_channel { depth = 8; route_delay = 2 }') + both), 6 * 4 + 5 + 1);
  });

  for (const router of ['virtual_channel { depth = 8 }', 'wormhole { depth = 8 }']) {
    it(`has a head with 1 to 3 wrong bits sent again once, 4 cycles late, in a ${router}`, () => {
      for (const where of ['1 -> 2 { site = link', 'at 0 { site = buffer', 'at 3 { site = buffer']) {
        for (const burst of [1, 2, 3]) {
          const text = `${lone(router)}${both}fault bit_flip ${where}; flit = 0; bit = 1; burst = ${burst} }`;
          const result = resultOf(text);
          assert.deepEqual([result.metrics.head_resends, result.scoreboard.resent], [1, 1]);
          assert.equal(result.latency.packet.max, latency(lone(router)) + 4);
        }
      }
    });
  }

  it('without parity, sees only a destination that the last router would have sent elsewhere', () => {
    const text = (bit) =>
      `${lone()}protection head_check { parity = 0 }\nfault bit_flip 1 -> 2 { flit = 0; bit = ${bit} }`;
    // Node 3 becomes 1, 7 and 3.
    assert.deepEqual([1, 2, 40].map(text).map(fate), ['resent', 'misdelivered', 'corrupted']);
    assert.equal(resultOf(text(2)).metrics.head_misses, 1);
  });

  it('catches by the route a burst of 4, which parity misses', () => {
    const simulation = simulationOf(
      `${mesh}send 0 -> 7\n${both}fault bit_flip 1 -> 2 { flit = 0; bit = 0; burst = 4 }`,
    );
    const errors = record(simulation, headError);
    simulation.result();
    assert.deepEqual(
      errors.map(({ router, details }) => [router, ...details]),
      [[2, 1, 0]],
    );
  });

  it('shows the debugger what it found, and tells `why`', () => {
    const session = new Session(`${lone()}${both}fault bit_flip 1 -> 2 { flit = 0; bit = 1 }`);
    assert.equal(session.breakOn('head.error when event.route').do('continue').cycle, 12);
    const fields = ['dst', 'received', 'upstream'].map((name) => session.say(`router.head_error.${name}`));
    assert.deepEqual(fields.map(Number), [3, 1, 1]);
    assert.match(session.say('why 0'), /failed the check in router \(2,0\), and leaves 4 cycles late/);
  });

  it('checks the copy too, up to its limit', () => {
    const text = `${lone()}protection head_check { max_resends = 3 }\nfault bit_flip 1 -> 2 { flit = 0; bit = 40; chance = 1 }`;
    assert.deepEqual(
      [resultOf(text).metrics.head_resends, latency(text), fate(text)],
      [3, 26 + 3 * 4, 'corrupted'],
    );
  });

  it('cannot send a head again that found the register of spares full', () => {
    // One-flit packets leave node 0 a cycle apart, and each spare is acknowledged five cycles after it was written.
    const run = (spares) =>
      resultOf(`topology mesh { size = 2x1 }\nrouter { vcs = 8 }\n${'send 0 -> 1 { packet = 1 }\n'.repeat(5)}
        protection head_check { spares = ${spares} }\nfault bit_flip 0 -> 1 { packet = 4; bit = 40 }`)
        .scoreboard;
    assert.deepEqual([run(4).corrupted, run(5).resent], [1, 1]);
  });

  it('lets no single flip astray under adaptive routing, and raises no false alarm', () => {
    const { scoreboard, metrics, probes } = resultOf(`topology torus { size = 4x4 }\nrouting minimal_adaptive
      traffic uniform { rate = 0.2 flits/cycle; packet = 1 }\nrun { warmup = 0; measure = 300 }\nnetwork { flit = 8 }
      protection head_check\nfault bit_flip { chance = 0.1 }\nprobe flips = fault.flip\nprobe errors = head.error`);
    assert.ok(metrics.head_resends > 100);
    assert.equal(scoreboard.corrupted + scoreboard.misdelivered + scoreboard.stranded, 0);
    assert.ok(probes.errors <= probes.flips && probes.errors > 0.95 * probes.flips);
  });

  it('by the route alone detects what an enumeration of XY gives, within 10 points of the published rates', () => {
    const counts = [1, 2, 3].map(routeCheckDetects);
    const rates = counts.map(({ detected, faults }) => (100 * detected) / faults);
    assert.deepEqual(counts[0], { detected: 60928, faults: 129024 });
    assert.deepEqual(
      rates.map((rate) => rate.toFixed(2)),
      ['47.22', '60.48', '75.60'],
    );
    [54, 67, 70].forEach((published, index) => assert.ok(Math.abs(rates[index] - published) <= 10));
  });
});

describe('the buffer code', () => {
  const flip = (code, fault) =>
    `${lone()}protection buffer_code { ${code} }\nfault bit_flip at 1 { flit = 2; ${fault} }`;

  it('repairs all 1,316 bursts of up to 8 bits', () => {
    assert.deepEqual(burstsRepaired('split'), { repaired: 1316, bursts: 1316 });
  });

  it('repairs a burst anywhere in the wider word, but not a longer one, nor without interleaving', () => {
    assert.equal(fate(flip('', 'site = buffer; bit = 160; burst = 8')), 'corrected');
    assert.equal(fate(flip('', 'site = buffer; bit = 32; burst = 9')), 'corrupted');
    assert.equal(fate(flip('interleave = block', 'site = buffer; bit = 4; burst = 2')), 'corrupted');
  });

  it('shows the stored word with its flipped bits, and a syndrome for each codeword', () => {
    const session = new Session(flip('', 'site = buffer; bit = 16; burst = 3')).breakOn('fault.flip');
    session.do('continue');
    const coded = (field) => session.say(`router.coded[1].${field}`);
    assert.match(coded('word'), /^"?[01]{16}\[[01]{3}\][01]{149}"?$/);
    assert.deepEqual(
      [0, 2, 3, 7].map((group) => Number(coded(`syndromes[${group}]`))),
      [3, 3, 0, 0],
    );
  });

  it('delays a packet at each router, where the codec takes a cycle more', () =>
    assert.equal(latency(`${lone()}protection buffer_code { delay = 1 }`), latency(lone()) + 4));

  it('covers links only when asked to', () => {
    assert.equal(fate(flip('', 'burst = 8')), 'corrupted');
    assert.equal(fate(flip('across_links = true', 'burst = 8')), 'corrected');
  });

  it('refuses a bit past the word, codewords that cannot interleave, and a second block', () => {
    const codes = (text) =>
      diagnosticsOf(text)
        .filter((it) => it.severity === 'error')
        .map((it) => it.code);
    assert.deepEqual(codes(flip('', 'site = buffer; bit = 168')), ['out-of-range']);
    assert.deepEqual(codes(flip('', 'bit = 128')), ['out-of-range']);
    assert.deepEqual(codes(flip('codewords = 200', '')), ['out-of-range']);
    assert.deepEqual(codes(lone() + both + both), ['duplicate-block', 'duplicate-block']);
  });
});

sharedProperties(
  'networks with head checks and coded buffers',
  meshesOf(
    block('router', { vcs: int(1, 3), depth: int(1, 5) }),
    pick('', 'router wormhole at 1..2 { channels = 2 }'),
    pick('', 'link { latency = 2; width = 64 }'),
    block('protection head_check', { route: pick(true, false), resend_delay: int(1, 9), spares: int(1, 4) }),
    block('protection buffer_code', {
      codewords: pick(4, 8, 9),
      across_links: pick(true, false),
      delay: int(0, 2),
    }),
    block('fault bit_flip', { chance: pick(0.02, 0.1), site: pick('link', 'buffer'), burst: int(1, 3) }, [
      'chance',
    ]),
  ),
  { runs: 4 },
);
