import assert from 'node:assert/strict';
import { diagnosticsOf } from '../support/model.ts';
import { fuzz, SAMPLE, survives } from './fuzzing.ts';

describe('the checker', () => {
  it('accepts the sample, and survives every prefix of it', () => {
    assert.deepEqual(diagnosticsOf(SAMPLE), []);
    for (let length = 0; length < SAMPLE.length; length++) survives(SAMPLE.slice(0, length));
  });
  fuzz(200, 1);
});
