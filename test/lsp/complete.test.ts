import assert from 'node:assert/strict';
import { nodeHost } from '../../server/files/host.ts';
import { compile } from '../../server/language/index.ts';
import { abridged, complete } from '../../server/language/editor/index.ts';
import { blockSnippet, settingSnippet } from '../../server/language/editor/snippets.ts';
import { parts } from '../../simulator/parts/registry.ts';
import { diagnosticsOf } from '../support/model.ts';
import { fixture, MESH } from './fixture.ts';

const FOLDERS = { '.': ['base.noc', 'test.noc', 'notes.txt', 'parts/'], 'parts/': ['router.noc'] };
const listFolder = (_, written) =>
  (FOLDERS[written] ?? []).map((name) => ({ name: name.replace('/', ''), isFolder: name.endsWith('/') }));
const GRAPH =
  'topology graph { routers = [hub, rim]; links = [hub <-> rim]; nodes = [cpu <-> hub, dram <-> rim] }\n';

function completed(marked) {
  const { file, offset, text } = fixture(marked);
  const { start, end, items } = complete(file, offset, listFolder);
  return {
    items,
    labels: items.map(({ label }) => label),
    accept: (it) => text.slice(0, start) + it + text.slice(end),
  };
}

const expand = (snippet) => snippet.replace(/\$\{\d+(?::([^}]*)|\|([^,|]*)[^}]*)\}|\$\d+/g, '$1$2');

