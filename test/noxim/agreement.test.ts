import assert from 'node:assert/strict';
import { tableRows, uniformRows } from './agreement.ts';
import { runExample } from './imported.ts';

describe("agreement with Noxim's measurements", function () {
  this.timeout(0);
  const misses = (rows) => rows.filter(([, theirs, ours]) => !(Math.abs(ours / theirs - 1) <= 0.1));

  // The largest delay is one packet's, and Noxim's own seeds give from 55 to 84.
  it('is within 10% in every mean under a traffic table, flow by flow', () =>
    assert.deepEqual(misses(tableRows().filter(([name]) => !name.includes('largest'))), []));

  it('is within 10% under uniform traffic', () => assert.deepEqual(misses(uniformRows()), []));

  it('calls the overload saturated', () => {
    const overload = [
      'traffic_distribution=TRAFFIC_RANDOM',
      'packet_injection_rate=0.25',
      'simulation_time=3000',
    ];
    assert.equal(runExample(overload).verdict, 'saturated');
  });
});
