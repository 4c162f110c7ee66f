// Each of our parsers, on real files that have been damaged. What it accepts is run for some cycles.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { translate as booksim } from '../../cli/import/booksim/index.ts';
import { translate as noxim } from '../../cli/import/noxim/translate.ts';
import { format } from '../../server/language/editor/format.ts';
import { isError } from '../../server/language/index.ts';
import { importOf } from '../booksim/imported.ts';
import { WIRELESS } from '../noxim/imported.ts';
import { compilationOf } from '../support/model.ts';
import { pick } from '../support/networks.ts';
import { netraceOf } from '../traces/files.ts';
import { design, runsBriefly, runsOrIsRefused } from './designs.ts';
import { samples } from './samples.ts';

const read = (path) => fs.readFileSync(resolve(import.meta.dirname, '..', path), 'utf8');
const NUMBERS = '0 1 2 3 4 7 -1 0.5 1e-300 1e300 1,5 33 257 2147483648 4294967297 9007199254740993'.split(
  ' ',
);
const MARKS = [
  ...'{}[]()"\',;:=#%-.*&/\\\t\n\r é\ufeff\u2028',
  '->',
  '..',
  '/*',
  '__proto__',
  'constructor',
  '',
];

/** A few edits: a number or any other token replaced, or a line dropped, doubled or cut. */
function damaged(original, words = []) {
  const replacing = (pattern) => (text, at, piece) => {
    const found = [...text.matchAll(pattern)];
    const { index, 0: old } = found[at % found.length] ?? { index: 0, 0: '' };
    return text.slice(0, index) + piece(old) + text.slice(index + old.length);
  };
  const own = original.match(/\w+/g);
  const fixed = (...pieces) => pick(...pieces).map((piece) => () => piece);
  const edit = fc.oneof(
    {
      weight: 3,
      arbitrary: fc.tuple(pick(replacing(/\d+(\.\d+)?/g)), fc.noBias(fc.nat()), fixed(...NUMBERS)),
    },
    fc.tuple(pick(replacing(/\w+|\S/g)), fc.noBias(fc.nat()), fixed(...MARKS)),
    fc.tuple(pick(replacing(/[a-z]\w+/gi)), fc.noBias(fc.nat()), fixed(...own, ...words)),
    fc.tuple(
      pick(replacing(/.+\n/g)),
      fc.noBias(fc.nat()),
      pick(
        () => '',
        (line) => line + line,
        (line) => line.slice(0, line.length >> 1),
      ),
    ),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((text, [apply, at, piece]) => apply(text, at, piece), original));
}

function inFolder(files, work) {
  const folder = fs.mkdtempSync(join(os.tmpdir(), 'flitscope-fuzz-'));
  try {
    for (const [name, content] of Object.entries(files)) fs.writeFileSync(join(folder, name), content);
    return work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

function importing(translator) {
  return (files) =>
    inFolder(files, (folder) => {
      const [[name, text]] = Object.entries(files);
      const { model, diagnostics, report } = importOf(join(folder, name), [], text, translator);
      assert.equal(diagnostics.some(isError), !model);
      assert.doesNotMatch(report, /\.noc:\d|In the imported text.*\[syntax\]|NaN|undefined/);
      return runsBriefly(model);
    });
}

const CONFIGS = fs
  .readdirSync(resolve(import.meta.dirname, '../booksim/data'))
  .filter((name) => name.endsWith('.cfg') && !name.startsWith('anynet'))
  .map((name) => read(`booksim/data/${name}`).replace(/\/\/.*/g, ''));
const BOOKSIM_WORDS =
  `${CONFIGS.join(' ')} classes subnets batch randperm hotspot on_off use_read_write`.match(/[a-z]\w+/g);
const ANYNET = 'topology = anynet; routing_function = min; network_file = a.net;';
const YAML = read('noxim/data/mesh4_table.yaml').replace(/#.*/g, '').replace('mesh4_table.txt', 'a.txt');
const TABLE = read('noxim/data/mesh4_table.txt');
const yamlWith = (values) =>
  Object.entries(values).reduce(
    (text, [key, value]) => `${text.replace(RegExp(`^${key}:.*`, 'm'), '')}\n${key}: ${value}`,
    YAML,
  );
export const noximTables = {
  traffic: [YAML, TABLE],
  script: [
    yamlWith({ traffic_distribution: 'TRAFFIC_HARDCODED', traffic_hardcoded_filename: 'a.txt' }),
    '% Script\n0 5\n3 12\n-1\n-1\n15 0\n',
  ],
  routing: [
    yamlWith({
      mesh_dim_x: 2,
      mesh_dim_y: 2,
      traffic_distribution: 'TRAFFIC_RANDOM',
      routing_algorithm: 'TABLE_BASED',
      routing_table_filename: 'a.txt',
    }),
    `% Routes\n${[0, 1, 2, 3]
      .flatMap((at) =>
        [1, 2, 3].map((away) => ` ${at} ${at}->${at} ${at ^ away} ${at}->${at ^ (away & 1 || 2)},\n`),
      )
      .join('')}`,
  ],
};

const operand = pick(
  ...NUMBERS,
  ...`cycle router port vc flit.head flit.index packet.id packet.src packet.dst packet.age packet.latency packet(0)
    router.in.west router.out.local.vc stats.delivered west null true (1,1) 0..3 [] [1,(0,0)]`.split(/\s+/),
);
const FORMS =
  `A+B A-B A*B A/B A==B A<B A&&B A<<B A&B !A -A A?B:A (A,B) [A,B] A..B min(A,B) floor(A) router(A) router(A,B)
  packet(A).age router(A).in.west.vc[B].occupancy A[B] A.x A.occupancy`.split(/\s+/);
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 2 },
    operand,
    fc
      .tuple(pick(...FORMS, 'A mod B', 'A in B'), tie('expression'), tie('expression'))
      .map(([form, a, b]) => `(${form.replace(/[AB]/g, (hole) => (hole === 'A' ? a : b))})`),
  ),
}));
const USES = ['flit.arrive', 'flit.stall', 'packet.create', 'packet.deliver', 'credit.return', 'cycle']
  .map((event) => `probe p = ${event} when A`)
  .concat('routing rule { ports = A ? east : [south, west] }', 'expect A', 'never flit.route at A');

