import assert from 'node:assert/strict';
import { routingParts } from '../../simulator/routing/index.ts';
import { diagnosticsOf } from '../support/model.ts';
import {
  allRoutes,
  assertNear,
  build,
  distances,
  hasDependencyCycle,
  meanHops,
  network,
  ports,
  type Route,
  routesBetween,
  withClasses,
} from './routes.ts';

const mesh = 'mesh { size = 5x4 }';

describe('every routing on every topology that it accepts', () => {
  const topologies = [
    'mesh { size = 4x3 }',
    'mesh { size = 2x2x2 }',
    'torus { size = 5x2 }',
    'ring { size = 8 }',
    'ring { size = 5; one_way = true }',
    'concentrated_mesh { size = 4x2; concentration = 1; express = true }',
    'flattened_butterfly { size = 3x2; concentration = 2 }',
    'butterfly { stages = 3 }',
    'fat_tree { radix = 2; levels = 3 }',
    'dragonfly { concentration = 1; routers_per_group = 3 }',
    'spidergon { size = 12 }',
    'hierarchical_ring { size = 4x3 }',
    'wk_recursive { radix = 3; levels = 2 }',
    'graph { routers = 5; links = [0 -> 1, 1 -> 2, 2 <-> 3, 3 -> 4, 4 -> 0, 1 -> 4]; nodes = [0, 2, 2, 4] }',
    'unidirectional_fabric { ports = 4; columns = 4 }',
    'wireless_mesh { size = 6x6; hubs = [(1,1), (4,1), (1,4), (4,4)] }',
  ];
  // These make no claim to be: they allow every minimal turn.
  const unsafe = ['shortest', 'dynamic_xy', 'edxy'];
  for (const { variant } of routingParts.filter((part) => !['table', 'rule'].includes(part.variant))) {
    it(`${variant} delivers${unsafe.includes(variant) ? '' : ', free of deadlock'}`, () => {
      const fitting = topologies.filter(
        (it) => diagnosticsOf(network(it, variant))[0]?.code !== 'incompatible',
      );
      assert.ok(fitting.length > 0);
      for (const topology of fitting) {
        const routes = allRoutes(build(topology, variant));
        if (unsafe.includes(variant)) continue;
        // Skipping the adaptive hops leaves the escape's direct and indirect dependencies.
        const counts = variant === 'minimal_adaptive' ? (hop) => hop.escape : undefined;
        assert.equal(hasDependencyCycle(routes, counts), false, topology);
      }
    });
  }
});

describe('minimal routings', () => {
  const cases = [
    ...['yx', 'o1turn', 'romm', 'west_first', 'north_last', 'negative_first', 'odd_even'].map((it) => [
      mesh,
      it,
    ]),
    ...['xy', 'o1turn', 'romm', 'minimal_adaptive', 'shortest { ties = any }'].map((it) => [
      'torus { size = 4x3 }',
      it,
    ]),
    ['flattened_butterfly { size = 3x3 }', 'romm'],
    ['spidergon { size = 14 }', 'dimension_order'],
    ['hierarchical_ring { size = 5x4 }', 'dimension_order'],
    ['wk_recursive { levels = 2 }', 'shortest { ties = any }'],
    ['wk_recursive { levels = 2 }', 'shortest { ties = first_found }'],
  ];
  for (const [topology, routing] of cases) {
    it(`${routing} takes shortest paths on ${topology}`, () => {
      const model = build(topology, routing);
      const distance = distances(model);
      for (const { routers, hops } of allRoutes(model))
        assert.equal(hops.length, distance[routers[0]][routers.at(-1)!]);
    });
  }
});

