import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { analyse, finish } from '../../server/language/design/index.ts';
import { Session } from '../debugger/engine.ts';
import { filesIn } from '../lsp/fixture.ts';
import { compilationOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';

const blocksOf = (page) => Array.from(page.matchAll(/```noc\n(.*?)```/gs), ([, text]) => text);

describe('the `expect` lines in the docs', () => {
  it('hold', () => {
    const pages = [...filesIn('.', '.md', false), ...filesIn('docs', '.md')];
    const blocks = pages.flatMap(({ text }) => blocksOf(text)).filter((text) => /^expect /m.test(text));
    assert.ok(blocks.length > 0);
    for (const text of blocks) assert.ok(resultOf(text).success, text);
  });
});

describe('the tutorial', () => {
  const blocks = blocksOf(readFileSync('docs/tutorial.md', 'utf8'));

  it('is led by `why` round the ring, and then to the hot spot', () => {
    const ring = new Session(blocks[0]);
    ring.do('continue');
    assert.match(ring.say('why'), /router \(0,0\).*this is a deadlock\.$/s);
    const spot = new Session(blocks[2]).breakOn(/^probe late = (.*)/m.exec(blocks[2])[1]);
    spot.do('continue');
    assert.match(spot.say('why'), /That is the root: .*bound for \(2,2\)/);
  });

  it('is told by its `expect` that a higher rate saturates', () => {
    const [{ message }] = resultOf(blocks[3].replace('rate = 0.2', 'rate = 0.4')).failures;
    assert.match(message, /is null; the run ended saturated$/);
  });

  it('gets the warnings and verdicts that it tells of', () => {
    const steps = blocks.map((text) => [
      finish(analyse(compilationOf(text)))
        .diagnostics.filter(({ severity }) => severity === 'warning')
        .map(({ code }) => code),
      resultOf(text).verdict,
    ]);
    assert.deepEqual(steps, [
      [['may-deadlock'], 'deadlocked'],
      [[], 'completed'],
      [['rate-above-bound'], 'saturated'],
      [[], 'completed'],
    ]);
  });
});
