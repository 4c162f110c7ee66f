import assert from 'node:assert/strict';
import { runSample, simulateSample } from '../../reproduce/study.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { count, sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record } from '../support/simulate.ts';

const short = { 'run.warmup': 0, 'run.measure': 600 };
const both = (set) => ['shared', 'private'].map((design) => runSample(`bram-sharing/${design}.noc`, set));

describe('inputs that share a RAM', () => {
  it('use at most its two ports in any cycle, and sometimes both', () => {
    const simulation = simulateSample('bram-sharing/shared.noc', { ...short, load: 1 });
    const accesses = record(simulation, CoreEvents.flitArrive, CoreEvents.switchGrant);
    simulation.result();
    // Ports 0 and 1 are east and west, 2 and 3 south and north.
    assert.equal(
      Math.max(...count(accesses, ({ cycle, router, port }) => `${cycle} ${router} ${port >> 1}`).values()),
      2,
    );
  });

  it('give a lone packet four cycles a hop, as without sharing', () => {
    for (const pairs of ['', 'pairs = []']) {
      const text = `topology mesh { size = 4x4 }\nrouter shared_ram { depth = 16; route_delay = 0; ${pairs} }\nsend 0 -> 15`;
      assert.equal(deliveriesOf(text)[0].latency, 4 * 7 + 4 + 1);
    }
  });

  it('are never masked by neighbour traffic on a torus', () => {
    const [shared, alone] = both({ ...short, shape: 'torus', pattern: 'neighbor', load: 0.3 });
    assert.deepEqual(
      [shared.metrics.masked_cycles, shared.latency, shared.links],
      [0, alone.latency, alone.links],
    );
  });

  it('need fewer RAMs', () => {
    const rams = (set) => both({ ...short, load: 0, ...set }).map(({ metrics }) => metrics.rams);
    assert.deepEqual(
      [rams({}), rams({ shape: 'torus' }), rams({ 'topology.size': '6x6' })],
      [
        [48, 64],
        [48, 80],
        [108, 156],
      ],
    );
  });
});

const router = block('router shared_ram', {
  vcs: int(1, 3),
  depth: int(1, 6),
  route_delay: int(0, 1),
  pairs: pick('[(east, local)]'),
});
sharedProperties('networks with shared RAMs', meshesOf(router, pick('', 'router wormhole at 1')));
