import assert from 'node:assert/strict';
import { quantile, upperTail } from '../../simulator/fault/normal.ts';
import { balanced, classify, id3 } from '../../simulator/protection/decision-tree.ts';

const examplesOf = (rows) =>
  rows
    .split(' ')
    .map((row) => ({ features: [...row.slice(0, -2)].map(Number), label: Number(row.at(-1)), weight: 1 }));

describe('ID3', () => {
  // The label is the second feature, unless that is 2: then it is the third. The first tells little.
  const examples = examplesOf('000:0 101:0 001:0 110:1 011:1 111:1 020:0 121:1 021:1');

  it('splits on the greatest gain, stops at pure nodes, and gives an empty leaf the label of its parent', () => {
    const last = { label: 1, test: { feature: 2, branches: [{ label: 0 }, { label: 1 }, { label: 1 }] } };
    assert.deepEqual(id3(examples, 3, 3).test, { feature: 1, branches: [{ label: 0 }, { label: 1 }, last] });
  });

  it('takes the majority where it may test no more', () => {
    const path = [];
    assert.deepEqual([classify(id3(examples, 3, 1), [0, 2, 0], path), path], [1, [1]]);
  });

  it('lets a rare label win where it is most at home, once labels are balanced', () => {
    const rare = examplesOf('0:0 0:0 0:0 1:0 1:0 1:1');
    assert.deepEqual(
      [rare, balanced(rare)].map((it) => classify(id3(it, 2, 1), [1])),
      [0, 1],
    );
  });
});

describe('the normal distribution', () => {
  it('has the tails and quantiles of the tables', () => {
    const tails = [-1, 0, 2, 5].map((z) => upperTail(z).toPrecision(5));
    assert.deepEqual(tails, ['0.84134', '0.50000', '0.022750', '2.8665e-7']);
    assert.deepEqual(
      [0.025, 0.9].map((share) => quantile(share).toFixed(4)),
      ['-1.9600', '1.2816'],
    );
  });
});
