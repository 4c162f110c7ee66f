import assert from 'node:assert/strict';
import { Collection, field, listOf, oneOf, Shape, Types } from '../../simulator/inspect/values.ts';
import { compileRule } from '../../server/language/expressions/compiler.ts';
import { completeRule } from '../../server/language/index.ts';
import { parseExpression } from '../../server/language/syntax/parser.ts';
import { Source } from '../../server/language/syntax/source.ts';
import { compilationOf } from '../support/model.ts';

const constant = (type, value) => field(type, '', () => value);
const site = new Shape('site', { id: field(Types.router, '', (id) => id), load: constant(Types.flits, 3) });
const scope = new Shape('scope', {
  age: constant(Types.cycles, 30),
  size: constant(Types.flits, 4),
  dx: constant(Types.count, -2),
  later: constant(Types.cycles, null),
  dst: constant(Types.node, 6),
  here: constant(site.type, site.of(5)),
  nowhere: constant(site.type, null),
  input: constant(Types.port, 'west'),
  reason: constant(oneOf(['dx', 'credit']), 'dx'),
  slots: constant(
    listOf(Types.count),
    Collection.of([7, 8], (it) => it),
  ),
});

describe('compiled expressions', () => {
  const compilation = compilationOf(
    'topology mesh { size = 4x3 }\nnetwork { clock = 2 GHz }\nparam corner = (2,1)',
  );
  const valueOf = (text, type) =>
    compileRule(parseExpression(new Source('', text)).root, scope, type, compilation)(0);

  for (const [text, expected] of Object.entries({
    'age == 15 ns && age > 14 ns && age + 1 ns == 32': true,
    'age > 5 * abs(dx) + size': true,
    'age in 10..20 ns': true,
    'age < size * 4 ns': true,
    'age in size..2*size': false,
    'dx mod 5 == 3 && min(dx, 0, size) == -2 && size >> 1 == 2 && size & 3 == 0': true,
    'dst == 6 && dst == (2,1) && corner == dst && dst.x == 2 && dst.y == 1': true,
    'dst in [0, (1..2, 1)] && !(dst in (0..3, 0))': true,
    'here == (1,1) && here.x == 1 && here.load == 3 flits && here < 6': true,
    'dst == (here.x + 1, here.y) && dst != here': true,
    'input == west && input in [north, West] && east != input': true,
    'reason == dx': true,
    'slots[1] == 8 && slots.length == 2 && 7 in slots && !(size in slots)': true,
    'later > 5': null,
    'later != 5': null,
    '!(later + 1 > 5)': null,
    'slots[2] == 0': null,
    'nowhere.load < 1': null,
    'age / (dx + 2) > 0': null,
    'later > 5 || age > 5': true,
    'later > 5 && age < 5': false,
    'later == null && nowhere == null && here != null': true,
  })) {
    it(`${text} is ${expected}`, () => assert.equal(valueOf(text, Types.boolean), expected));
  }

  for (const [text, expected] of Object.entries({
    east: ['east'],
    'dx > 0 ? [east, south] : dx < 0 ? west : []': ['west'],
    '[dx < 0 ? [west, north] : [], dx > 0 ? east : [], input]': ['west', 'north', 'west'],
  })) {
    it(`${text} gives ports`, () => {
      const ports = valueOf(text, listOf(Types.port));
      assert.deepEqual(
        Array.from({ length: ports.size }, (_, index) => ports.at(index)),
        expected,
      );
    });
  }

  it('takes time in step with the nesting', () => {
    assert.equal(valueOf(`size in ${'['.repeat(60)}size${']'.repeat(60)}`, Types.boolean), true);
    assert.equal(valueOf(`${'['.repeat(60)}size${']'.repeat(60)}[0] == 4`, Types.boolean), true);
  });

  for (const [text, start, label] of [
    ['', 0, 'east'],
    ['dx > 0 ? ', 9, 'east'],
    ['dx > 0 ? east : [no', 17, 'north'],
    ['here.', 5, 'load'],
    ['abs(here.l', 9, 'x'],
    ['reason == ', 10, 'credit'],
    ['age > 5 c', 8, 'cycles'],
    ['age > 5 && ', 11, 'corner'],
  ]) {
    it(`offers ${label} after "${text}"`, () => {
      const found = completeRule(text, compilation, { scope, result: listOf(Types.port) });
      assert.deepEqual([found.start, found.items.some((item) => item.label === label)], [start, true]);
    });
  }
});
