import { type Problem, refuse } from '../parts/part.ts';
import { Grid } from '../topology/grid.ts';
import type { Topology } from '../topology/topology.ts';
import { MeshPaths, TorusPaths } from './grid-paths.ts';
import { follow } from './paths.ts';
import { defineRouting, type Routing } from './routing.ts';

function validate(_: unknown, { geometry }: Topology): Problem[] {
  return geometry instanceof Grid ? [] : [refuse('incompatible', 'This routing needs a grid.')];
}

function build(topology: Topology, descending: boolean): Routing {
  const grid = topology.geometry as Grid;
  const order = [...grid.sides.keys()];
  if (descending) order.reverse();
  return follow(topology, grid.wraps ? new TorusPaths(grid, order) : new MeshPaths(grid, order));
}

export const xy = defineRouting({
  variant: 'xy',
  doc: 'Along x, then y, then any further dimensions.',
  settings: {},
  validate,
  build: (_, topology) => build(topology, false),
});

export const yx = defineRouting({
  variant: 'yx',
  doc: 'The last dimension first, and x last.',
  settings: {},
  validate,
  build: (_, topology) => build(topology, true),
});

export const dimensionOrder = { ...xy, variant: 'dimension_order' };
