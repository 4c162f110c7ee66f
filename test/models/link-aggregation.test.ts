import assert from 'node:assert/strict';
import { simulateSample } from '../../reproduce/study.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const network = (size, settings) =>
  `topology mesh { size = ${size} }\nrouter wormhole { arbiter = matrix; turnaround = 1; ${settings} }\nlink credit\n`;

describe('trunks of channels', () => {
  it('take 2H + L - 1 cycles from the first FIFO to the sink, however wide', () => {
    for (const channels of [1, 2, 4]) {
      const [{ latency }] = deliveriesOf(
        `${network('4x4', `channels = ${channels}`)}send 0 -> 15 { packet = 9 }`,
      );
      // The head enters the first FIFO in cycle 2.
      assert.equal(latency - 2, 2 * 7 + 9 - 1);
    }
  });

  for (const [depth, packet, rate] of [
    [4, 5000, 1],
    [2, 5000, 1 / 2],
    [4, 5, 5 / 6],
  ]) {
    it(`stream ${packet}-flit packets through a depth of ${depth} at ${rate.toFixed(2)} flits a cycle`, () => {
      const { throughput } = resultOf(`${network('3x1', `depth = ${depth}`)}
        flow 0 -> 2 { rate = 1 packets/cycle; packet = ${packet} }\nrun { warmup = 100; measure = 600 }`);
      assert.equal(Math.round(throughput.accepted * 3 * 600), 600 * rate);
    });
  }

  it('carry as many packets side by side as they have channels, and hold up one more until a tail passes', () => {
    const simulation = simulateSample('link-aggregation/side-by-side.noc');
    const grants = record(simulation, CoreEvents.switchGrant);
    simulation.result();
    const [first, second, third] = [0, 1, 2].map((id) =>
      grants.filter(({ router, packet }) => router === 2 && packet.id === id).map(({ cycle }) => cycle),
    );
    for (const cycles of [first, second, third]) assert.equal(cycles.at(-1) - cycles[0], 39);
    assert.ok(second[0] < first.at(-1));
    assert.equal(third[0], first.at(-1) + 2);
  });

  it('are as wide as a link says, and leave the other links of its routers as they were', () => {
    const text = (link) => `${network('10x1', '')}${link}
      ${[0, 1, 2, 3, 4].map((src) => `send ${src} -> ${9 - src} { packet = 100 }`).join('\n')}`;
    const wide = text('link at 0..9 { channels = 5 }\nlink 4 -> 5 { channels = 4 }');
    const simulation = simulationOf(wide);
    const grants = record(simulation, CoreEvents.switchGrant);
    simulation.result();
    const spans = [0, 1, 2, 3, 4]
      .map((src) => grants.filter(({ router, packet }) => router === 4 && packet.src === src))
      .map((own) => [own[0].cycle, own.at(-1).cycle])
      .sort(([a], [b]) => a - b);
    assert.ok(spans.every(([head, tail]) => tail - head === 99));
    assert.ok(spans[3][0] < spans[0][1] && spans[4][0] === spans[0][1] + 2);
    const { wires } = simulationOf(text('link 4 -> 5 { channels = 4 }')).wiring;
    assert.deepEqual([...wires.filter((it) => it > 1)], [4]);
  });

  it('raise the load bound where they are widened', () => {
    const bound = (link) =>
      boundsOf(modelOf(`${network('4x1', '')}${link}\nflow [0, 1] -> [2, 3] { rate = 0.1 flits/cycle }`))
        .loadBound;
    assert.equal(bound('link 1 -> 2 { channels = 2 }'), 2 * bound(''));
  });

  it('are refused between other routers, or with fewer channels than the routing has classes', () => {
    for (const text of [
      'topology mesh { size = 2x2 }\nlink { channels = 2 }',
      'topology torus { size = 4x4 }\nrouter wormhole { channels = 2 }\nlink 0 -> 1 { channels = 1 }',
    ])
      assert.ok(
        diagnosticsOf(text).some(({ code, message }) => code === 'incompatible' && /channels/.test(message)),
      );
  });

  it('stop the debugger on a head that has waited, and show both arbiters and its look-ahead', () => {
    const session = new Session(`${network('4x2', 'channels = 2')}
      send 1 -> 2 { packet = 40 }\nsend 0 -> 3 { packet = 40 }
      link 1 -> 2 { channels = 1 }`);
    session.breakOn('flit.stall when router.in[port].vc[vc].waited >= 10').do('continue');
    const head = (name) => session.say(`router(1).in.west.vc[0].${name}`);
    // The head from node 0 reaches router 1 in cycle 4.
    assert.deepEqual([session.stop.cycle, head('arbiter'), head('look_ahead')], [13, 'east', 'east']);
    assert.equal(session.say('router(1).out.east.vc[0].arbiter').split(', ').at(-1), 'local vc0');
  });
});

const trunks = (at) =>
  block(`router wormhole ${at}`, { channels: int(1, 4), depth: int(1, 5), turnaround: int(0, 2) }, [
    'channels',
  ]);
sharedProperties(
  'networks of trunks',
  meshesOf(
    trunks(''),
    trunks('at 1'),
    pick('', 'router virtual_channel at 2'),
    pick('', 'link credit', 'link 0 -> 1 { channels = 3 }'),
  ),
);
