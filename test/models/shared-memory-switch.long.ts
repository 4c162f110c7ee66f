import assert from 'node:assert/strict';
import fc from 'fast-check';
import { gain, runMesh } from '../../reproduce/shared-memory-switch.ts';
import { within } from '../../reproduce/study.ts';
import { block, int, meshesOf, pick, traffic } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';

describe('a shared-memory router, against the published findings', function () {
  this.timeout(0);

  it('sends r (2n/3 + 1) on all ports, and never more than it has ports', () => {
    assert.ok(within(runMesh('shared-memory', 8, 0.1).metrics.port_throughput, 0.633, 0.05));
    for (const side of [4, 8, 16])
      assert.ok(runMesh('shared-memory', side, 1, 1000).metrics.port_throughput <= 5 - 4 / side);
  });

  it('delivers as much as wormhole at light load, and more at heavy load', () => {
    assert.ok(within(gain(8, 0.1), 1, 0.05));
    assert.ok(gain(8, 0.45) > 1);
    assert.ok(gain(4, 1) > 1);
  });
});

const router = block(
  'router shared_memory',
  {
    blocks: int(20, 30),
    depth: int(1, 3),
    free_threshold: int(0, 12),
    queue_threshold: int(0, 6),
    accesses: int(1, 6),
    router_delay: int(1, 4),
  },
  ['blocks', 'queue_threshold'],
);
sharedProperties(
  'networks with shared memories',
  fc.oneof(
    meshesOf(
      router,
      pick(
        '',
        'router virtual_channel at 1',
        'router wormhole at [0, 3]',
        'router at 2 { interleave = false }',
      ),
      pick('', 'routing odd_even'),
      pick('', 'link credit { latency = 2 }', 'link { width = 64 }'),
    ),
    fc
      .tuple(
        pick('topology ring { size = 8 }\nrouting shortest'),
        router,
        pick('', 'traffic tornado { rate = 1 flit/cycle; batch = 30 }'),
        traffic(8, true),
      )
      .map((lines) => lines.flat().join('\n')),
  ),
);
