import assert from 'node:assert/strict';
import * as editor from '../../server/language/editor/index.ts';
import { textOf } from '../../server/language/syntax/source.ts';
import { fixture, MESH } from './fixture.ts';

describe('hover', () => {
  const cases: [string, ...RegExp[]][] = [
    [
      'router {\n  v‸cs = 2\n}',
      /Virtual channels/,
      /from 1 to 256/,
      /Default: `4`/,
      /given a virtual channel/,
    ],
    ['rou‸ter at (1,1) { vcs = 2 }', /router virtual_channel/, /input buffer, at \(1,1\)/],
    ['routing x‸y', /routing xy/, /route is computed/],
    // 0.2 flits of 64 bits at 2 GHz.
    [
      'network { clock = 2 GHz; flit = 64 bits }\ntraffic { rate = 0.‸2 flits/cycle; packet = 8 }',
      /`0.2 flits\/cycle` = `0.025 packets\/cycle` = `25.6 Gbit\/s`/,
    ],
    ['traffic { ra‸te = 0.05 packets/cycle; packet = 2..4 }', /`0.15 flits\/cycle` = `0.05 packets/],
    ['network { clock = 2 GHz }\nlink { lat‸ency = 3 }', /`3 cycles` = `1.5 ns`/],
    ['send (1,‸2) -> 3', /Node 9\*\* at \(1,2\)/],
    ['send 0 -> 1‸4', /Node 14\*\* at \(2,3\)/],
    ['router at (1..‸2, 0) {}', /2 routers\*\*: `\(1,0\)` \(id 1\), `\(2,0\)` \(id 2\)/],
    ['param k = 2\nparam n = 3 * k\nrouter { vcs = ‸n }', /`param n = 6`/],
    ['traffic { rate = 0; process = peri‸odic }', /^`periodic`\n\nEven gaps/],
    ['never flit.st‸all', /held up/, /event\.reason/],
    ['never flit.arrive when packet.a‸ge > 5', /`packet.age`: a number of cycles/, /since its creation/],
    ['never cycle when router(1,0).in.west.occ‸upancy > 5', /Flits in all its VCs/],
    ['expect latency.packet.p9‸9 < 9', /99th percentile/],
    ['pro‸be p = flit.eject when flit.tail', /reaches its destination node, if `flit.tail`/],
    ['router {\n  dep‸th =\n', /Flits in each input buffer/],
  ];
  for (const [text, ...patterns] of cases) {
    it(JSON.stringify(text), () => {
      const { file, offset } = fixture(MESH + text);
      for (const pattern of patterns) assert.match(editor.hover(file, offset)?.markdown ?? '', pattern);
    });
  }

  it('does not pass the default off as a value that was refused', () => {
    const { file, offset } = fixture(`${MESH}router { v‸cs = 0 }`);
    assert.match(editor.hover(file, offset)!.markdown, /^\*\*vcs\*\*\n/);
  });

  it("keeps a file's text from becoming Markdown", () => {
    const { file, offset } = fixture('param ‸p = "`[a](b)`"');
    assert.match(editor.hover(file, offset)!.markdown, /^`param p = "'\[a\]\(b\)'"`/);
  });
});

describe('names', () => {
  const GRAPH = 'topology graph { routers = [«hub», rim]; links = [«hub» <-> rim] }\n';
  const cases = [
    'param «k» = 4\ntopology mesh { size = «‸k» x «k» } // k\nsend 0 -> «k» - 1',
    `param «pa‸cket» = 4\n${MESH}send 0 -> 1 { packet = «packet» }\nnever flit.eject when packet.size > 1`,
    `${MESH}param «order» = xy\nrouting «or‸der»`,
    `${MESH}probe «p» = cycle\nexpect probes.«‸p» > 0\nnever cycle when stats.probes.«p» > 9`,
    `${MESH}traffic as «bu‸lk» { rate = 0 }\nexpect traffic.«bulk».hops > 0`,
    `${MESH}task 0 -> 1 as «lo‸ad»\ntask 1 -> 2 { after = [«load»]; after_previous = «load» }`,
    `${GRAPH}router at «h‸ub» {}\nsend rim -> "«hub»"\nnever cycle when router(rim).in.«hub».occupancy > 1`,
  ];
  for (const text of cases) {
    it(JSON.stringify(text.replace(MESH, '')), () => {
      const { file, offset, ranges } = fixture(text);
      const found = editor.occurrencesOf(editor.occurrenceAt(file, offset)!, file.compilation);
      const inOrder = found.toSorted((a, b) => a.at.start - b.at.start);
      assert.deepEqual(
        inOrder.map(({ at }) => [at.start, at.end]),
        ranges,
      );
      assert.deepEqual(
        inOrder.map(({ declares }) => declares),
        ranges.map((_, i) => i === 0),
      );
    });
  }

  it('refuses a new name that is none, is taken, or would change what a word means', () => {
    const { file } = fixture(
      `param a = 1\nparam b = 2\n${MESH}routing xy\nnever flit.arrive when port == east`,
    );
    const conflict = (text) => editor.renameConflict({ kind: 'param', text: 'a' }, text, file.compilation);
    for (const text of ['', '2a', 'a b', 'b', 'east', 'port', 'xy', 'when']) assert.ok(conflict(text), text);
    for (const text of ['a', 'west', 'débit']) assert.equal(conflict(text), undefined);
  });
});

describe('inlay hints', () => {
  it('give sizes, calculated values and conversions, and repeat nothing', () => {
    const { file, text } = fixture(
      [
        'param k = 3',
        'param n = k * k',
        'topology mesh { size = k x 4 } // note',
        'router at (0..1, 0..2) { depth = 64 bytes; vcs = 2 }',
        'link 0 <-> 1 { latency = 2 cycles }',
        'traffic { rate = 32 Gbit/s }',
      ].join('\n'),
    );
    const shown = editor
      .hints(file, 0, text.length)
      .reduceRight((it, { offset, label }) => `${it.slice(0, offset)}‹${label}›${it.slice(offset)}`, text);
    assert.deepEqual(shown.split('\n'), [
      'param k = 3',
      'param n = k * k‹= 9›',
      'topology mesh { size = k x 4‹= 3x4› }‹12 routers, 34 links› // note',
      'router at (0..1, 0..2)‹6 routers› { depth = 64 bytes‹= 4 flits›; vcs = 2 }',
      'link 0 <-> 1‹2 links› { latency = 2 cycles }',
      'traffic { rate = 32 Gbit/s‹= 0.25 flits/cycle› }',
    ]);
  });
});

describe('structure', () => {
  const { file } = fixture(
    [
      '// one',
      '// two',
      'param run = 2',
      'topology mesh {',
      '  size = 2 x run',
      '}',
      'traffic hotspot as hot { rate = 0; process = periodic; hotspots = [',
      '  0,',
      '  1] }',
      'probe late = flit.eject when packet.age > max(1, run)',
    ].join('\n'),
  );

  it('has an outline', () => {
    const entries = editor.outline(file.tree).map(({ name, children }) => [name, children.length]);
    assert.deepEqual(entries, [
      ['run', 0],
      ['topology mesh', 1],
      ['traffic hotspot as hot', 3],
      ['late', 0],
    ]);
  });

  it('folds comments, blocks and lists', () => {
    assert.deepEqual(
      editor.folds(file.tree).map(({ first, last }) => [first, last]),
      [
        [1, 2],
        [4, 5],
        [7, 9],
      ],
    );
  });

  it('tells a param from the keyword of its name, and from a choice', () => {
    const words = editor.highlights(file).map(({ at, role }) => `${textOf(at)}:${role}`);
    assert.equal(words.filter((word) => word === 'run:variable').length, 3);
    for (const word of [
      'mesh:type',
      'periodic:enumMember',
      'flit.eject:event',
      'age:property',
      'max:function',
    ])
      assert.ok(words.includes(word), word);
  });
});

describe('the selection on a line', () => {
  const on = (line) => editor.selectedOn(fixture(MESH + line).file, 2);
  const none = { routers: [], links: [], sources: [], destinations: [] };

  it('is what the line applies to', () => {
    assert.deepEqual(on('router at (0..1, 1) {}'), { ...none, routers: [4, 5] });
    assert.deepEqual(on('send 1 -> (3,3)'), { ...none, sources: [1], destinations: [15] });
    assert.deepEqual(on('traffic hotspot { rate = 0; hotspots = 5 }'), { ...none, destinations: [5] });
    assert.deepEqual(on('never flit.arrive at 2'), { ...none, routers: [2] });
    assert.equal(on('link 0 <-> 1 {}')?.links.length, 2);
    assert.equal(on('never flit.depart at 0 -> 1')?.links.length, 1);
    assert.equal(on('routing xy'), undefined);
  });
});