const TRACE = 'A title\ncycle, src, dst, size\n0, 0, 5, 2\n7, 1, 8, 4\n3, 15, 2, 1\n9, 2, 2, 1\n';
const NETRACE = netraceOf([
  { cycle: 0, src: 0, dst: 5, dependents: [1, 2] },
  { cycle: 4, src: 5, dst: 0, dependents: [2] },
  { cycle: 9, src: 3, dst: 15 },
]);
const flipped = (bytes) =>
  fc.array(fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255)), { maxLength: 3 }).map((edits) => {
    const copy = Buffer.from(bytes);
    for (const [at, value] of edits) copy[at] = value;
    return copy;
  });

/** Each test tells whether its case was accepted. */
export const fuzzers = {
  designs: { cases: design, test: runsOrIsRefused },
  samples: {
    cases: pick(...samples).chain(({ path, text }) =>
      fc.tuple(pick(path), damaged(text.replace(/\/\/.*/g, ''))),
    ),
    test([path, text]) {
      const { value = text } = format(text, { path });
      const { model } = compilationOf(text, { path: join(dirname(path), 'damaged.noc') });
      assert.equal(format(value, { path }).value ?? value, value);
      return runsBriefly(model);
    },
  },
  expressions: {
    cases: fc
      .tuple(pick(...USES), expression, pick('', ' == 1', ' > 0'), expression)
      .map(([use, a, test, b]) => use.replace('A', test ? a + test : `${a} != ${b}`)),
    test: (use) =>
      runsBriefly(
        compilationOf(`topology mesh { size = 2x2 }\ntraffic { rate = 0.4 flits/cycle }\n${use}`).model,
      ),
  },
  'BookSim configs': {
    cases: pick(...CONFIGS).chain((text) => fc.record({ 'a.cfg': damaged(text, BOOKSIM_WORDS) })),
    test: importing(booksim),
  },
  'anynet files': {
    cases: fc.record({ 'a.cfg': pick(ANYNET), 'a.net': damaged(read('booksim/data/anynet_uniform.net')) }),
    test: importing(booksim),
  },
  'Noxim configs': {
    cases: fc.record({
      'a.yaml': pick(YAML, WIRELESS.replace(/#.*/g, '').replace('mesh4_table.txt', 'a.txt')).chain((it) =>
        damaged(it),
      ),
      'a.txt': pick(TABLE),
    }),
    test: importing(noxim),
  },
  'Noxim tables': {
    cases: pick(...Object.values(noximTables)).chain(([yaml, table]) =>
      fc.record({ 'a.yaml': pick(yaml), 'a.txt': damaged(table) }),
    ),
    test: importing(noxim),
  },
  traces: {
    cases: fc.oneof(
      fc.tuple(pick('trace'), fc.oneof(damaged(TRACE), damaged(TRACE), flipped(gzipSync(TRACE)))),
      fc.tuple(pick('netrace'), flipped(NETRACE)),
    ),
    test: ([variant, content]) =>
      inFolder({ a: content }, (folder) => {
        const text = `topology mesh { size = 4x4 }\ntraffic ${variant} { file = "a" }`;
        return runsBriefly(compilationOf(text, { path: join(folder, 'a.noc') }).model);
      }),
  },
};
