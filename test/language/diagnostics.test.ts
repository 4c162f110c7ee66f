import assert from 'node:assert/strict';
import { compileTrigger } from '../../server/language/index.ts';
import { Source } from '../../server/language/syntax/source.ts';
import { compilationOf, diagnosticsOf } from '../support/model.ts';

const MESH = 'topology mesh { size = 4x3 }\n';

/** Each has one diagnostic, between « and ». Where a replacement is given, it is the first fix's. */
const cases = [
  ['syntax', 'router { vcs«:» 2 }', 'router { vcs= 2 }'],
  ['syntax', 'router { vcs = 2«,» depth = 2 }', 'router { vcs = 2; depth = 2 }'],
  ['syntax', 'router { vcs = 2 «depth» = 2 }', 'router { vcs = 2; depth = 2 }'],
  ['syntax', 'router «{» vcs = 2', 'router { vcs = 2 }'],
  ['syntax', '«#» note', '// note'],
  ['syntax', 'never cycle when cycle «=» 2', 'never cycle when cycle == 2'],
  ['syntax', 'never cycle when cycle «%» 2 == 0', 'never cycle when cycle mod 2 == 0'],
  ['syntax', '«/*» open'],
  ['syntax', 'routing «=» xy', 'routing xy'],
  ['syntax', 'never cycle when cycle > 1 «and» cycle < 3', 'never cycle when cycle > 1 && cycle < 3'],
  ['syntax', 'traffic { rate = 0.1 flits «per» cycle }', 'traffic { rate = 0.1 flits/cycle }'],
  ['syntax', 'param n = 2\nlink { latency = n «ns» }', 'param n = 2\nlink { latency = n * 1 ns }'],
  ['decimal-comma', 'run { seed = «10,000» }', 'run { seed = 10000 }'],
  ['bad-target', 'link «0 - 1»'],
  ['unknown-name', 'never packet.deliver when «latency» > 5', 'never packet.deliver when packet.latency > 5'],
  ['unknown-name', 'never flit.arrive when «prt» == west', 'never flit.arrive when port == west'],
  ['unknown-name', 'never flit.arrive when flit.head && «node» == (1,1)'],
  ['unknown-name', 'never flit.arrive when !(«prt» in [west, east])'],
  ['unknown-name', 'expect «verdct» == completed', 'expect verdict == completed'],
  ['decimal-comma', 'traffic { rate = «0,2» flits/cycle }', 'traffic { rate = 0.2 flits/cycle }'],
  ['unknown-keyword', '«routng» xy', 'routing xy'],
  ['unknown-variant', 'router «virtual_chanel»', 'router virtual_channel'],
  ['unknown-variant', 'router «virtual-channel»', 'router virtual_channel'],
  ['unknown-variant', 'send «first» 0 -> 1', 'send as first 0 -> 1'],
  ['unknown-setting', 'router { «dept» = 2 }', 'router { depth = 2 }'],
  ['unknown-setting', 'router { «constructor» = 2 }'],
  ['duplicate-setting', 'router { vcs = 2; «vcs» = 3 }'],
  ['duplicate-block', 'run { seed = 1 }\n«run» { seed = 2 }'],
  ['duplicate-name', 'param a = 1\nparam «a» = 2\nrun { seed = a }'],
  ['duplicate-name', 'probe a = cycle\nprobe «a» = cycle'],
  ['missing-setting', '«flow 0 -> 1»'],
  ['bad-target', '«send»'],
  ['bad-target', 'routing xy at «3»'],
  ['bad-target', 'router «(1,1)» { vcs = 2 }', 'router at (1,1) { vcs = 2 }'],
  ['unused-param', 'param «idle» = 1'],
  ['param-order', 'param a = «b»\nparam b = 1\nrun { seed = a }'],
  [
    'unknown-name',
    'param seeds = 1\nrun { seed = seeds + «seedz» }',
    'param seeds = 1\nrun { seed = seeds + seeds }',
  ],
  ['wrong-type', 'router { vcs = «"two"» }'],
  ['out-of-range', 'router { vcs = «0» }'],
  ['out-of-range', 'run { seed = «1e999» }'],
  ['not-whole', 'router { vcs = «5 / 2» }'],
  ['bad-arithmetic', 'router { vcs = «1 / 0» }'],
  ['rounded', 'link { latency = «2.5 ns» }'],
  ['unknown-unit', 'router { depth = 4 «flts» }', 'router { depth = 4 flits }'],
  ['unknown-unit', 'traffic { rate = 4 «gb/s» }', 'traffic { rate = 4 Gbit/s }'],
  ['missing-unit', 'traffic { rate = «0.2» }', 'traffic { rate = 0.2 flits/cycle }'],
  [
    'missing-unit',
    'param r = 0.2\ntraffic { rate = «r» }',
    'param r = 0.2 flits/cycle\ntraffic { rate = r }',
  ],
  ['missing-unit', 'network { clock = «2» }', 'network { clock = 2 GHz }'],
  ['wrong-unit', 'router { depth = «4 cycles» }', 'router { depth = 4 flits }'],
  ['wrong-unit', 'never packet.deliver when packet.latency > «5 pJ»'],
  ['wrong-unit', 'expect latency.packet.mean < «throughput.accepted»'],
  ['unknown-node', 'send 0 -> «12»'],
  ['unknown-node', 'send «(0,3)» -> 1'],
  ['unknown-node', 'never packet.create when packet.src == «(4,0)»'],
  ['unknown-router', 'router at [0, «(2..4,0)»] { vcs = 2 }'],
  ['unknown-router', 'router at «(1,1,1)» { vcs = 2 }'],
  ['unknown-router', 'network { subnets = 2 }\nrouting up_down { root = «20» }'],
  ['unknown-link', 'link «(0,0) -> (2,0)» { latency = 2 }'],
  ['unknown-port', 'never flit.arrive when port == «wets»', 'never flit.arrive when port == west'],
  ['always-null', 'never flit.arrive when router.in.west.vc[«4»].occupancy > 0'],
  ['always-null', 'never cycle when router(1,0).out.east.vc[«-1»].credits == 0'],
  ['always-null', 'router at 1 { vcs = 8 }\nnever cycle when router(2).in.west.vc[«7»].occupancy > 0'],
  ['always-null', 'never cycle when router(0,0).in.«west».occupancy > 0'],
  ['always-null', 'never cycle when router(3,0).out[«east»].credits > 0'],
  ['unknown-event', 'never «flit.arive»', 'never flit.arrive'],
  ['unknown-field', 'never flit.arrive when flit.«haed»', 'never flit.arrive when flit.head'],
  ['unknown-name', 'expect verdict == «deadlock»', 'expect verdict == deadlocked'],
  ['wrong-type', 'never flit.arrive when «packet.size»'],
  ['hidden-field', 'param vc = 1\nnever flit.arrive when «vc» == 1'],
  ['empty-selection', 'router at «3..1» { vcs = 2 }', 'router at 1..3 { vcs = 2 }'],
  ['include-cycle', 'include «"test.noc"»'],
  ['unreadable-file', 'include «"absent.noc"»'],
  ['no-effect', 'protection link_code { «relaxed_delay = 3» }'],
  ['no-effect', 'send 0 -> 1\nrun { «warmup = 5» }'],
];

