import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fuzzers } from './fuzzing.ts';

const numRuns = 100 * Number(process.env.PROPERTY_RUNS ?? 1);

describe('fuzzing', () => {
  for (const [name, { cases, test }] of Object.entries(fuzzers)) {
    it(`${name} ends in a run or a refusal`, () => {
      const outcomes = new Set();
      fc.assert(
        fc.property(cases, (it) => void outcomes.add(test(it))),
        { seed: 1, numRuns },
      );
      assert.deepEqual(outcomes, new Set([true, false]));
    });
  }
});
