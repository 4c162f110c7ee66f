import assert from 'node:assert/strict';
import { directional, inferences, sweep } from '../../reproduce/neuromorphic-mesh.ts';
import { within } from '../../reproduce/study.ts';

describe('the neuromorphic mesh against its source', function () {
  this.timeout(0);

  it('delivers all of up to 4 offers a cycle, and peaks near 4.9 at 5 to 7', () => {
    const levels = sweep();
    const delivered = levels.map(({ throughput }) => throughput);
    for (const offers of [1, 2, 3, 4]) assert.ok(within(delivered[offers - 1], offers, 0.02));
    for (const { perHop } of levels.slice(0, 3)) assert.ok(perHop >= 0.9 * 10 && perHop <= 1.1 * 14);
    const peak = Math.max(...delivered);
    assert.ok(within(peak, 4.9, 0.1) && [5, 6, 7].includes(delivered.indexOf(peak) + 1));
    assert.ok(peak > directional('dynamic_xy', 48, 10_000).throughput);
  });

  it('delivers 1.3 times as much with dynamic XY, and sooner', () => {
    const [xy, dynamic] = ['xy', 'dynamic_xy'].map((routes) => directional(routes, 49, 100_000));
    assert.ok(dynamic.throughput >= 1.3 * xy.throughput && dynamic.perHop < xy.perHop);
  });

  it('infers faster on more cores', () => {
    const [one, four, sixteen] = inferences().map(({ time }) => time);
    assert.ok(one > four && four > sixteen);
  });
});
