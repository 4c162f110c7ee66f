import assert from 'node:assert/strict';
import fc from 'fast-check';
import { layOut } from '../../layout/layout.ts';
import { simulateSample } from '../../reproduce/study.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { drawingOf } from '../../simulator/drawing.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { packetHide } from '../../simulator/router/store-and-forward/bank.ts';
import { RouteOptions } from '../../simulator/routing/routing.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { block, int, meshesOf, pick, traffic } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, simulationOf } from '../support/simulate.ts';

const udn = (ports, columns, settings = '') =>
  `topology unidirectional_fabric { ports = ${ports}; columns = ${columns} }\nrouter store_and_forward { depth = 14; ${settings} }\n`;
const mdn = (ports) =>
  `topology multidirectional_fabric { ports = ${ports} }\nrouter store_and_forward { depth = 14; vcs = 2 }\n`;
const upTo = (length) => [...Array(length).keys()];
const pairs = (length) => upTo(length).flatMap((src) => upTo(length).map((dst) => [src, dst]));
const cells = (pair, count, cycle = 0) => `send ${pair} { packet = 7; cycle = ${cycle} }\n`.repeat(count);

/** Each router on the way, with the port that the packet leaves it by. */
function walk({ topology, routing }, src, dst, state = 0) {
  const hops = [];
  let { router, port: inPort } = topology.nodes[src].injects[0];
  while (hops.length < 99) {
    const options = new RouteOptions();
    routing.route({ router, inPort, dst, state }, options);
    hops.push({ router, port: options.port[0] });
    const link = topology.links.find(({ from, fromPort }) => from === router && fromPort === options.port[0]);
    if (!link) break;
    ({ to: router, toPort: inPort } = link);
  }
  return hops;
}

describe('modulo routing', () => {
  it('turns in column (d - s) mod 4 of UDN(4,4), and never in the last', () => {
    const model = modelOf(udn(4, 4));
    for (const [src, dst] of pairs(4)) {
      const hops = walk(model, src, dst);
      const vertical = hops.filter(
        ({ router, port }) => model.topology.routers[router].ports[port] !== 'east',
      );
      assert.equal(hops.length, 4 + Math.abs(dst - src));
      assert.deepEqual(
        vertical.map(({ router }) => (router % 4) + 1),
        Array(Math.abs(dst - src)).fill((dst - src + 4) % 4),
      );
    }
  });

  it('reaches the right port from every source with every offset, and cannot deadlock', () => {
    for (const text of [mdn(4), mdn(8), mdn(12), mdn(16), udn(8, 7), udn(5, 3)]) {
      const model = modelOf(`${text}routing modulo { random_offset = true }`);
      const { nodes, geometry } = model.topology;
      for (const [src, dst] of pairs(nodes.length)) {
        for (const offset of upTo(geometry.columns))
          assert.deepEqual(walk(model, src, dst, offset).at(-1), nodes[dst].ejects[0]);
      }
      assert.equal(boundsOf(model).deadlockFree, true);
    }
  });

  it('puts eastbound cells into VC 0 of an MDN, and others into VC 1, from their source on', () => {
    // Node 7 is north of (0,0), node 4 east of (1,1), and node 2 south of (0,1).
    const vcs = (pair) => {
      const simulation = simulationOf(mdn(8) + cells(pair, 2));
      const arrivals = record(simulation, CoreEvents.flitArrive);
      simulation.result();
      return [...new Set(arrivals.map(({ vc }) => vc))];
    };
    assert.deepEqual([vcs('7 -> 4'), vcs('7 -> 2')], [[0], [1]]);
  });
});

describe('a drawn fabric', () => {
  /** For each node, the sides of their routers on which it appears. */
  function sides(text) {
    const { routers, terminals } = layOut(drawingOf(modelOf(text).topology));
    const side = ({ x, y, router }) =>
      ['N', 'W', '', 'E', 'S'][
        2 +
          Math.sign(Math.round(9 * (x - routers[router].x))) +
          2 * Math.sign(Math.round(9 * (y - routers[router].y)))
      ];
    return terminals
      .toSorted((a, b) => a.node - b.node || a.x - b.x)
      .map(side)
      .join('');
  }

  it('has its ports round the outside', () => {
    assert.deepEqual([mdn(8), udn(3, 2), udn(2, 1)].map(sides), ['WWSSEENN', 'WEWEWE', 'WEWE']);
  });
});

