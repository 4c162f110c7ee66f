import assert from 'node:assert/strict';
import { FITTING, LOADS, published, received, TURN_MODELS, withBuffers } from '../../reproduce/power-mesh.ts';
import { runSample, within } from '../../reproduce/study.ts';

describe('the mesh with a power model, against the published results', () => {
  for (const [algorithm, packets] of Object.entries(published)) {
    it(`delivers what is offered at 0.1, and the published count at 0.3, under ${algorithm}`, () => {
      assert.ok(within(received(algorithm, 0.1), 16_000, 0.02));
      assert.ok(within(received(algorithm, 0.3), packets[1], 0.15));
    });

    it(`delivers the published count at every load with 2 VCs of 16 flits, under ${algorithm}`, () => {
      LOADS.forEach((load, index) =>
        assert.ok(within(received(algorithm, load, FITTING), packets[index], 0.15)),
      );
    });
  }

  it('delivers more under XY than under any turn model, at 0.5', () => {
    for (const layout of [{}, FITTING]) {
      const xy = received('xy', 0.5, layout);
      for (const algorithm of TURN_MODELS) assert.ok(xy > received(algorithm, 0.5, layout), algorithm);
    }
  });

  it('carries what BookSim does with 4 VCs of 4 flits, which is more than the published count', () => {
    // BookSim accepts 0.3687 packets a node and cycle over three seeds. Its uniform traffic includes the sender.
    assert.ok(within(received('xy', 0.5, { 'traffic.self': true }), 0.3687 * 16 * 10_000, 0.01));
  });

  it('accepts more with 8 VCs of 8 flits than with one of 64', () => {
    assert.ok(withBuffers(8, 8, 0.5).throughput.accepted > withBuffers(1, 64, 0.5).throughput.accepted);
  });

  it('levels off in power at saturation', () => {
    assert.ok(within(withBuffers(4, 4, 0.8).energy.total, withBuffers(4, 4, 0.5).energy.total, 0.03));
  });

  it('meets what its samples expect', () => {
    for (const name of ['xy', 'adaptive', 'own-table'])
      assert.deepEqual(runSample(`power-mesh/${name}.noc`).failures, []);
  });
});
