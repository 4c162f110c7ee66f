import assert from 'node:assert/strict';
import { saturationRatio } from '../../reproduce/bram-sharing.ts';
import { runSample } from '../../reproduce/study.ts';

describe('inputs that share a RAM, against the published ratios', () => {
  it('halve the saturation throughput of neighbour traffic on a mesh', () => {
    assert.ok(Math.abs(saturationRatio('mesh', 'neighbor') - 0.5) <= 0.1);
    assert.ok(
      runSample('bram-sharing/shared.noc', { pattern: 'neighbor', load: 1 }).throughput.accepted <= 0.5,
    );
  });

  it('cost uniform traffic about 15% at saturation, and little at light load', () => {
    assert.ok(Math.abs(saturationRatio('mesh', 'uniform') - 0.85) <= 0.1);
    const [shared, alone] = ['shared', 'private'].map(
      (design) => runSample(`bram-sharing/${design}.noc`, { load: 0.02 }).latency.packet.mean,
    );
    assert.ok(Math.abs(shared / alone - 1) <= 0.05);
  });
});
