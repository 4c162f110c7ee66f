import assert from 'node:assert/strict';
import { metricsOf } from '../../simulator/kernel/measuring.ts';

class Job {
  constructor(readonly time) {}
  metrics() {
    return { busy: this.time };
  }
  jointMetrics(all) {
    return { longest: Math.max(...all.map(({ time }) => time)) };
  }
}

describe('the metrics of several parts', () => {
  it('add up by name, and stay unknown only where no part knows them', () => {
    const parts = [{ metrics: () => ({ a: null, b: 2, c: null }) }, { metrics: () => ({ a: 1, b: 3 }) }];
    assert.deepEqual(metricsOf(parts), { a: 1, b: 5, c: null });
  });

  it('hold a joint one once, over the parts of its class alone', () => {
    const other = { time: 100, metrics: () => ({ busy: 100 }) };
    assert.deepEqual(metricsOf([other, new Job(3), new Job(4)]), { busy: 107, longest: 4 });
  });
});
