import assert from 'node:assert/strict';
import { saturation } from '../../reproduce/link-aggregation.ts';

describe('trunks of channels under overload', () => {
  it('saturate later with each doubling, and four times as late with four channels', () => {
    const [one, two, four] = [1, 2, 4].map(saturation);
    assert.ok(one < two && two < four);
    assert.ok(Math.abs(four / one - 4) <= 0.5, `${four / one}`);
  });
});
