import assert from 'node:assert/strict';
import { within } from '../../reproduce/study.ts';
import { mdn, udn } from '../../reproduce/switch-fabric.ts';

describe('switch fabrics against their source', function () {
  this.timeout(0);
  const published = [
    [2, 1, 0.09942],
    [4, 3, 0.08829],
    [8, 1, 0.04609],
    [8, 2, 0.06507],
    [8, 4, 0.08103],
    [8, 7, 0.08731],
    [16, 15, 0.08977],
    [32, 1, 0.0092],
  ];
  const measured = new Map();
  const throughput = (ports, columns) => {
    const key = `${ports} ${columns}`;
    if (!measured.has(key)) measured.set(key, udn(ports, columns));
    return measured.get(key);
  };

  for (const [ports, columns, expected] of published) {
    it(`UDN(${ports},${columns}) carries ${expected} cells a cycle`, () => {
      assert.ok(within(throughput(ports, columns), expected, 0.05));
    });
  }

  for (const [ports, expected, tolerance] of [
    [4, 0.0813, 0.05],
    [8, 0.0756, 0.15],
    [16, 0.0579, 0.15],
    [32, 0.0602, 0.15],
  ]) {
    it(`MDN(${ports}) carries ${expected} cells a cycle`, () => {
      const ours = mdn(ports);
      assert.ok(within(ours, expected, tolerance));
      if (ports === 8 || ports === 16) assert.ok(ours < throughput(ports, ports - 1));
    });
  }

  it('static and dynamic arbiters differ by under 6%', () => {
    for (const columns of [1, 2, 4, 7, 8])
      assert.ok(within(udn(8, columns, { 'router.arbiter': 'round_robin' }), throughput(8, columns), 0.06));
  });
});
