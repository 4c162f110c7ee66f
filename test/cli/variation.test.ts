import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseDelays } from '../../cli/variation/delays-file.ts';
import { logOf } from '../../cli/variation/log.ts';
import { reportOf, yieldsOf } from '../../cli/variation/report.ts';
import { runStudy } from '../../cli/variation/study.ts';
import { parseTraffic } from '../../cli/variation/traffic-file.ts';
import { FileProblem } from '../../server/language/host.ts';
import { cleanUp, workspace } from './noc.ts';

const PACKETS = [
  [1, 0, 8],
  [4, 3, 5],
  [4, 3, 1],
  [5, 8, 0],
];
const binary = (value, digits = 32) => value.toString(2).padStart(digits, '0');
const flitsOf = (src, dst) => [dst * 2 ** 17 + src * 4, 0x1234 * 4 + 1, 2];
const whole = (src, dst) =>
  flitsOf(src, dst)
    .map((flit) => binary(flit))
    .join('');
const flitLines = ({ id = (node) => node, spell = binary, step = 0, head = flitsOf } = {}) =>
  PACKETS.flatMap(([cycle, src, dst]) =>
    head(src, dst).map((flit, index) => `${cycle + step * index} ${id(src)} ${id(dst)} ${spell(flit)}`),
  );
const packetLines = (line) => PACKETS.map((packet) => line(...packet));
const letter = (node) => 'ABCDEFGHI'[node];
const read = (lines, format = {}) => parseTraffic(lines.join('\n'), { nodes: 9, addressBits: 15, ...format });

function report(lines) {
  const { packets } = read(lines);
  const study = runStudy({
    size: [3, 3],
    routing: 'xy',
    sigma: 0.1,
    seed: 1,
    delays: parseDelays('2 3 4', 9),
    packets,
  });
  return reportOf(study, yieldsOf(study, 10), 10);
}

describe('traffic files of flits', () => {
  const forms = {
    'flits in consecutive cycles': flitLines({ step: 1 }),
    'flits after 0b': flitLines({ spell: (flit) => `0b${binary(flit)}` }),
    'hexadecimal flits': flitLines({ spell: (flit) => `0x${flit.toString(16)}` }),
    'decimal flits': flitLines({ spell: String }),
    letters: flitLines({ id: letter }),
    'ids from 1': flitLines({ id: (node) => node + 1, head: (src, dst) => flitsOf(src + 1, dst + 1) }),
    'binary ids': flitLines({ id: (node) => binary(node, 15) }),
    'tails first': flitLines().toSorted((a, b) => b.slice(-2).localeCompare(a.slice(-2))),
    'a heading, commas and blank lines': [
      'cycle,src,dst,flit',
      '',
      ...flitLines().map((it) => `${it.replaceAll(' ', ',')}  `),
    ],
    'columns in the order of their heading': [
      'Destination\tSource\tCycle\tFlit',
      ...flitLines().map((it) => it.replace(/(\S+) (\S+) (\S+) /, '$3\t$2\t$1.0\t')),
    ],
    packets: packetLines((cycle, src, dst) => `${cycle} ${src} ${dst} ${whole(src, dst)}`),
    'decimal packets': packetLines(
      (cycle, src, dst) => `${cycle} ${src} ${dst} ${BigInt(`0b${whole(src, dst)}`)}`,
    ),
    'packets with no destination': packetLines(
      (cycle, src, dst) => `${cycle} ${binary(src, 15)} ${whole(src, dst)}`,
    ),
  };
  for (const [name, lines] of Object.entries(forms)) {
    it(`give the same report, and no warning, for ${name}`, () => {
      const { packets, notes } = read(lines);
      assert.deepEqual(
        [packets.map(({ flits, src, dst }) => [flits[0].cycle, src, dst]), notes],
        [PACKETS, []],
      );
      assert.equal(report(lines), report(flitLines()));
    });
  }

  it('let the columns decide over arbitrary heads, with one warning', () => {
    for (const bits of [0xdeadbee0, 0xffffffff]) {
      const lines = flitLines({ head: () => [bits, 1, 2] });
      assert.deepEqual(
        read(lines).notes.map(({ line }) => line),
        [1],
      );
      assert.equal(report(lines), report(flitLines()));
    }
  });

  it('say which first id is assumed where nothing settles it', () => {
    const lines = [`0 1 2 ${whole(1, 2)}`];
    assert.match(read(lines).notes[0].message, /count from 0.*--first-id 1/);
    const { packets, notes } = read(lines, { firstId: 1 });
    assert.deepEqual([packets[0].src, packets[0].dst, notes], [0, 1, []]);
  });

  for (const [lines, line, message] of [
    [['0 0 1 0', '1 0 1 1'], 1, /head has no tail/],
    [['0 0 1 0', '1 0 1 2', '2 0 1 1'], 3, /body has no head/],
    [['0 0 1 3'], 1, /ends in `11`/],
    [[`0 0 1 ${binary(0, 31)}`], 1, /31 binary digits/],
    [[`0 0 1 ${binary(0, 31)}2`], 1, /is no flit/],
    [[`0 0 1 ${whole(0, 1)}`, `0 9 1 ${whole(0, 1)}`], 2, /no node 9/],
    [['O 0 1 0', '0 0 1 0', '1 0 1 2'], 1, /`O` is no cycle/],
    [[`#N/A 0 1 ${whole(0, 1)}`, `0 0 1 ${whole(0, 1)}`], 1, /`#N\/A` is no cycle/],
    [['0 0 1 0', '99999 0 1 2'], 2, /too far behind/],
    [Array(100_001).fill('0 0 1 0'), 100_001, /at most 100,000 lines/],
    [[''], undefined, /no traffic/],
  ]) {
    it(`are refused with ${message}`, () => assert.throws(() => read(lines), { line, message }));
  }
});

