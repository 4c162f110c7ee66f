import assert from 'node:assert/strict';
import { compare, featureRows, referenceRows } from './agreement.ts';

describe('agreement with BookSim, every row', () => {
  for (const row of [...referenceRows, ...featureRows]) {
    it(`${row.name} at ${row.point}`, () => {
      const { agrees, summary } = compare(row);
      assert.ok(agrees, summary);
    });
  }
});
