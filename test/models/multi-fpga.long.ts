import assert from 'node:assert/strict';
import { allToAll, crossings, transferTime } from '../../reproduce/multi-fpga.ts';
import { runSample, within } from '../../reproduce/study.ts';

const near = (ours, published, tolerance) =>
  assert.ok(within(ours, published, tolerance), `${ours} for ${published}`);

describe('all-to-all between FPGAs', function () {
  this.timeout(0);
  let multicast, unicast;
  before(() => {
    [multicast, unicast] = ['multicast', 'unicast'].map((delivery) => allToAll(5, 0, { delivery }));
  });

  it('makes every delivery, over as many links as its paths or its trees have', () => {
    assert.deepEqual([unicast.packets.delivered, multicast.packets.delivered], [60_000, 60_000]);
    assert.deepEqual([crossings(unicast), crossings(multicast)], [200_000, 60_000]);
    assert.ok(transferTime(unicast) >= 3000 && transferTime(multicast) >= 2400);
  });

  it('is at least a quarter shorter by multicast', () => {
    near(transferTime(multicast), 2913, 0.1);
    near(transferTime(unicast), 4527, 0.2);
    assert.ok(transferTime(multicast) <= 0.75 * transferTime(unicast));
  });

  it('takes 1.3 to 1.75 times as long over serial links', () => {
    for (const [side, ideal, published] of [
      [2, allToAll(2, 0), 513],
      [5, multicast, 4379],
    ]) {
      const time = transferTime(allToAll(side, 4));
      near(time, published, 0.15);
      const ratio = time / transferTime(ideal);
      assert.ok(ratio >= 1.3 && ratio <= 1.75, `${ratio}`);
    }
  });

  it('wins that back with more VCs, most with the first', () => {
    const times = [2, 4, 6, 8, 10].map((vcs) => transferTime(allToAll(4, 4, { vcs })));
    near(times[0], 5631, 0.1);
    near(times[4], 1638, 0.1);
    const savings = times.slice(1).map((time, index) => times[index] - time);
    assert.ok(
      savings.every((it) => it > 0 && it <= savings[0]),
      `${times}`,
    );
  });
});

describe('the neuron step', () => {
  it('fits on 4x4, and cannot on 8x8, where the host alone needs 6,400 cycles', () => {
    assert.equal(runSample('multi-fpga/neuron-step.noc').metrics.late_steps, 0);
    const { metrics } = runSample('multi-fpga/neuron-step.noc', { size: '8x8', 'traffic.steps': 1 });
    assert.ok(metrics.late_steps === 1 && metrics.step_time >= 6400);
  }).timeout(0);
});
