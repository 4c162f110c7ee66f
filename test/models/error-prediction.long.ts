import assert from 'node:assert/strict';
import { againstBaselines, hotNetwork, training } from '../../reproduce/error-prediction.ts';

describe('trees that predict timing errors', () => {
  it('are right in 70.6% of test samples, and force under half the resends of either baseline', () => {
    const { matrix, predictors } = training(1.03);
    const { trees, random, secded } = againstBaselines(matrix);
    assert.equal(predictors.length, 48);
    assert.ok(Math.abs(matrix.flat().reduce((a, b) => a + b) / 48 - 10200) < 50);
    assert.ok(Math.abs(trees.accuracy - 0.706) <= 0.05, `${trees.accuracy}`);
    assert.ok(Math.abs(trees.under - 0.028) <= 0.015, `${trees.under}`);
    assert.ok(trees.under < Math.min(random.under, secded.under) / 2);
  });

  it('cause fewer source resends than either baseline on hot, worn links, and less energy for each flit', () => {
    const [trees, ...baselines] = ['predicted', 'secded', 'random'].map(hotNetwork);
    for (const { resends, energy } of baselines) assert.ok(trees.resends < resends && trees.energy < energy);
  });
});
