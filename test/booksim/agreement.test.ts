import assert from 'node:assert/strict';
import { compare, featureRows, referenceRows } from './agreement.ts';

const QUICK = [
  'anynet_uniform at zero',
  'mesh4_neighbor at 80',
  'mesh4_uniform at overload',
  'read_write at 60',
  'batch_outstanding at batch',
];

describe('agreement with BookSim', () => {
  for (const title of QUICK) {
    it(title, () => {
      const row = [...referenceRows, ...featureRows].find(
        ({ name, point }) => `${name} at ${point}` === title,
      );
      const { agrees, summary } = compare(row);
      assert.ok(agrees, summary);
    });
  }
});