function offsets(text, place) {
  const source = new Source('', text);
  return [source.offsetAt(place.line, place.column), source.offsetAt(place.endLine, place.endColumn)];
}

describe('diagnostics', () => {
  for (const [code, marked, mended] of cases) {
    it(`${code}: ${marked.replaceAll('\n', ' ⏎ ')}`, () => {
      const text = MESH + marked.replace(/[«»]/g, '');
      const found = diagnosticsOf(text);
      const range = [MESH.length + marked.indexOf('«'), MESH.length + marked.indexOf('»') - 1];
      assert.deepEqual(
        found.map((it) => [it.code, offsets(text, it.place)]),
        [[code, range]],
        found.map((it) => it.message).join('\n'),
      );
      if (!mended) return;
      const [edit] = found[0].fixes[0].edits;
      const [start, end] = offsets(text, edit.place);
      assert.equal(text.slice(0, start) + edit.text + text.slice(end), MESH + mended);
      assert.deepEqual(diagnosticsOf(MESH + mended), []);
    });
  }

  const codesOf = (text, options?) => diagnosticsOf(text, options).map(({ code }) => code);

  it('takes a comma in a size for an `x`, not for a decimal point', () => {
    const found = diagnosticsOf('topology mesh { size = 4,3 }');
    assert.deepEqual(
      found.map(({ fixes }) => fixes[0].edits[0].text),
      ['4x3'],
    );
  });

  it('asks for a topology, unless another error explains its absence', () => {
    assert.deepEqual(codesOf(''), ['missing-topology']);
    assert.deepEqual(codesOf('topology'), ['missing-variant']);
    assert.deepEqual(codesOf('topolgy mesh { size = 2x2 }'), ['unknown-keyword']);
    assert.deepEqual(codesOf('include "absent.noc"'), ['unreadable-file']);
  });

  it('goes on after errors, without those that follow from them', () => {
    const text =
      'topology mesh { size = 4 x j }\nrouter at (9,9) { vcs = 0 }\nsend 0 -> 99 { packet = 1 pJ }';
    assert.deepEqual(codesOf(text), ['unknown-name', 'out-of-range', 'wrong-unit']);
  });

  it('refuses what is too large before making it', () => {
    const doubling = Array.from({ length: 40 }, (_, i) => `param a${i + 1} = [a${i}, a${i}]`).join('\n');
    for (const text of [
      'topology mesh { size = 100000x100000 }',
      'topology mesh { size = 64x64 }\nrouter { vcs = 64; depth = 1024 }',
      `topology mesh { size = 64x64 }\n${'traffic { rate = 0 }\n'.repeat(1025)}`,
      `${MESH}param a0 = 0\n${doubling}\nrouter at a40`,
    ]) {
      assert.deepEqual(codesOf(text), ['too-large']);
    }
  });

  it('accepts a port or VC that some router has', () => {
    const reads = ['router.in.west.vc[7]', 'router(1).in.west.vc[7]', 'router(0).out.east.vc[7]'];
    const nevers = reads.map((it) => `never flit.arrive when ${it} == null\n`).join('');
    assert.deepEqual(codesOf(`${MESH}router at 1 { vcs = 8 }\n${nevers}`), []);
  });

  it('refuses a trigger from outside the file that could never hold', () => {
    const { error } = compileTrigger('cycle when router(0).in.north.occupancy > 0', compilationOf(MESH));
    assert.match(error.message, /Router \(0,0\) has no link at its `north` input/);
  });

  it('suggests only routings that fit the topology', () => {
    const [{ message }] = diagnosticsOf('topology ring { size = 5 }\nrouting qqqqqq');
    assert.match(message, /`shortest`/);
    assert.doesNotMatch(message, /nca|dragonfly|west_first/);
  });

  it("takes a named block's path with or without its keyword", () => {
    for (const path of ['centre.depth', 'router.centre.depth']) {
      const { model } = compilationOf(`${MESH}router as centre at 5 { depth = 8 }`, { set: { [path]: 2 } });
      assert.deepEqual([model.routers[5].settings.depth, model.routers[0].settings.depth], [2, 4]);
    }
  });

  it('limits the depth of includes', () => {
    const files = Object.fromEntries(
      Array.from({ length: 40 }, (_, i) => [`${i}.noc`, `include "${i + 1}.noc"`]),
    );
    assert.deepEqual(codesOf(`${MESH}include "0.noc"`, { files }), ['too-deep']);
  });

  it('shows an error after any number of warnings', () => {
    const unused = Array.from({ length: 2000 }, (_, i) => `param a${i} = 1\n`).join('');
    const codes = codesOf(`${MESH}${unused}router { vcs = 0 }`);
    assert.ok(codes.length < 1000 && codes.includes('too-many-problems') && codes.includes('out-of-range'));
  });
});
