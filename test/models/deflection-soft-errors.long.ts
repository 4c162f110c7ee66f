import assert from 'node:assert/strict';
import { runSample } from '../../reproduce/study.ts';

describe('a mesh under bursts of upsets', () => {
  it('loses packets without protection, and with it under a hundredth as many, at under 3% more latency', () => {
    const [bare, guarded] = ['network', 'protected'].map((name) =>
      runSample(`deflection-soft-errors/${name}.noc`, { upsets: 0.01 }),
    );
    const lost = ({ scoreboard }) => scoreboard.corrupted + scoreboard.misdelivered;
    assert.ok(lost(guarded) < lost(bare) / 100, `${lost(guarded)} of ${lost(bare)}`);
    assert.equal(guarded.metrics.spare_overflows, 0);
    assert.ok(guarded.latency.packet.mean < 1.03 * bare.latency.packet.mean);
  });
});
