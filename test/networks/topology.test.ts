import assert from 'node:assert/strict';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { allRoutes, assertNear, hasDependencyCycle, meanHops, routesBetween } from './routes.ts';

const topologyOf = (text: string) => modelOf(`topology ${text}`).topology;

/** Where a port leads: "(1,0) west 1", with the latency last. */
function farEnd(text: string, router: number, port: string) {
  const { routers, links } = topologyOf(text);
  const link = links.find((it) => it.from === router && routers[router].ports[it.fromPort] === port);
  return link && `${routers[link.to].name} ${routers[link.to].ports[link.toPort]} ${link.latency}`;
}

describe('topologies', () => {
  // Routers, nodes, one-way links, and the mean hops between different nodes by the default routing.
  const cases: [string, number, number, number, number?][] = [
    ['mesh { size = 1 }', 1, 1, 0],
    ['mesh { size = 5x5 }', 25, 25, 4 * 5 * 4, (2 * 5) / 3],
    ['mesh { size = 4x3x2 }', 24, 24, 2 * (18 + 16 + 12), ((15 / 12 + 8 / 9 + 3 / 6) * 24) / 23],
    ['mesh { size = 2x2x2x2 }', 16, 16, 4 * 16, (2 * 16) / 15],
    ['torus { size = 6x5 }', 30, 30, 4 * 30, ((6 / 4 + 24 / 20) * 30) / 29],
    ['torus { size = 2x1x3; folded = true }', 6, 6, 4 * 6, ((1 / 2 + 2 / 3) * 6) / 5],
    ['ring { size = 7 }', 7, 7, 14, 2],
    ['ring { size = 6; one_way = true }', 6, 6, 6, 3],
    ['concentrated_mesh { size = 3x3 }', 9, 36, 24, (((2 * 8) / 9) * 36) / 35],
    ['concentrated_mesh { size = 4x6; concentration = 1; express = true }', 24, 24, 4 * 24],
    ['flattened_butterfly { size = 4x3; concentration = 2x1 }', 12, 24, 12 * 5, ((3 / 4 + 2 / 3) * 24) / 23],
    ['flattened_butterfly { size = 3x2x3; input_order = routers }', 18, 18, 18 * 5],
    ['butterfly { radix = 3; stages = 3 }', 27, 27, 2 * 27, 2],
    ['butterfly { radix = 10; stages = 1 }', 1, 10, 0, 0],
    ['fat_tree { radix = 3; levels = 3 }', 27, 27, 4 * 27, (6 * 2 + 18 * 4) / 26],
    ['fat_tree { radix = 2; levels = 3; parents = 1 }', 7, 8, 12, (2 * 2 + 4 * 4) / 7],
    // A packet for another group takes a local hop at each end three times in four.
    ['dragonfly { concentration = 2 }', 36, 72, 36 * 5, (6 + 64 * 2.5) / 71],
    ['dragonfly { concentration = 1; routers_per_group = 3; global_links = 2; groups = 4 }', 12, 12, 24 + 12],
    ['spidergon { size = 8 }', 8, 8, 2 * 12, 11 / 7],
    ['spidergon { size = 16 }', 16, 16, 2 * 24, (2 * 10 + 1 + 2 * 9) / 15],
    ['spidergon { size = 8x4 }', 32, 32, 6 * 32, ((11 / 8 + 3 / 4) * 32) / 31],
    // 9 hops in all to the rest of a ring of six, and 1.5 on average to or from its first router.
    ['hierarchical_ring { size = 6x4 }', 24, 24, 2 * (24 + 4), (9 + 18 * (2 * 1.5 + 4 / 3)) / 23],
    ['hierarchical_ring { size = 3x4x3 }', 36, 36, 2 * (36 + 12 + 3)],
    ['wk_recursive { levels = 2 }', 16, 16, 2 * 30],
    ['wk_recursive { radix = 3; levels = 3 }', 27, 27, 3 * 26],
    ['graph { routers = [a, b, c]; links = [a <-> b, b -> c, c -> a]; nodes = [a, a, c] }', 3, 3, 4],
  ];
  for (const [text, routerCount, nodeCount, linkCount, hops] of cases) {
    it(`${text} is well formed, and its default routing is complete and free of deadlock`, () => {
      const model = modelOf(`topology ${text}`);
      const { routers, nodes, links, nodeSides } = model.topology;
      assert.deepEqual([routers.length, nodes.length, links.length], [routerCount, nodeCount, linkCount]);
      assert.equal(
        nodeSides.reduce((a, b) => a * b),
        nodeCount,
      );

      const distinct = (items: unknown[]) => assert.equal(new Set(items.map(String)).size, items.length);
      const inputs = [
        ...links.map((it) => [it.to, it.toPort]),
        ...nodes.map(({ injects: [it] }) => [it.router, it.port]),
      ];
      const outputs = [
        ...links.map((it) => [it.from, it.fromPort]),
        ...nodes.map(({ ejects: [it] }) => [it.router, it.port]),
      ];
      for (const ends of [inputs, outputs]) {
        distinct(ends);
        for (const [router, port] of ends) assert.ok(routers[router].ports[port]);
      }
      for (const sites of [routers, nodes]) distinct(sites.map((it) => it.name));
      for (const { ports } of routers) distinct([...ports]);
      const positions = routers.flatMap(({ position }) => (position ? [position] : []));
      for (const [index, [x, y]] of positions.entries()) {
        for (const [u, v] of positions.slice(0, index)) assert.ok(Math.hypot(x - u, y - v) > 0.999);
      }

      const routes = allRoutes(model);
      assert.equal(hasDependencyCycle(routes), false);
      if (hops !== undefined) assertNear(meanHops(routes), hops);
    });
  }

  it('numbers a mesh and a torus as BookSim does', () => {
    assert.deepEqual(
      topologyOf('mesh { size = 2x2x2 }').routers[0].ports,
      'east west south north up down local'.split(' '),
    );
    assert.equal(farEnd('mesh { size = 4x3 }', 6, 'south'), '(2,2) north 1');
    assert.equal(farEnd('mesh { size = 4x3 }', 0, 'west'), undefined);
    assert.equal(farEnd('torus { size = 4x3 }', 0, 'west'), '(3,0) east 1');
  });

  it('numbers the nodes of a concentrated mesh over the whole grid', () => {
    const text = 'concentrated_mesh { size = 4x4; express = true; latency_per_pitch = 2 }';
    assert.deepEqual(topologyOf(text).nodes[5 + 8 * 3].injects, [{ router: 2 + 4 * 1, port: 1 + 2 * 1 }]);
    assert.equal(farEnd(text, 1, 'east'), '(2,0) west 2');
    assert.equal(farEnd(text, 1, 'north'), '(3,0) north 4');
    assert.equal(farEnd(text, 15, 'east'), '(3,1) east 4');
  });

  it('gives a flattened butterfly latencies by distance, and either order of inputs', () => {
    assert.equal(farEnd('flattened_butterfly { size = 4x4; latency_per_pitch = 2 }', 4, 'x3'), '(3,1) x0 6');
    const { links } = topologyOf('flattened_butterfly { size = 3x4x2; input_order = routers }');
    for (let router = 0; router < 24; router++) {
      const senders = links
        .filter((it) => it.to === router)
        .sort((a, b) => a.toPort - b.toPort)
        .map((it) => it.from);
      assert.deepEqual(
        senders,
        senders.toSorted((a, b) => a - b),
      );
    }
  });

  it('wires a fat tree by replacing one digit of the position', () => {
    // Position 9 is 21 in base 4.
    assert.equal(farEnd('fat_tree { levels = 3 }', 9, 'down3'), '(13,1) up2 1');
    assert.equal(farEnd('fat_tree { levels = 3 }', 16 + 9, 'down3'), '(11,2) up1 1');
  });

  it('gives the global links of a dragonfly to the groups in order', () => {
    const text = 'dragonfly { concentration = 2; local_latency = 10; global_latency = 100 }';
    assert.equal(farEnd(text, 1, 'global1'), '(0,4) global0 100');
    assert.equal(farEnd(text, 5, 'peer3'), '(3,1) peer1 10');
  });

  it('joins the quadrants of WK(4,2) as published', () => {
    const quadrant = (id: number) => 2 * (id >> 3) + ((id >> 1) & 1);
    const between = topologyOf('wk_recursive { levels = 2 }').links.filter(
      ({ from, to }) => from < to && quadrant(from) !== quadrant(to),
    );
    assert.deepEqual(
      between.map(({ from, to }) => `${from}-${to}`),
      ['1-2', '4-8', '5-10', '6-9', '7-11', '13-14'],
    );
  });

  it('has the switch counts and mean hops of the 256-node networks of Pande et al.', () => {
    const published: [string, number, number][] = [
      ['fat_tree { levels = 4; parents = 2 }', 120, 5.365],
      ['fat_tree { levels = 4 }', 256, 5.365],
      ['torus { size = 16x16; folded = true }', 256, 8.031],
    ];
    for (const [text, routers, hops] of published) {
      const model = modelOf(`topology ${text}`);
      assert.equal(model.topology.routers.length, routers);
      // These look the same from every node.
      const routes = [...Array(255).keys()].flatMap((dst) => routesBetween(model, 255, dst));
      assertNear(meanHops(routes), hops, 0.0005);
    }
  });

  it('names the routers, nodes and ports of a graph', () => {
    const { routers, nodes } = topologyOf(
      'graph { routers = [hub, a, b]; links = [b <-> hub, hub -> a]; nodes = [cpu <-> hub, dram <-> hub, b] }',
    );
    assert.deepEqual(
      routers.map((it) => it.ports.join(' ')),
      ['local0 local1 a b', 'hub', 'local hub'],
    );
    assert.deepEqual(
      nodes.map((it) => it.name),
      ['cpu', 'dram', 'b'],
    );
  });

  const refused: [string, string, RegExp][] = [
    ['mesh { size = 100000x100000 }', 'too-large', /10,000,000,000 routers/],
    ['flattened_butterfly { size = 2000 }', 'too-large', /2,000 ports/],
    ['flattened_butterfly { size = 100; latency_per_pitch = 100 }', 'too-large', /9900 cycles/],
    ['butterfly { stages = 5000 }', 'too-large', /far too many routers/],
    ['fat_tree { radix = 1000000; levels = 32 }', 'too-large', /far too many routers/],
    ['dragonfly { concentration = 100 }', 'too-large', /routers/],
    ['dragonfly { concentration = 1; groups = 4 }', 'bad-topology', /at most 3 groups/],
    ['fat_tree { levels = 2; parents = 5 }', 'bad-topology', /parents/],
    ['concentrated_mesh { size = 3x4; express = true }', 'bad-topology', /even/],
    ['concentrated_mesh { size = 4x4; concentration = 2x2x2 }', 'bad-topology', /3 sides/],
    ['spidergon { size = 7 }', 'bad-topology', /even/],
    ['graph { routers = [a, a] }', 'duplicate-name', /`a`/],
    ['graph { routers = [a, b]; links = [a -> c] }', 'unknown-router', /`c`/],
    ['graph { routers = 2; nodes = [0, 2] }', 'unknown-router', /0 to 1/],
    ['graph { routers = 2; links = [0 <-> 1, 1 -> 0] }', 'bad-topology', /twice/],
    ['graph { routers = 2; links = [1 -> 1] }', 'bad-topology', /itself/],
    ['graph { routers = 2; positions = [(0, 0)] }', 'bad-topology', /1 position/],
    ['graph { routers = 2; nodes = [] }', 'bad-topology', /at least one node/],
  ];
  for (const [text, code, message] of refused) {
    it(`refuses ${text}`, () => {
      const [first] = diagnosticsOf(`topology ${text}`);
      assert.equal(first.code, code);
      assert.match(first.message, message);
    });
  }
});
