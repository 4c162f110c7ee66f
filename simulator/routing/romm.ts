import { CliqueGrid } from '../topology/flattened-butterfly.ts';
import type { Grid } from '../topology/grid.ts';
import { splitSettings } from './classes.ts';
import { domains } from './domains.ts';
import { dimensionOrderPaths } from './grid-paths.ts';
import { defineRouting, type Span } from './routing.ts';
import { inBox, TwoLegs } from './two-legs.ts';

const eitherEnd: Span = {
  count: (from, to) => (from === to ? 1 : 2),
  at: (from, to, _, index) => (index === 0 ? from : to),
};

/** The coordinates on the shortest ways from one end to the other, both included. */
function between({ wraps, oneWay }: Grid): Span {
  const offset = (from: number, to: number, side: number): number => {
    if (!wraps) return to - from;
    const up = (to - from + side) % side;
    if (oneWay || 2 * up < side) return up;
    // Between opposite ends, the whole ring is on a shortest way.
    return 2 * up === side ? side - 1 : up - side;
  };
  return {
    count: (from, to, side) => Math.abs(offset(from, to, side)) + 1,
    at: (from, to, side, index) => (from + Math.sign(offset(from, to, side)) * index + side) % side,
  };
}

export const romm = defineRouting({
  variant: 'romm',
  doc: 'Dimension order to a random router in the box between source and destination, then onwards. Every route is minimal.',
  settings: splitSettings,
  domain: domains.boxes,
  build({ settings }, topology) {
    const grid = topology.geometry as Grid | CliqueGrid;
    const waypoints = inBox(grid, grid instanceof CliqueGrid ? eitherEnd : between(grid));
    return new TwoLegs(topology, dimensionOrderPaths(grid), waypoints, settings);
  },
});
