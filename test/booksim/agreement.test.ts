import assert from 'node:assert/strict';
import { compare, featureRows, referenceRows } from './agreement.ts';

const QUICK = [
  'anynet_uniform at 60',
  'cmesh4_uniform at zero',
  'mesh4_shuffle at 80',
  'mesh8_bitcomp at overload',
  'mesh8_minadapt at 35',
  'ring16_uniform at overload',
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
