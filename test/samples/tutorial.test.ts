import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { analyse, finish } from '../../server/language/design/index.ts';
import { compilationOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';

describe('the tutorial', () => {
  it('gets the warnings and verdicts that it tells of', () => {
    const steps = [...readFileSync('docs/tutorial.md', 'utf8').matchAll(/```noc\n(.*?)```/gs)].map(
      ([, text]) => [
        finish(analyse(compilationOf(text)))
          .diagnostics.filter(({ severity }) => severity === 'warning')
          .map(({ code }) => code),
        resultOf(text).verdict,
      ],
    );
    assert.deepEqual(steps, [
      [['may-deadlock'], 'deadlocked'],
      [[], 'completed'],
      [['rate-above-bound'], 'saturated'],
      [[], 'completed'],
    ]);
  });
});
