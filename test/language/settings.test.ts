import assert from 'node:assert/strict';
import { Context } from '../../server/language/check/context.ts';
import { readSetting } from '../../server/language/check/settings.ts';
import { FileProblem } from '../../server/language/index.ts';
import { parseExpression } from '../../server/language/syntax/parser.ts';
import { Source } from '../../server/language/syntax/source.ts';
import * as is from '../../simulator/parts/settings.ts';
import { modelOf } from '../support/model.ts';

describe('types of settings', () => {
  const { topology, network } = modelOf('topology mesh { size = 4x3 }');
  const host = {
    resolve: (_, written) => `/${written}`,
    readText: () => '',
    read: (path, format) => {
      if (path === '/bad') throw new FileProblem('Expected a cycle.', 7);
      return `${format} of ${path}`;
    },
  };
  function read(text, type) {
    const context = Object.assign(new Context('/main', host), { topology, scale: network.settings });
    const value = context.attempt(() =>
      readSetting(parseExpression(new Source('', text)).root, type, context),
    );
    return { value, context };
  }

  const count = is.integer('count', 0, 9);
  const mode = is.choice({ fast: '', slow: '' });
  for (const [text, type, expected] of [
    ['7%', is.fraction, 0.07],
    ['0x10', is.integer('count', 0), 16],
    ['2_500 fJ', is.real('energy', 0), 2.5],
    ['1 GB/s', is.real('bandwidth', 0), 8e9],
    ['3 cycles', is.real('time', 0), 3],
    ['16..64 bytes', is.range(is.integer('flits', 1)), { first: 1, last: 4 }],
    ['3', is.range(count), { first: 3, last: 3 }],
    ['5', is.size, [5]],
    ['TRUE', is.boolean, true],
    ['Fast', mode, 'fast'],
    ['mine', is.name, 'mine'],
    ['"C:\\a b"', is.text, 'C:\\a b'],
    ['(1,2)', is.node, 9],
    ['(0..1, 1)', is.routers, [4, 5]],
    ['west', is.list(is.port), ['west']],
    ['[(1, slow)]', is.list(is.tuple(count, mode)), [[1, 'slow']]],
    ['a <-> 2', is.connection(is.either(count, is.name)), { from: 'a', to: 2, twoWay: true }],
    ['"t.csv"', is.file('trace'), 'trace of /t.csv'],
  ]) {
    it(`reads ${text} as ${type.kind}`, () => assert.deepEqual(read(text, type).value, expected));
  }

  for (const [text, type, message] of [
    ['50', is.fraction, /add `%`/],
    ['0x8', is.size, /at least 1/],
    ['(0..1, 1)', is.node, /one node, but this names 2/],
    ['(1, slow, 2)', is.tuple(count, mode), /Expected \(a whole number, `fast` or `slow`\)/],
    ['10', is.either(mode, count), /at most 9/],
    ['fsat', is.either(count, mode), /Did you mean `fast`/],
    ['[]', is.either(count, mode), /Expected a whole number, or `fast` or `slow`/],
    ['"bad"', is.file('trace'), /Line 7 of `bad`: Expected a cycle/],
  ]) {
    it(`refuses ${text} as ${type.kind}`, () =>
      assert.match(read(text, type).context.diagnostics[0].message, message));
  }

  it('lists a file that it could not read', () => {
    assert.deepEqual([...read('"bad"', is.file('trace')).context.files], ['/bad']);
  });
});
