import assert from 'node:assert/strict';
import fc from 'fast-check';
import { formatDiagnostic } from '../../server/files/format.ts';
import * as language from '../../server/language/index.ts';
import { parts } from '../../simulator/parts/registry.ts';
import { compilationOf } from '../support/model.ts';

export const SAMPLE = `/* Every kind of statement. */
param k = 3
param load = 0.2 flits/cycle * 50%
network { clock = 2 GHz; subnets = 2 }
topology mesh { size = k x 3 }
router virtual_channel {
  vcs = k > 2 ? 4 : max(2, k mod 2)
}
router as hot at [(1..2, 1), 0] { depth = 64 bytes }
link (0,0) <-> (1,0) { latency = 1.5 ns }
routing xy
traffic uniform at 0..3 { rate = load; vcs = 0..1 } // half
flow (0,0) -> (2,2) { rate = 5 Gbit/s }
send 1 -> 8 { cycle = 120 }
probe corner = flit.arrive at (2,2) when flit.head && packet.src in [(0,0), 4] && port != west
never cycle when router(1,0).in.west.vc[0].occupancy > 3 || packet(12).age / 2 > 500 cycles
expect verdict == completed && !(latency.packet.mean >= 60 ns)
`;

const PIECES = [
  ...new Set([
    ...SAMPLE.split(/(\w+|\s)/),
    ...'{ } [ ] ( ) " /* */ // -> <-> .. . , ; = ? : - ~ % x × \\ \0 😀 0 -1 0.5 1e308 0x8 [] () null'.split(
      ' ',
    ),
    ...['__proto__', 'constructor', 'include', '"test.noc"', '\r'],
  ]),
];

const edit = fc.tuple(fc.nat(), fc.nat(6), fc.array(fc.constantFrom(...PIECES), { maxLength: 3 }));
const edited = (text) =>
  fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((it, [place, cut, added]) => {
      const at = place % (it.length + 1);
      return it.slice(0, at) + added.join('') + it.slice(at + cut);
    }, text),
  );

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small' },
    fc.constantFrom(
      ...'0 1 2 3 -1 0.5 1e9 2x2 3x1x2 east local hub true null "a" [] () 4 flits,1 ns,0.1 flits/cycle'.split(
        /,| (?![fn][ls])/,
      ),
      ...'cycle router port vc packet flit.head packet.src router.in router.in.west.vc stats hops verdict'.split(
        ' ',
      ),
    ),
    fc
      .tuple(tie('value'), fc.constantFrom(...'+ * / mod == < in && .. -> <-> x <<'.split(' ')), tie('value'))
      .map((it) => it.join(' ')),
    fc
      .tuple(
        fc.constantFrom(
          '[A, B]',
          '(A, B)',
          '(A, B, A)',
          '(A)',
          '-A',
          '!A',
          '(A)[B]',
          '(A).x',
          'A ? B : A',
          'min(A, B)',
          'router(A)',
          'packet(A)',
        ),
        tie('value'),
        tie('value'),
      )
      .map(([form, a, b]) => form.replace(/[AB]/g, (hole) => (hole === 'A' ? a : b))),
  ),
}));

const block = fc.constantFrom(...parts).chain(({ keyword, variant, settings }) => {
  const setting = fc
    .tuple(fc.constantFrom('other', ...Object.keys(settings)), value)
    .map((it) => it.join(' = '));
  const base = keyword === 'topology' ? '' : 'topology mesh { size = 3x3 }\n';
  return fc
    .tuple(fc.constantFrom('', '', 'at 1', '0 -> 1'), fc.array(setting, { maxLength: 2 }))
    .map(([target, body]) => `${base}${keyword} ${variant} ${target} { ${body.join('; ')} }`);
});

/** Any text gets a model or an error, and every diagnostic lies within its text. */
export function survives(text, options?) {
  const { model, diagnostics, sources, sites, path } = compilationOf(text, options);
  assert.equal(model === undefined, diagnostics.some(language.isError));
  for (const diagnostic of diagnostics) {
    const { file, line, column, endLine, endColumn } = diagnostic.place;
    const source = sources.get(file);
    assert.ok(column <= source.lineText(line).length + 1 && endColumn <= source.lineText(endLine).length + 1);
    assert.ok(source.offsetAt(line, column) <= source.offsetAt(endLine, endColumn));
    formatDiagnostic(diagnostic, sources);
  }
  text.split('\n').forEach((_, line) => sites.at(path, line + 1));
}

export function fuzz(numRuns, seed) {
  const holds = (arbitrary, test) =>
    fc.assert(
      fc.property(arbitrary, (it) => void test(it)),
      { numRuns, seed },
    );
  it('survives random edits', () => holds(edited(SAMPLE), survives));
  it('survives any value in any setting', () => holds(block, survives));
  it('survives any value from outside', () =>
    holds(
      fc.tuple(fc.constantFrom('k', 'load', 'hot.depth', 'routing', 'link.', ''), edited('2')),
      ([name, text]) => survives(SAMPLE, { set: { [name]: text } }),
    ));
  it('survives any expression, whole or half typed', () => {
    const compilation = compilationOf(SAMPLE);
    holds(fc.oneof(value, value.chain(edited)), (text) => {
      survives(`topology mesh { size = 3x3 }\nexpect ${text}`);
      language.compileExpression(text, compilation);
      language.compileTrigger(`flit.stall when ${text}`, compilation);
      language.compileTrigger(`flit.stall at ${text}`, compilation);
      language.completeExpression(text, compilation);
      language.completeTrigger(`flit.stall at ${text}`, compilation);
    });
  });
}
