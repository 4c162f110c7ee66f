// Each kind of router tells the analyses how it holds and delays packets. The simulation shows whether that is true.
import assert from 'node:assert/strict';
import { examine } from '../../simulator/analysis/index.ts';
import { finish } from '../../simulator/analysis/work.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { routerParts } from '../../simulator/router/index.ts';
import { compilationOf } from '../support/model.ts';

const NETWORKS = [
  'topology mesh { size = 3x3 }\nrouting xy',
  'topology mesh { size = 3x3 }\nrouting minimal_adaptive',
  'topology ring { size = 7 }\nrouting dimension_order',
  'topology ring { size = 7 }\nrouting shortest',
];

/** Those of the networks that the router and the traffic fit. */
function* examined({ variant, settings }, traffic) {
  const router = `router ${variant} { ${settings.bandwidth ? 'bandwidth = 1 flit/cycle' : ''} }`;
  for (const network of NETWORKS) {
    const text = `${network}\n${router}\n${traffic}`;
    const { model } = compilationOf(text);
    if (model) yield { text, ...finish(examine(model)), result: new Simulation(model).result() };
  }
}

describe('the analyses of every kind of router', () => {
  it('call no network safe that deadlocks under a flood', () => {
    const flood = 'traffic { rate = 1 flit/cycle; packet = 8 }\nrun { warmup = 0; measure = 300; drain = 0 }';
    const all = routerParts.flatMap((part) => [...examined(part, flood)]);
    const deadlocked = all.filter(({ result }) => result.verdict === 'deadlocked');
    for (const { deadlock, text } of deadlocked) assert.equal(deadlock.safe, false, text);
    assert.ok(deadlocked.length > 0);
  });

  it('find a route that a lone packet does take, and its latency wherever they call it exact', () => {
    for (const part of routerParts) {
      for (const { zeroLoad, result, text } of examined(part, 'send 0 -> 2 { packet = 1 }')) {
        assert.equal(result.packets.delivered, 1, text);
        if (zeroLoad.exact) assert.equal(zeroLoad.latency, result.latency.packet.mean, text);
      }
    }
  });
});