describe('dimension order', () => {
  it('goes along x first, or last', () => {
    assert.deepEqual(routesBetween(build(mesh, 'xy'), 0, 7).map(ports), ['east east south']);
    assert.deepEqual(routesBetween(build(mesh, 'yx'), 0, 7).map(ports), ['south east east']);
  });

  it("keeps BookSim's class for a whole ring: high from above the destination", () => {
    const model = build('torus { size = 6x5 }', 'dimension_order');
    const at = (route: Route, end: 'src' | 'dst', vertical: boolean) =>
      model.topology.nodes[route[end]].coordinates[+vertical];
    for (const route of allRoutes(model)) {
      for (const { port, vcClass } of route.hops) {
        const vertical = port === 'north' || port === 'south';
        assert.equal(vcClass, +(at(route, 'src', vertical) > at(route, 'dst', vertical)));
      }
    }
  });

  it('tosses a coin half way round', () => {
    const routes = routesBetween(build('torus { size = 4x4 }', 'xy'), 0, 2);
    assert.deepEqual(
      routes.map((it) => [ports(it), it.chance]),
      [
        ['east east', 0.5],
        ['west west', 0.5],
      ],
    );
  });

  it('takes an express link with half the edge to go', () => {
    const model = build('concentrated_mesh { size = 4x4; concentration = 1; express = true }', 'xy');
    assert.deepEqual(
      routesBetween(model, 0, 15).map((it) => it.routers),
      [[0, 2, 3, 11, 15]],
    );
  });

  it('can deadlock on a torus without datelines, as can unrestricted minimal routing on a mesh', () => {
    assert.ok(hasDependencyCycle(allRoutes(build('torus { size = 5x5 }', 'xy { datelines = false }'))));
    assert.ok(hasDependencyCycle(allRoutes(build(mesh, 'shortest { ties = any }'))));
  });

  it('shares the middle VC only on request', () => {
    const ranges = (routing: string, vcs: number) => {
      const { classes } = build('ring { size = 4 }', routing).routing;
      return [...Array(classes.minimum).keys()].map(
        (it) => `${classes.first(it, vcs)}..${classes.last(it, vcs)}`,
      );
    };
    assert.deepEqual(ranges('xy', 5), ['0..1', '2..4']);
    assert.deepEqual(ranges('xy { share_middle_vc = true }', 5), ['0..2', '2..4']);
    assert.deepEqual(ranges('valiant { share_middle_vc = true }', 6), ['0..1', '1..2', '3..4', '4..5']);
    assert.deepEqual(ranges('minimal_adaptive', 5), ['0..0', '1..1', '2..4']);
  });
});

describe('turn models', () => {
  const turns = (routing: string, inColumn = (x: number): boolean => x >= 0) => {
    const taken = new Set<string>();
    for (const { hops, routers } of allRoutes(build(mesh, routing))) {
      hops
        .slice(1)
        .forEach((hop, i) => inColumn(routers[i + 1] % 5) && taken.add(`${hops[i].port}-${hop.port}`));
    }
    const all = ['east', 'west'].flatMap((x) =>
      ['north', 'south'].flatMap((y) => [`${x}-${y}`, `${y}-${x}`]),
    );
    return all.filter((turn) => !taken.has(turn)).sort();
  };

  it('forbid exactly their two turns', () => {
    assert.deepEqual(turns('west_first'), ['north-west', 'south-west']);
    assert.deepEqual(turns('north_last'), ['north-east', 'north-west']);
    assert.deepEqual(turns('negative_first'), ['east-south', 'north-west']);
    assert.deepEqual(
      turns('odd_even', (x) => x % 2 === 0),
      ['east-north', 'east-south'],
    );
    assert.deepEqual(
      turns('odd_even', (x) => x % 2 === 1),
      ['north-west', 'south-west'],
    );
  });

  it('leave west-first every shortest path to the east', () => {
    assert.equal(routesBetween(build(mesh, 'west_first'), 0, 19).length, (7 * 6 * 5) / 6);
  });
});