describe('completion', () => {
  // The text, what must be offered, and what must not.
  const cases: [string, string[], string[]][] = [
    ['‸', ['topology', 'router', 'param', 'topology mesh'], ['size', 'mesh']],
    [`${MESH}ro‸`, ['router', 'routing', 'routing xy'], ['topology', 'routing nca']],
    [`${MESH}router { vcs = 2 }\n‸`, ['router', 'expect'], ['vcs']],
    ['topology ‸', ['mesh', 'torus'], ['xy', 'at', 'router']],
    ['topology me‸ { size = 4x4 }', ['mesh'], ['size']],
    [`${MESH}routing ‸\nrun {}`, ['xy', 'odd_even'], ['nca', 'mesh']],
    [`${MESH}router ‸`, ['virtual_channel', 'at', 'as'], ['(0,0)', 'slotted']],
    [`${MESH}router at ‸`, ['(0,0)', '(3,3)'], ['(4,0)', 'at']],
    [`${MESH}router at (1,1) ‸`, ['as'], ['at', '(0,0)']],
    [`${MESH}flow ‸`, ['(0,0)'], ['at']],
    [`${MESH}flow (0,0) -> ‸ { rate = 0 }`, ['(3,3)'], ['as']],
    [`${GRAPH}send ‸`, ['cpu', 'dram'], ['hub']],
    [`${GRAPH}link hub -> ‸`, ['rim'], ['cpu']],
    [`${MESH}link (0,0) -> ‸`, ['(1,0)', '(0,1)'], ['(0,0)', '(1,1)']],
    [`${MESH}fault ‸`, ['link', 'router'], ['(0,0)', 'at']],
    [`${MESH}fault link ‸`, ['(0,0)', 'at'], ['router']],
    [`${MESH}fault router ‸`, ['at'], ['(0,0)']],
    [`${MESH}fault signal { line = ‸ }`, ['grant', 'request'], ['checker']],
    [`${MESH}send 0 -> 1 as s\ntask 0 -> 1 as a\ntask 1 -> 2 { after = [‸] }`, ['a'], ['s']],
    ['topology mesh { size = 3x3 }\ntraffic ‸', ['uniform', 'tornado'], ['bit_reverse']],
    ['topology mesh {\n  ‸\n}', ['size'], ['vcs', 'router']],
    ['topology mesh {\n  ‸', ['size'], ['router']],
    ['router {\n  vcs = 2\n  de‸\n}', ['depth'], ['vcs', 'size']],
    [`${MESH}router {\n  vcs =\n  ‸\n}`, ['depth'], ['vcs']],
    [`${MESH}router { vcs = 2; ‸ }`, ['depth'], ['vcs']],
    [`${MESH}router wormhole { ‸ }`, ['depth'], ['vcs']],
    [`${MESH}router wormhole\nrouter at 0 { ‸ }`, ['depth'], ['vcs']],
    [`${MESH}router {\n  d‸\nrouting xy`, ['depth'], ['routing']],
    [`${MESH}traffic uniform { self = ‸ }`, ['true', 'false'], ['rate']],
    [`${MESH}traffic uniform { process = per‸ }`, ['periodic', 'bernoulli'], ['true']],
    [`${MESH}traffic hotspot { hotspots = [(0,0),\n    ‸] }`, ['(1,1)'], ['rate']],
    [`${MESH}traffic uniform { rate = 0.2 ‸ }`, ['flits/cycle', 'packets/cycle', 'Gbit/s'], ['cycles']],
    [`${MESH}link { latency = 2 n‸ }`, ['cycles', 'ns'], ['flits']],
    [`param a = 2 flits\nparam b = 3 ns\n${MESH}router { depth = ‸ }`, ['a', '4 flits'], ['b']],
    ['param a = 1\nparam b = ‸\nparam c = 2', ['a', 'min'], ['b', 'c']],
    ['param load = 0.1 ‸', ['flits/cycle', 'GHz'], ['load']],
    [`${MESH}probe p = ‸`, ['flit.arrive', 'cycle'], ['packet']],
    [`${MESH}never flit.‸`, ['flit.stall'], ['head']],
    [`${MESH}never flit.arrive ‸`, ['at', 'when'], []],
    [`${MESH}never flit.arrive at ‸`, ['(2,2)'], ['when']],
    [`${MESH}never flit.arrive at (1,1) ‸`, ['when'], ['at']],
    [`${MESH}never flit.arrive when ‸`, ['flit', 'packet', 'cycle'], ['verdict']],
    [`${MESH}never packet.deliver when ‸`, ['packet'], ['flit']],
    [`${MESH}never flit.arrive when flit.head &&\n  packet.‸`, ['src', 'age'], ['head']],
    [`${MESH}never flit.arrive when port == ‸`, ['west', 'local'], []],
    [`${MESH}never cycle when router(1,0).in.‸`, ['west'], ['occupancy']],
    [`${MESH}expect latency.packet.‸`, ['mean', 'p99'], ['latency']],
    [`${MESH}expect verdict == ‸`, ['deadlocked'], []],
    [`${MESH}routing rule { ports = dx > 0 ? ‸ }`, ['east', 'dy'], ['ports']],
    ['include "‸"', ['base.noc', 'parts/'], ['notes.txt', 'test.noc']],
    ['include "parts/r‸', ['router.noc'], ['base.noc']],
  ];
  for (const [text, offered, withheld] of cases) {
    it(JSON.stringify(text.replace(MESH, '').replace(GRAPH, '')), () => {
      const { labels } = completed(text);
      assert.deepEqual(
        offered.filter((label) => !labels.includes(label)),
        [],
        labels.join(' '),
      );
      assert.deepEqual(
        withheld.filter((label) => labels.includes(label)),
        [],
      );
    });
  }

  it('offers nothing in comments, new names and numbers, or after a whole value', () => {
    const texts = [
      '// ro‸',
      '/* ro‸ */',
      'param lo‸',
      'probe c‸ = cycle',
      'router as ‸',
      'run ‸',
      'run { seed = 1‸ }',
    ];
    texts.push(
      'run { seed = 1 ‸ }',
      'router { depth = 1.5‸ }',
      'router { vcs ‸ }',
      'nonsense { ‸ }',
      'router at 1‸',
    );
    for (const text of texts) assert.deepEqual(completed(MESH + text).labels, [], text);
    assert.deepEqual(completed('topology mesh { size = 4x‸ }').labels, []);
  });

  it('replaces all of what has been begun', () => {
    const results = [
      ['router at (1‸)', '(1,2)', 'router at (1,2)'],
      ['router { de‸pt = 2 }', 'depth', 'router { depth = 2 }'],
      ['traffic { rate = 0.1 flits/‸ }', 'flits/cycle', 'traffic { rate = 0.1 flits/cycle }'],
      ['never flit.ar‸ when true', 'flit.arrive', 'never flit.arrive when true'],
      ['include "parts/r‸x.noc"', 'router.noc', 'include "parts/router.noc"'],
    ];
    for (const [text, label, result] of results) {
      const { labels, accept } = completed(MESH + text);
      assert.ok(labels.includes(label), text);
      assert.equal(accept(label), MESH + result);
    }
  });

  it('offers the same in an abridged file', () => {
    const { file, text } = fixture(`${MESH}router at 0 { vcs = 2 }
router wormhole at 1
router at 2 { vcs = 3 }
router at 1 { depth = 2 }
send 0 -> 1 { cycle = 1 }
send 0 -> 2 { cycle = 2 }
send 0 -> 3 { cycle = 3; class = bulk }
probe a = cycle
probe b = cycle when stats.created > 1
never flit.arrive when packet.traffic == bulk
expect probes.b > traffic.bulk.hops
`);
    assert.ok(abridged(file.tree, 0).root.length < file.tree.root.length - 4);
    for (const { index: offset } of text.matchAll(/\b|$/gm)) {
      const tree = abridged(file.tree, offset);
      const compilation = compile(file.compilation.path, nodeHost, { text: tree });
      assert.deepEqual(
        complete({ tree, compilation }, offset, listFolder),
        complete(file, offset, listFolder),
      );
    }
  });

  it('inserts a value only where there is none yet', () => {
    const snippetIn = (text) => completed(text).items.find(({ label }) => label === 'depth')?.snippet;
    assert.equal(snippetIn('router { d‸ }'), 'depth = ${1:4} flits');
    assert.equal(snippetIn('router { d‸ = 2 }'), undefined);
  });

  it('has snippets that give each part its required settings, and write each default as it is read', () => {
    for (const part of parts) {
      const before = part.keyword === 'topology' ? '' : MESH;
      const block = expand(blockSnippet(part));
      const codes = diagnosticsOf(before + block).map(({ code }) => code);
      assert.ok(!codes.includes('missing-setting'), block);
      const defaults = Object.entries(part.settings).filter(([, setting]) => setting.default !== undefined);
      const body = defaults.map(([key, setting]) => expand(settingSnippet(key, setting))).join('\n');
      const text = `${before}${block.split('{')[0]} {\n${body}\n}`;
      const misread = diagnosticsOf(text).filter(({ code }) =>
        /syntax|unit|wrong-type|unknown-name/.test(code),
      );
      assert.deepEqual(misread, [], text);
    }
  });
});
