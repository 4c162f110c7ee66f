import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { VirtualChannelBank } from '../../simulator/router/virtual-channel/bank.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { forNetworks, networks } from '../support/networks.ts';
import { sharedProperties, staysFrozen } from '../support/properties.ts';
import { modelOf } from '../support/model.ts';
import { simulationOf } from '../support/simulate.ts';

sharedProperties('generated networks', networks(), { runs: 60 });

describe('generated networks', function () {
  this.timeout(0);

  it('give the same result whatever the order that routers are visited in', () => {
    const mixed = 'router at 0 { depth = 3 }\nrouter at 2 { depth = 5 }\n';
    forNetworks({}, 40, (text) => {
      const forwards = simulationOf(text + mixed);
      const backwards = new Simulation(forwards.model);
      backwards.banks.reverse();
      const [a, b] = [forwards.result(), backwards.result()];
      // Either may name another of several cycles in the knot.
      assert.deepEqual({ ...a, deadlock: a.deadlock?.packets }, { ...b, deadlock: b.deadlock?.packets });
    });
  });

  it('give the same result whether routers bid all at once or allocate one by one', () => {
    const usual =
      'topology mesh { size = 4x4 }\ntraffic uniform { rate = 0.7 flits/cycle }\nrun { warmup = 0; measure = 300 }\n';
    const check = (text) => {
      const bidding = simulationOf(text);
      const { mock: refusal } = mock.method(VirtualChannelBank.prototype, 'bids', () => false);
      const plain = new Simulation(bidding.model);
      refusal.restore();
      assert.deepEqual(bidding.result(), plain.result());
    };
    for (const kind of ['separable_input_first', 'separable_output_first', 'islip']) {
      for (const more of ['', 'vcs = 9', 'route_delay = 0; vc_reuse = empty', 'internal_speedup = 1.5'])
        check(`${usual}router { vc_allocator = ${kind}; switch_allocator = ${kind}; ${more} }`);
    }
    // So many lanes wait here that the switches are served in several batches.
    check(usual.replace('4x4', '16x16').replace('300', '100; drain = 0'));
    forNetworks({}, 40, check);
  });

  it('never deadlock under a deadlock-free routing', () => {
    forNetworks({ safe: true }, 60, (text) => {
      assert.match(simulationOf(text).result().verdict, /completed|saturated|stranded/);
    });
  });

  it('stay frozen from the first cycle in which a knot is found', () => {
    let deadlocks = 0;
    forNetworks({ safe: false, finite: false }, 80, (text) => (deadlocks += staysFrozen(modelOf(text))));
    assert.ok(deadlocks >= 3, `only ${deadlocks} of the networks deadlocked`);
  });
});
