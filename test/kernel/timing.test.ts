// Expected values are BookSim's lone-packet formula and its measured stream rates.
import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

function loneLatency({ routers, packet, depth, stages = 4, link = 1, creditDelay = 0 }) {
  const roundTrip = 3 + 2 * (routers > 1 ? link : 1) + creditDelay;
  const stall = Math.floor((packet - 1) / depth) * Math.max(0, roundTrip - depth);
  return 3 + routers * stages + (routers - 1) * link + (packet - 1) + stall;
}

const [WIDTH, HEIGHT] = [4, 3];
const routersBetween = (a, b) =>
  Math.abs((a % WIDTH) - (b % WIDTH)) + Math.abs(Math.floor(a / WIDTH) - Math.floor(b / WIDTH)) + 1;

function allPairs(network, packet) {
  const nodes = [...Array(WIDTH * HEIGHT).keys()];
  const sends = nodes.flatMap((src) =>
    nodes.map(
      (dst) => `send ${src} -> ${dst} { cycle = ${1000 * (src * nodes.length + dst)}; packet = ${packet} }`,
    ),
  );
  const deliveries = deliveriesOf(
    `topology mesh { size = ${WIDTH}x${HEIGHT} }\n${network}\n${sends.join('\n')}`,
  );
  assert.equal(deliveries.length, nodes.length ** 2);
  return deliveries;
}

describe('a lone packet', () => {
  const cases = [
    ...[1, 2, 3, 4, 5, 8].flatMap((depth) => [1, 4, 9].map((packet) => ({ depth, packet }))),
    { depth: 4, packet: 9, routing: 'yx' },
    { depth: 4, packet: 9, link: 3 },
    { depth: 4, packet: 9, creditDelay: 2 },
    { depth: 2, packet: 5, stages: 3, extra: 'route_delay = 0' },
    { depth: 2, packet: 5, stages: 3, extra: 'speculative = true' },
    { depth: 8, packet: 5, stages: 2, extra: 'route_delay = 0; speculative = true' },
    {
      depth: 4,
      packet: 1,
      stages: 14,
      extra: 'route_delay = 2; vc_delay = 3; switch_delay = 4; crossbar_delay = 5',
    },
    { depth: 4, packet: 1, stages: 5, extra: 'speculative = true; switch_delay = 3' },
    { depth: 4, packet: 1, stages: 5, extra: 'speculative = true; vc_delay = 3' },
    { depth: 4, packet: 9, extra: 'vcs = 64' },
  ];
  for (const it_ of cases) {
    it(`takes the formula's cycles between all pairs: ${JSON.stringify(it_)}`, () => {
      const { depth, packet, link = 1, creditDelay = 0, extra = '', routing = 'xy' } = it_;
      const network = `routing ${routing}\nrouter { depth = ${depth}; credit_delay = ${creditDelay}; ${extra} }\nlink { latency = ${link} }`;
      for (const { src, dst, latency, hops } of allPairs(network, packet)) {
        const routers = routersBetween(src, dst);
        assert.equal(latency, loneLatency({ ...it_, routers }), `${src} -> ${dst}`);
        assert.equal(hops, routers - 1);
      }
    });
  }

  it('takes two cycles in each wormhole router and its link', () => {
    for (const { src, dst, latency } of allPairs('router wormhole', 6)) {
      assert.equal(latency, 2 + 2 * routersBetween(src, dst) + 5);
    }
  });

  it('meets each router kind on its own terms where kinds mix', () => {
    const [{ latency }] = deliveriesOf(
      'topology mesh { size = 4x1 }\nrouter wormhole at 1..2\nsend 0 -> 3 { packet = 1 }',
    );
    assert.equal(latency, 2 + 5 + 2 + 2 + 5);
  });

  it('follows the reference timeline, event by event', () => {
    const simulation = simulationOf('topology mesh { size = 2x1 }\nsend 0 -> 1 { packet = 1 }');
    const events = record(simulation, ...Object.values(CoreEvents).filter(({ name }) => name !== 'cycle'));
    simulation.result();
    assert.deepEqual(
      events.map(({ cycle, type, router }) => `${cycle} ${type.name} ${router}`),
      [
        '0 packet.create 0',
        '0 flit.inject 0',
        '2 flit.arrive 0',
        '2 flit.route 0',
        '3 vc.allocate 0',
        '4 switch.grant 0',
        '6 flit.depart 0',
      ]
        .concat([
          '7 flit.arrive 1',
          '7 flit.route 1',
          '8 vc.allocate 1',
          '9 switch.grant 1',
          '11 credit.return 0',
          '11 flit.depart 1',
        ])
        .concat(['12 flit.eject 1', '12 packet.deliver 1']),
    );
  });

  it('keeps its timing past cycle 2^32', () => {
    const [packet] = deliveriesOf(`topology mesh { size = 2x2 }\nsend 0 -> 3 { cycle = ${2 ** 32 - 7} }`);
    assert.equal(packet.deliveredAt, 2 ** 32 - 7 + 5 * 3 + 4 + 1);
  });
});

describe('a saturated stream over one link with one deep VC', () => {
  for (const [router, packet, cycles] of [
    ['', 1, 3],
    ['', 4, 6],
    ['route_delay = 0', 1, 2],
    ['route_delay = 0; speculative = true', 1, 1],
    ['vc_reuse = empty', 1, 8],
    ['vc_reuse = empty', 4, 11],
  ]) {
    it(`takes ${cycles} cycles for each ${packet}-flit packet with { ${router} }`, () => {
      const { throughput } = resultOf(`topology mesh { size = 2x1 }
        router { vcs = 1; depth = 32; ${router} }
        flow 0 -> 1 { rate = 1 packets/cycle; packet = ${packet} }
        run { warmup = 300; measure = ${cycles * 100} }`);
      assert.equal(Math.round(throughput.accepted * 2 * cycles * 100), 100 * packet);
    });
  }
});
