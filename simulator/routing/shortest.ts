import { choice, setting } from '../parts/settings.ts';
import { Grid } from '../topology/grid.ts';
import type { Topology } from '../topology/topology.ts';
import { follow, type Paths } from './paths.ts';
import { defineRouting } from './routing.ts';
import { selectionSettings, selectsAdaptively } from './selection.ts';
import {
  cheapestPaths,
  checkTies,
  firstFoundPaths,
  linkMoves,
  metricSetting,
  searchBytes,
  tieChoices,
  type Ties,
} from './table-paths.ts';

function productivePaths(grid: Grid, ties: Ties): Paths {
  return {
    classes: 1,
    states: 1,
    hops(router, target, _, options) {
      for (let dimension = 0; dimension < grid.dimensions; dimension++) {
        const offset = grid.coordinate(target, dimension) - grid.coordinate(router, dimension);
        if (offset === 0) continue;
        const side = grid.sides[dimension];
        // Positive where upwards is the shorter way, and 0 where both are as long.
        const lean = grid.oneWay ? 1 : grid.wraps ? side - 2 * ((offset + side) % side) : offset;
        options.add(grid.port(dimension, lean >= 0), 0, 0);
        if (ties === 'first_port') return;
        if (lean === 0) options.add(grid.port(dimension, false), 0, 0);
      }
    },
  };
}

/** The paths of fewest hops. Meshes and tori need no tables for that. */
export function minimalPaths(topology: Topology, ties: Ties): Paths {
  const { geometry, routers } = topology;
  if (geometry instanceof Grid && geometry.plain) return productivePaths(geometry, ties);
  return cheapestPaths(routers.length, linkMoves(topology), ties);
}

export const shortest = defineRouting({
  variant: 'shortest',
  doc: 'A shortest path on any topology, with no deadlock avoidance.',
  settings: {
    metric: metricSetting,
    ties: setting(
      choice({
        ...tieChoices,
        first_found:
          "The first that Dijkstra's search from this router finds, lower routers first, as in BookSim.",
      }),
      'first_port',
      'Which of several equally short ways a packet takes.',
    ),
    ...selectionSettings,
  },
  heapBytes: searchBytes,
  check: checkTies,
  build({ settings }, topology, latencies) {
    const { metric, ties } = settings;
    const routers = topology.routers.length;
    const costs = metric === 'latency' ? latencies : undefined;
    if (ties === 'first_found') return follow(topology, firstFoundPaths(routers, linkMoves(topology, costs)));
    const paths = costs
      ? cheapestPaths(routers, linkMoves(topology, costs), ties)
      : minimalPaths(topology, ties);
    return follow(topology, paths, ties === 'any' && selectsAdaptively(settings));
  },
});
