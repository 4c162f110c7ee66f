import assert from 'node:assert/strict';
import { childrenOf } from '../../server/language/syntax/ast.ts';
import { parse, parseExpression } from '../../server/language/syntax/parser.ts';
import { placeOf, Source, textOf } from '../../server/language/syntax/source.ts';

const tree = (text) => parse(new Source('test.noc', text));

/** The expression with every level in brackets. */
function shape(node) {
  const children = childrenOf(node).map(shape);
  if (children.length === 0) return node.kind === 'missing' ? '?' : textOf(node);
  return `(${node.operator ?? node.kind} ${children.join(' ')})`;
}

describe('the parser', () => {
  for (const [text, expected] of Object.entries({
    '1 + 2 * 3 - 4': '(- (+ 1 (* 2 3)) 4)',
    '-a mod 4': '(mod (- a) 4)',
    'a & 1 == 0': '(== (& a 1) 0)',
    '!a || b && c in 0..k-1': '(|| (! a) (&& b (in c (range 0 (- k 1)))))',
    'a ? b : c ? d : e': '(conditional a b (conditional c d e))',
    '8x4x2': '(size 8 4 2)',
    '8 x 4': '(size 8 4)',
    '8×4': '(size 8 4)',
    '2*k x k+1': '(size (* 2 k) (+ k 1))',
    '(0..1, 2) <-> 3': '(connection (tuple (range 0 1) 2) 3)',
    '8 flits / k': '(/ 8 flits k)',
    '0.2 flits / cycle * 2': '(* 0.2 flits / cycle 2)',
    '[\n1,\n2,\n]': '(list 1 2)',
    'router(1,0).in.west.vc[0]': '(index (member (member (member (call 1 0)))) 0)',
    'a ? b\n: c': '(conditional a b c)',
  })) {
    it(`reads ${JSON.stringify(text)}`, () => {
      const { root, diagnostics } = parseExpression(new Source('', text));
      assert.deepEqual(diagnostics, []);
      assert.equal(shape(root), expected);
    });
  }

  it('takes keywords as names of settings and params', () => {
    const { root, diagnostics } = tree('param router = 1\nrun {\n  link = router\n  param = 2\n}');
    assert.deepEqual(diagnostics, []);
    assert.deepEqual(root[1].body.settings.map(textOf), ['link = router', 'param = 2']);
  });

  it('tells a variant from the source of a flow', () => {
    const [flow, link] = tree('flow hub -> leaf as f\nlink credit (0,0) -> (1,0)').root;
    assert.deepEqual([flow.variant, textOf(flow.target), flow.name.text], [undefined, 'hub -> leaf', 'f']);
    assert.deepEqual([link.variant.text, textOf(link.target)], ['credit', '(0,0) -> (1,0)']);
  });

  it('counts lines and columns from 1, whatever the line end', () => {
    for (const end of ['\n', '\r\n', '\r']) {
      const [, run] = tree(`routing xy${end}/* a${end} */ run {${end}}`).root;
      assert.deepEqual(placeOf(run), { file: 'test.noc', line: 3, column: 5, endLine: 4, endColumn: 2 });
    }
  });

  for (const broken of [
    'router {',
    'router { vcs =',
    'router { vcs }',
    'router at (1,',
    'router { vcs = [1, }',
    'router { vcs = 4 4 }',
    'router { file = "a }\n}',
    'link 0 ->',
    'param',
    'param a = 1 +',
    'never flit.arrive when packet.',
    'expect (1',
    '} ) ]',
  ]) {
    it(`reads the statement after ${JSON.stringify(broken)}`, () => {
      const { root, diagnostics } = tree(`${broken}\nrun { seed = 7 }`);
      assert.ok(diagnostics.length > 0);
      assert.equal(textOf(root.at(-1)), 'run { seed = 7 }');
    });
  }

  it('reads the setting after one without a value', () => {
    const [{ body }] = tree('router {\n  vcs =\n  depth = 4\n}').root;
    assert.deepEqual(
      body.settings.map(({ key, value }) => `${key.text} ${shape(value)}`),
      ['vcs ?', 'depth 4'],
    );
  });

  for (const [name, text] of Object.entries({
    brackets: '('.repeat(50_000),
    calls: 'f(['.repeat(50_000),
    signs: `${'-'.repeat(50_000)}1`,
    sums: `1${'+1'.repeat(50_000)}`,
    conditions: `${'a?1:'.repeat(50_000)}1`,
    fields: `a${'.b'.repeat(50_000)}`,
  })) {
    it(`refuses deeply nested ${name}, and goes on`, () => {
      const { root, diagnostics } = tree(`param a = ${text}\nrun { seed = 7 }`);
      assert.deepEqual(
        diagnostics.map(({ code, place }) => [code, place.line]),
        [['too-deep', 1]],
      );
      assert.equal(root.length, 2);
    });
  }
});
