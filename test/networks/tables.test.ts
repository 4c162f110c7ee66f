import assert from 'node:assert/strict';
import fc from 'fast-check';
import { allRoutes, build, distances, hasDependencyCycle, ports, routesBetween } from './routes.ts';

describe('routing on graphs', () => {
  const path = (topology: string, routing: string, src: number, dst: number) =>
    routesBetween(build(topology, routing), src, dst).map((it) => it.routers.join(''));

  it('up*/down* never passes the lowest point of a ring', () => {
    assert.deepEqual(path('ring { size = 6 }', 'up_down', 2, 4), ['21054']);
    assert.deepEqual(path('ring { size = 6 }', 'up_down { root = 3 }', 2, 4), ['234']);
  });

  it('up*/down* joins every pair that links join, free of deadlock, on any directed graph', () => {
    const router = fc.nat(6);
    const property = fc.property(
      fc.array(fc.tuple(router, router, fc.boolean()), { maxLength: 14, size: 'max' }),
      router,
      (drawn, root) => {
        const links = new Set(
          drawn
            .filter(([a, b]) => a !== b)
            .flatMap(([a, b, both]) => [`${a} -> ${b}`, ...(both ? [`${b} -> ${a}`] : [])]),
        );
        const model = build(
          `graph { routers = 7; links = [${[...links]}] }`,
          `up_down { root = ${root}; ties = any }`,
        );
        const routes = distances(model).flatMap((row, src) =>
          row.flatMap((hops, dst) => (hops < Infinity ? routesBetween(model, src, dst) : [])),
        );
        assert.equal(hasDependencyCycle(routes), false);
        if (drawn.every(([, , both]) => both)) assert.equal(model.routing.classes.minimum, 1);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('shortest counts hops or latency, and settles ties by port or as BookSim', () => {
    const hexagon = 'graph { routers = 6; links = [0 <-> 1, 1 <-> 4, 4 <-> 5, 0 <-> 2, 2 <-> 3, 3 <-> 5] }';
    assert.deepEqual(path(hexagon, 'shortest', 0, 5), ['0145']);
    assert.deepEqual(path(hexagon, 'shortest { ties = first_found }', 0, 5), ['0235']);
    assert.deepEqual(path(hexagon, 'shortest { ties = any }', 0, 5), ['0145', '0235']);
    assert.deepEqual(path(`${hexagon}\nlink 0 -> 1 { latency = 6 }`, 'shortest { metric = latency }', 0, 1), [
      '023541',
    ]);
  });
});

describe('routings written in the file', () => {
  const square = 'mesh { size = 2x2 }';
  const taken = (routing: string, src: number, dst: number) =>
    routesBetween(build(square, routing), src, dst).map(ports);

  it('a table names ports or neighbours, and an entry for the input wins', () => {
    const table =
      'table { routes = [(1, west, 3, south), (0, 3, [east, (0,1)]), (1, 3, west), (2, 3, east)] }';
    assert.deepEqual(taken(table, 0, 3), ['east south', 'south east']);
    assert.deepEqual(taken(table, 1, 3), ['west east south', 'west south east']);
    assert.throws(() => taken(table, 3, 0), /no route/);
  });

  it('a path holds for its own pair only', () => {
    const table = 'table { paths = [[0, 2, 3, 1], [0, 1]]; otherwise = shortest }';
    assert.deepEqual(taken(table, 0, 1), ['south east north', 'east']);
    assert.deepEqual(taken(table, 0, 3), ['east south']);
  });

  it('a rule can be odd-even', () => {
    const rule = `rule {
      ports = dx == 0 ? [dy > 0 ? south : north]
        : dy == 0 ? [dx > 0 ? east : west]
        : dx < 0 ? (here.x mod 2 == 0 ? [west, dy > 0 ? south : north] : [west])
        : here.x mod 2 == 0 && state == 1 ? [east]
        : dx == 1 && dst.x mod 2 == 0 ? [dy > 0 ? south : north]
        : [east, dy > 0 ? south : north]
      next_state = output == east || output == west ? 1 : state
    }`;
    assert.deepEqual(
      allRoutes(build('mesh { size = 5x4 }', rule)),
      allRoutes(build('mesh { size = 5x4 }', 'odd_even')),
    );
  });

  it('a rule can be a dateline', () => {
    const rule = 'rule { ports = clockwise; vc_classes = 2; vc_class = dst.x < here.x ? 1 : 0 }';
    const ring = 'ring { size = 5; one_way = true }';
    assert.deepEqual(allRoutes(build(ring, rule)), allRoutes(build(ring, 'dimension_order')));
  });
});
