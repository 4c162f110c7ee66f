// Minimal routing on meshes that forbids just enough turns to be free of deadlock with one VC.
import type { Grid } from '../topology/grid.ts';
import { domains } from './domains.ts';
import { follow, type Paths } from './paths.ts';
import { defineRouting, type Domain, type RoutingDefinition } from './routing.ts';
import { selectionSettings, selectsAdaptively } from './selection.ts';

const [X, Y] = [0, 1];

function turnModel(
  variant: string,
  doc: string,
  domain: Domain,
  paths: (grid: Grid) => Paths,
): RoutingDefinition<typeof selectionSettings> {
  return defineRouting({
    variant,
    doc,
    settings: selectionSettings,
    domain,
    build: ({ settings }, topology) =>
      follow(topology, paths(topology.geometry as Grid), selectsAdaptively(settings)),
  });
}

/** Any productive direction of the early ones, and when none is left, any of the others. */
function earlyThenLate(isEarly: (dimension: number, upwards: boolean) => boolean): (grid: Grid) => Paths {
  return (grid) => ({
    classes: 1,
    states: 1,
    hops(router, target, _, options) {
      const first = options.count;
      for (let round = 0; round < 2 && options.count === first; round++) {
        for (let dimension = 0; dimension < grid.dimensions; dimension++) {
          const offset = grid.coordinate(target, dimension) - grid.coordinate(router, dimension);
          if (offset === 0 || (round === 0 && !isEarly(dimension, offset > 0))) continue;
          options.add(grid.port(dimension, offset > 0), 0, 0);
        }
      }
    },
  });
}

/** The state is 1 once a packet has left its source's column. */
function oddEvenPaths(grid: Grid): Paths {
  return {
    classes: 1,
    states: 2,
    hops(router, target, state, options) {
      const column = grid.coordinate(router, X);
      const dx = grid.coordinate(target, X) - column;
      const dy = grid.coordinate(target, Y) - grid.coordinate(router, Y);
      const odd = column % 2 === 1;
      // Eastbound, a packet must be able to turn in the column that it reaches; westbound, to turn back west.
      const horizontal = dx < 0 || (dx > 0 && (dy === 0 || dx > 1 || !odd));
      const vertical = dy !== 0 && (dx === 0 || (dx > 0 ? odd || state === 0 : !odd));
      if (horizontal) options.add(grid.port(X, dx > 0), 0, 1);
      if (vertical) options.add(grid.port(Y, dy > 0), 0, state);
    },
  };
}

export const westFirst = turnModel(
  'west_first',
  'West first if at all, then any productive direction.',
  domains.flatMeshes,
  earlyThenLate((dimension, upwards) => dimension === X && !upwards),
);

export const northLast = turnModel(
  'north_last',
  'Any productive direction but north, which is left to the end.',
  domains.flatMeshes,
  earlyThenLate((dimension, upwards) => dimension === X || upwards),
);

export const negativeFirst = turnModel(
  'negative_first',
  'West, south and down in any order, then east, north and up.',
  domains.meshes,
  // The turn model's y axis points north, and ours south.
  earlyThenLate((dimension, upwards) => upwards === (dimension === Y)),
);

export const oddEven = turnModel(
  'odd_even',
  'No turn from eastward to north or south in an even column, and none to westward in an odd one.',
  domains.flatMeshes,
  oddEvenPaths,
);