describe('delay files', () => {
  const rows = Array.from({ length: 9 }, (_, router) => [2 + router / 4, 3, 4 + router]);
  const named = rows.flatMap((row, router) =>
    ['buffers', 'SA', 'XBAR'].map((name, i) => `${router + 1}_${name} = ${row[i]}`),
  );

  it('have one row, a row for each router, or a line for each element', () => {
    assert.deepEqual(parseDelays('2 3.5 4 \n\n', 9), Array(9).fill([2, 3.5, 4]));
    assert.deepEqual(parseDelays(rows.map((row) => row.join(' ')).join('\n'), 9), rows);
    assert.deepEqual(parseDelays(named.toReversed().join('\n'), 9), rows);
  });

  it('may have decimal commas, and a heading that orders their columns', () => {
    for (const text of ['2,5;3;4,25', '2,5\t3\t4,25', '2.5,3,4.25', 'XBAR, buffer, SA\n4.25, 2.5, 3'])
      assert.deepEqual(parseDelays(text, 1), [[2.5, 3, 4.25]], text);
    assert.deepEqual(parseDelays('1_buffers = 0,125\n1_SA = 3\n1_XBAR = 4,25', 1), [[0.125, 3, 4.25]]);
  });

  for (const [text, message] of [
    ['2 3', /has 2/],
    ['2,5 3', /has 2/],
    ['1,250 3 4', /decimals or thousands/],
    ['n/a 3 4\n2 3 4', /`n\/a` is no delay/],
    ['2 3 -4', /`-4` is no delay/],
    ['2 3 4\n2 3 4', /2 rows/],
    [named.slice(1).join('\n'), /no line for `1_buffers`/],
    [[...named, named[4]].join('\n'), /`2_SA` is given twice/],
  ]) {
    it(`are refused with ${message}`, () => assert.throws(() => parseDelays(text, 9), { message }));
  }

  it('and traffic files, however damaged, run or are refused with a reason', () => {
    const piece = fc.constantFrom(
      '',
      ' ',
      '\n',
      '0',
      '1',
      '9',
      'A',
      '0x',
      '.',
      ',',
      '-',
      '_',
      '=',
      'e9',
      '#',
      'é',
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), piece), { minLength: 1, maxLength: 3 });
    const edited = (text, [at, length, insert]) =>
      text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length);
    const texts = [flitLines({ spell: String }), flitLines(), named, ['2 3 4  # all']].map((lines) =>
      lines.join('\n'),
    );
    let ran = 0;
    const property = fc.property(fc.nat(3), edits, (which, changes) => {
      const text = changes.reduce(edited, texts[which]);
      try {
        const { packets } = read([which < 2 ? text : texts[0]]);
        const delays = parseDelays(which < 2 ? texts[3] : text, 9);
        runStudy({ size: [3, 3], routing: 'yx', sigma: 0.1, seed: 1, delays, packets });
        ran++;
      } catch (error) {
        if (!(error instanceof FileProblem)) throw error;
      }
    });
    fc.assert(property, { seed: 2026, numRuns: 400 * Number(process.env.PROPERTY_RUNS ?? 1) });
    assert.ok(ran > 10);
  }).timeout(0);
});

describe('noc variation', function () {
  this.timeout(60_000);
  afterEach(cleanUp);

  it('names the packet with which the log would pass a million lines', () => {
    const { packets } = read(flitLines());
    const journeys = packets.map(() => [{ visits: [{ cycle: 1 }], deliveredAt: 400_000 }]);
    assert.throws(() => logOf({ packets, runs: [{ journeys }] }), { line: 7, message: /the log/i });
  });

  it('writes the log, the report and both charts, and replaces only its own files', () => {
    const traffic = Buffer.from(`\ufeff${flitLines().join(' \r\n')}`, 'utf16le');
    const folder = workspace({ 't.txt': traffic, 'd.txt': '2 3 4', 'mine/log.txt': 'mine' });
    const { status, stderr } = folder.noc('variation t.txt d.txt --routing xy --chips 10 --out study');
    assert.deepEqual([status, stderr], [0, '']);
    const files = folder.tree('study');
    assert.deepEqual(Object.keys(files), [
      'charts/latency.svg',
      'charts/links.svg',
      'log.txt',
      'report.html',
      'report.txt',
    ]);
    assert.equal(files['report.txt'], report(flitLines()));
    assert.match(
      files['log.txt'],
      new RegExp(`^cycle 2 +R0 SA +packet 0 head +${binary(8 << 17)} .* cycle 1$`, 'm'),
    );
    for (const chart of ['latency', 'links']) assert.match(files[`charts/${chart}.svg`], /PVA.*PVS/);

    assert.equal(folder.noc('variation t.txt d.txt --out mine').status, 2);
    assert.equal(folder.read('mine/log.txt'), 'mine');
    const swapped = folder.noc('variation d.txt t.txt --out study');
    assert.equal(swapped.status, 2);
    assert.match(swapped.stderr, /^d\.txt:1: error: /);
  });
});