describe('randomised routings', () => {
  it('O1TURN takes each order in its own class, half of the time', () => {
    const routes = routesBetween(build(mesh, 'o1turn'), 0, 6);
    assert.deepEqual(
      routes.map((it) => [withClasses(it), it.chance]),
      [
        ['east0 south0', 0.5],
        ['south1 east1', 0.5],
      ],
    );
  });

  it('ROMM draws from the whole box', () => {
    const routes = routesBetween(build(mesh, 'romm'), 0, 6).map(withClasses);
    assert.deepEqual(routes, ['east1 south1', 'east0 south1', 'south0 east1', 'east0 south0']);
  });

  it('Valiant doubles the mean distance to a random router', () => {
    assertNear(meanHops(allRoutes(build('mesh { size = 4x4 }', 'valiant'))), (2 * 2 * 15) / 12);
  });

  it('Valiant passes its destination unless told to leave there', () => {
    const longest = (routing: string) =>
      withClasses(routesBetween(build('mesh { size = 3 }', routing), 0, 1)[2]);
    assert.equal(longest('valiant'), 'east0 east0 west1');
    assert.equal(longest('valiant { early_arrival = eject }'), 'east0');
    assert.equal(longest('valiant { early_arrival = pass_any_vc }'), 'east0 east-1 west1');
  });

  /** Whether the first router keeps the detour drawn at `index`, given the flits outstanding at its ports. */
  const detours = (
    topology: string,
    routing: string,
    dst: number,
    index: number,
    load: Record<string, number>,
  ) => {
    const model = build(topology, routing);
    const starts = model.routing.starts!;
    const state = starts.state(0, dst, index);
    return (
      starts.revise!(
        { router: 0, inPort: 0, dst, state },
        0,
        (port) => load[model.topology.routers[0].ports[port]],
      ) === state
    );
  };

  it('UGAL weighs load by hops', () => {
    const fly = 'flattened_butterfly { size = 4x4 }';
    // To (1,0) is one hop, and by way of (2,3) four.
    assert.equal(detours(fly, 'ugal', 1, 14, { x1: 4 * 3 + 2, x2: 3 }), false);
    assert.equal(detours(fly, 'ugal', 1, 14, { x1: 4 * 3 + 3, x2: 3 }), true);
    assert.equal(build(fly, 'ugal { via = differing_dimensions }').routing.starts!.count(0, 1), 4);
  });

  it('dragonfly UGAL counts a detour twice', () => {
    const fly = 'dragonfly { concentration = 2 }';
    assert.equal(detours(fly, 'dragonfly_ugal', 8, 2, { global0: 2 * 5 + 30, global1: 5 }), false);
    assert.equal(detours(fly, 'dragonfly_ugal', 8, 2, { global0: 2 * 5 + 31, global1: 5 }), true);
  });

  it('nearest common ancestor spreads over all parents, or picks by destination', () => {
    const tree = 'fat_tree { levels = 3; parents = 2 }';
    assert.equal(routesBetween(build(tree, 'nca'), 0, 57).length, 2 * 2);
    // 57 is 321 in base 4.
    assert.deepEqual(routesBetween(build(tree, 'nca { climb = by_destination }'), 0, 57).map(ports), [
      'up1 up0 down3 down2',
    ]);
  });
});

describe('minimal adaptive', () => {
  it('offers every productive port, and an escape along x', () => {
    const model = build(mesh, 'minimal_adaptive');
    assert.deepEqual(
      [...new Set(routesBetween(model, 0, 6).map((it) => withClasses(it).split(' ')[0]))],
      ['east1', 'south1', 'east0'],
    );
    assert.deepEqual(
      [0, 1].map((it) => model.routing.classes.exclusive!(it)),
      [false, true],
    );
  });

  it("can be BookSim's, which keeps to one path and never leaves the escape", () => {
    const model = build(mesh, 'minimal_adaptive { adapt = false; stay_on_escape = true }');
    assert.deepEqual(routesBetween(model, 0, 6).map(withClasses), [
      'east1 south1',
      'east1 south0',
      'east0 south0',
    ]);
  });
});

describe('routings that do not fit', () => {
  const cases: [string, string, RegExp][] = [
    [
      'topology torus { size = 4x4 }\nrouting west_first',
      'incompatible',
      /needs a mesh.*`dimension_order`.*`valiant`/,
    ],
    ['topology fat_tree { levels = 2 }\nrouting xy', 'incompatible', /fit this topology: `nca`/],
    [
      'topology dragonfly { concentration = 1 }\nrouting ugal { via = differing_dimensions }',
      'incompatible',
      /anywhere/,
    ],
    ['topology ring { size = 5 }\nrouter { vcs = 1 }', 'too-few-vcs', /needs 2 VCs.*datelines = false/],
    [
      'topology torus { size = 4x4 }\nrouter at (1,2) { vcs = 3 }\nrouting valiant',
      'too-few-vcs',
      /needs 4 VCs.*\(1,2\) has 3/,
    ],
    ['topology ring { size = 5 }\ntraffic { rate = 0.1 flits/cycle; vcs = 3..3 }', 'too-few-vcs', /only 1/],
    [
      'topology mesh { size = 2x2 }\nrouting table { paths = [[0, 3]] }',
      'unknown-link',
      /\(0,0\) to \(1,1\)/,
    ],
    ['topology mesh { size = 2x2 }\nrouting table { routes = [(0, 3, west)] }', 'unknown-link', /`west`/],
    ['topology mesh { size = 2x2 }\nrouting table { paths = [0, 1] }', 'bad-route', /two routers/],
    ['topology mesh { size = 2x2 }\nrouting shortest { selection = random }', 'no-effect', /ties = any/],
  ];
  for (const [text, code, message] of cases) {
    it(`${code}: ${text.replaceAll('\n', '; ')}`, () => {
      const [first] = diagnosticsOf(text);
      assert.equal(first.code, code);
      assert.match(first.message, message);
    });
  }
});
