import assert from 'node:assert/strict';
import { csv } from '../../cli/output/formats.ts';
import { loadAxis, parseAxis } from '../../cli/sweep/axes.ts';
import { pointOf } from '../../cli/sweep/points.ts';
import { findKnees } from '../../cli/sweep/saturation.ts';
import { estimate, studentT95 } from '../../cli/sweep/statistics.ts';

const values = (list) => parseAxis('x', list, false).values;
const run = (sustained, figures = {}) => ({
  verdict: sustained ? 'completed' : 'saturated',
  sustained,
  figures,
});

describe('--vary', () => {
  it('splits at commas outside brackets and quotes', () => {
    assert.deepEqual(values('(1,0), [1,(2,3)],"a,b",4x4'), ['(1,0)', '[1,(2,3)]', '"a,b"', '4x4']);
    assert.deepEqual(values('"a\\","b"'), ['"a\\"', '"b"']);
  });

  it('expands ranges to round values, both ends included', () => {
    assert.deepEqual(values('0.1..0.4:0.1'), ['0.1', '0.2', '0.3', '0.4']);
    assert.deepEqual(values('-0.3..0.1:0.1'), ['-0.3', '-0.2', '-0.1', '0', '0.1']);
    assert.deepEqual(values('1e-3..2e-3:5e-4'), ['0.001', '0.0015', '0.002']);
    assert.deepEqual(values('1000000000001..1000000000002'), ['1000000000001', '1000000000002']);
    assert.deepEqual(values('1..3,8'), ['1', '2', '3', '8']);
    assert.deepEqual(values('2..7:4 flits'), ['2 flits', '6 flits']);
    assert.deepEqual(parseAxis('x', '0.1..1', true).values, ['0.1', '1']);
  });

  it('names what is wrong with a list', () => {
    for (const [list, cause] of [
      ['0.1..0.5', /needs a step, as in 0.1..0.5:0.1/],
      ['4..1', /backwards/],
      ['1..4:0', /above zero/],
      ['0,1,0,2', /decimals with a point/],
      ['1,,2', /empty/],
      ['(1,2', /brackets/],
      ['0..1:1e-12', /may have 100,000/],
    ]) {
      assert.throws(() => values(list), cause);
    }
  });

  it('takes fractions for the load', () => {
    const axes = ['xy,yx', '2,4', '0.1,0.2'].map((list, index) => parseAxis(`x${index}`, list, false));
    assert.equal(loadAxis(axes).name, 'x2');
  });
});

describe('estimates', () => {
  it("has the quantiles of Student's tables", () => {
    const table = { 1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 9: 2.262, 30: 2.042, 1000: 1.962 };
    for (const [degrees, t] of Object.entries(table))
      assert.equal(Number(studentT95(+degrees).toFixed(3)), t);
  });

  it('gives t times the standard error', () => {
    const { mean, ci95 } = estimate([1, 2, 3, 4, 5]);
    assert.equal(mean, 3);
    assert.ok(Math.abs(ci95 - 2.776 * Math.sqrt(2.5 / 5)) < 0.001);
    assert.equal(estimate([1]).ci95, null);
  });

  it('gives no latency where a seed saturated', () => {
    const point = pointOf({}, [run(true, { latency: 50, hops: 2 }), run(false, { latency: null, hops: 2 })]);
    assert.deepEqual([point.verdict, point.estimates], ['saturated', { hops: { mean: 2, ci95: 0 } }]);
  });
});

describe('the search for saturation', () => {
  async function knee(list, judge) {
    const axis = parseAxis('x', list, true);
    const measure = async (points) => points.map((it) => pointOf(it, [judge(parseFloat(it.x))]));
    const { knees } = await findKnees(await measure(axis.values.map((x) => ({ x }))), axis, measure);
    return [knees[0].sustained, knees[0].saturated];
  }

  it('brackets the knee to 1%, also below the first value', async () => {
    for (const list of ['0.1..1', '0.5,0.9']) {
      const [low, high] = await knee(list, (x) => run(x < 0.37));
      assert.ok(low < 0.37 && high >= 0.37 && high - low <= 0.01 * high, list);
    }
  });

  it('says so where nothing saturates', async () => {
    assert.deepEqual(await knee('0.1,0.2', () => run(true)), [0.2, null]);
  });

  it('keeps to whole numbers where fractions are refused', async () => {
    const judge = (x) => (Number.isInteger(x) ? run(x < 11) : { verdict: 'error', figures: {} });
    assert.deepEqual(await knee('1,16', judge), [10, 11]);
  });
});

describe('CSV', () => {
  it('keeps text from becoming a formula, and numbers as they are', () => {
    const cells = ['=1+1', '@a', '-x', 'a;=b', '(1,0)', 'say "a"', '-2', -2, null];
    assert.equal(csv(['+a'], [cells]), `'+a\n'=1+1,'@a,'-x,"a;'=b","(1,0)","say ""a""",-2,-2,\n`);
  });
});
