import assert from 'node:assert/strict';
import { runSample, simulateSample } from '../../reproduce/study.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf } from '../support/model.ts';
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

  it('need a second RAM for a pair past 18 bits or 512 words', () => {
    const rams = (set) =>
      runSample('bram-sharing/shared.noc', { ...short, shape: 'torus', load: 0, 'run.measure': 1, ...set });
    const counts = [{ 'router.depth': 128 }, { 'network.flit': 19 }].map((set) => rams(set).metrics.rams);
    assert.deepEqual(counts, [48, 96]);
    assert.equal(rams({ 'router.depth': 129 }).metrics.rams, 16 * (2 + 2 + 1));
  });

  it('stop the debugger on a masked input, with the cause and the time in nanoseconds', () => {
    const session = new Session(`topology mesh { size = 3x1 }\nnetwork { clock = 250 MHz }\nrouter shared_ram
      send 0 -> 2 { packet = 20 }\nsend 2 -> 0 { packet = 20 }`);
    const { cycle } = session.breakOn('ram.mask at 1 when event.cause == both_write').do('continue');
    assert.deepEqual(
      ['router(1).in.west.writing', 'router(1).in.west.reading', 'stats.time'].map((it) => session.say(it)),
      ['true', 'false', `${4 * cycle}`],
    );
    assert.equal(session.say('router.in[port].vc[vc].waiting').includes('the RAM that it shares'), true);
  });

  it('are missed where no router has the ports of a pair', () => {
    const codes = diagnosticsOf('topology fat_tree { radix = 2; levels = 2 }\nrouter shared_ram').map(
      ({ code }) => code,
    );
    assert.ok(codes.includes('no-effect'));
  });
});

const router = block('router shared_ram', {
  vcs: int(1, 3),
  depth: int(1, 6),
  route_delay: int(0, 1),
  pairs: pick('[(east, local)]'),
});
sharedProperties('networks with shared RAMs', meshesOf(router, pick('', 'router wormhole at 1')));
