import assert from 'node:assert/strict';
import { analyse, finish } from '../../server/language/design/index.ts';
import { compilationOf } from '../support/model.ts';

const warnings = (text) =>
  finish(analyse(compilationOf(`topology mesh { size = 2x2 }\n${text}`)))
    .diagnostics.filter(({ code }) => code === 'cut-off')
    .map(({ message }) => message);

describe('the checker', () => {
  it('lists the pairs whose only route crosses a dead link', () => {
    assert.match(
      warnings('fault link 0 -> 1')[0],
      /2 of the pairs .* no route left: to \(1,0\) from \(0,0\); to \(1,1\) from \(0,0\)\./,
    );
  });

  it('tells a pair that may still get through from one that cannot', () => {
    const [always, sometimes] = warnings('routing west_first\nfault link 1 -> 3');
    assert.match(always, /to \(1,1\) from \(1,0\)\./);
    assert.match(sometimes, /dead end: to \(1,1\) from \(0,0\)\./);
  });

  it('has nothing to say of a fault that is repaired, or planned round', () => {
    assert.deepEqual(warnings('fault link 0 -> 1 { duration = 9 }'), []);
    assert.deepEqual(warnings('routing regions\nfault link 0 -> 1'), []);
  });
});
