import assert from 'node:assert/strict';
import { resultOf } from '../support/simulate.ts';

describe('overloaded networks with the fewest VCs', () => {
  const overload = (topology: string, routing: string, vcs: number) =>
    resultOf(`
      topology ${topology}
      router { vcs = ${vcs}; depth = 2 flits }
      routing ${routing}
      traffic uniform { rate = 1 flits/cycle; packet = 8 flits }
      run { warmup = 0; measure = 3000 cycles }`).verdict;

  const safe: [string, string, number][] = [
    ['torus { size = 6x5 }', 'dimension_order', 2],
    ['torus { size = 5x5 }', 'minimal_adaptive', 3],
    ['torus { size = 5x5 }', 'valiant', 4],
    ['mesh { size = 5x5 }', 'minimal_adaptive { reroute = true }', 2],
    ['mesh { size = 5x5 }', 'odd_even { selection = neighbors_on_path }', 1],
    ['mesh { size = 5x5 }', 'o1turn { selection = most_credits }', 2],
    ['flattened_butterfly { size = 3x3; concentration = 2x2 }', 'ugal { threshold = 0 }', 2],
    ['dragonfly { concentration = 2 }', 'dragonfly_ugal { threshold = 0 }', 3],
    ['hierarchical_ring { size = 6x5 }', 'dimension_order', 2],
    ['wk_recursive { levels = 2 }', 'minimal_adaptive', 2],
    ['ring { size = 6; one_way = true }', 'up_down', 2],
  ];
  for (const [topology, routing, vcs] of safe) {
    it(`${routing} saturates on ${topology}`, () =>
      assert.equal(overload(topology, routing, vcs), 'saturated'));
  }

  it('deadlock without datelines or turn restrictions', () => {
    assert.equal(overload('torus { size = 6x5 }', 'xy { datelines = false }', 1), 'deadlocked');
    assert.equal(overload('mesh { size = 5x5 }', 'shortest { ties = any }', 1), 'deadlocked');
  });
});

describe('adaptive routing', () => {
  // Along x first, the three flows put 1.2 flits a cycle on one link.
  const verdict = (routing: string) =>
    resultOf(`
      topology mesh { size = 4x4 }
      routing ${routing}
      flow (0,0) -> (3,1) { rate = 0.4 flits/cycle }
      flow (1,0) -> (3,2) { rate = 0.4 flits/cycle }
      flow (2,0) -> (3,3) { rate = 0.4 flits/cycle }`).verdict;

  it('goes round a link that it would overload', () => {
    assert.equal(verdict('minimal_adaptive'), 'completed');
    assert.equal(verdict('west_first'), 'completed');
    assert.equal(verdict('minimal_adaptive { adapt = false }'), 'saturated');
  });
});
