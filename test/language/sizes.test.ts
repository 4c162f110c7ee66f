import assert from 'node:assert/strict';
import { modelOf } from '../support/model.ts';

describe('a size', () => {
  it('has the same sides whatever white space surrounds its x', () => {
    for (const size of ['3x2', '3 x2', '3  x2', '3\tx2', '3x 2', '3  x  2', '3\t×\t2']) {
      assert.deepEqual(modelOf(`topology mesh { size = ${size} }`).topology.nodeSides, [3, 2], size);
    }
  });
});
