import assert from 'node:assert/strict';
import { Session } from './engine.ts';

describe('why, in a timed router', () => {
  it('names the slow buffer that holds a head', () => {
    const session = new Session(`topology mesh { size = 8x1 }
      router timed { sigma = 10% }\nsend 0 -> 7 { packet = 1 }`);
    session.breakOn('timing.violation when event.element == buffer').do('continue');
    assert.match(session.say('why 0'), /waits for the buffer, which is slower than the clock/);
  });
});