describe('a store-and-forward router', () => {
  it('takes a lone cell through H routers in 8(H + 1) cycles, as the analysis says', () => {
    for (const dst of upTo(4)) {
      const text = udn(4, 4) + cells(`0 -> ${dst}`, 1);
      const expected = 8 * (4 + dst + 1);
      assert.deepEqual(
        [deliveriesOf(text)[0].latency, boundsOf(modelOf(text)).zeroLoadLatency],
        [expected, expected],
      );
    }
  });

  for (const sample of ['udn', 'mdn']) {
    it(`sends at most a cell in 8 cycles on a link, and drains: ${sample}`, () => {
      const simulation = simulateSample(`switch-fabric/${sample}.noc`, { 'traffic.stop': 160 });
      const last = new Map();
      simulation.emitter(CoreEvents.flitDepart).listen(({ flit, router, port, cycle }) => {
        if (!flit.head) return;
        assert.ok(cycle - (last.get(4 * router + port) ?? -8) >= 8);
        last.set(4 * router + port, cycle);
      });
      const { packets } = simulation.result();
      assert.equal(packets.delivered, (160 / 8) * simulation.model.topology.nodes.length);
    });
  }

  it('shares an output as its arbiter says', () => {
    // The middle router's list is west, north, south, and the first cell of each source gets there together.
    const winners = (settings, sources) =>
      deliveriesOf(
        udn(3, 1, settings) + sources.map((src) => cells(`${src} -> 1`, 8, src === 1 ? 8 : 0)).join(''),
      )
        .slice(0, 6)
        .map(({ src }) => src)
        .join('');
    assert.equal(winners('arbiter = rotating', [0, 2]), '002002');
    assert.equal(winners('arbiter = round_robin', [0, 2]), '020202');
    assert.equal(winners('order = [west, west, north]', [0, 1, 2]), '110211');
  });

  it('announces a cell that is hidden behind a blocked one', () => {
    const simulation = simulationOf(
      udn(3, 1, 'order = [north, south]') +
        cells('0 -> 1', 2) +
        cells('2 -> 1', 2) +
        cells('1 -> 1', 1, 8) +
        cells('1 -> 0', 1, 8),
    );
    const hidden = record(simulation, packetHide);
    simulation.result();
    assert.deepEqual([...new Set(hidden.map(({ packet }) => `${packet.src}>${packet.dst}`))], ['1>0']);
  });

  it('accepts a cell only while it receives none and has room for one', () => {
    const session = new Session(udn(2, 2).replace('14', '7') + cells('0 -> 0', 1));
    const refusing = upTo(30).filter((cycle) => {
      session.say(`goto ${cycle}`);
      return session.say('router(1,0).in.west.vc[0].accept') === 'false';
    });
    // The cell is granted in cycle 8 and moves on in 16, so its place is free from 24.
    assert.deepEqual(refusing, upTo(24).slice(8));
  });

  it('refuses packets that its buffers cannot hold, and an MDN with unequal sides', () => {
    const codes = (text) => diagnosticsOf(text).map(({ code }) => code);
    assert.deepEqual(codes(`${udn(2, 1)}send 0 -> 1 { packet = 15 }`), ['incompatible']);
    assert.deepEqual(codes(mdn(6)), ['bad-topology']);
  });
});

const router = (vcs) =>
  block(
    'router store_and_forward',
    { vcs, depth: int(9, 20), arbiter: pick('round_robin'), order: pick('[west, west]') },
    ['vcs'],
  );
const fabrics = fc
  .tuple(
    pick('topology unidirectional_fabric { ports = 4 }', 'topology multidirectional_fabric { ports = 8 }'),
    router(int(2, 3)),
    pick('', 'routing modulo { random_offset = true }', 'router virtual_channel at 1 { depth = 9 }'),
    fc.boolean().chain((finite) => traffic(4, finite)),
  )
  .map((lines) => lines.flat().join('\n'));
const others = pick('', 'router wormhole at 1 { depth = 9 }', 'routing dynamic_xy', 'link { width = 64 }');
sharedProperties('store-and-forward networks', fc.oneof(fabrics, meshesOf(router(int(1, 2)), others)), {
  runs: 4,
});
