import { required, size } from '../parts/settings.ts';
import { buildGrid, gridExtent, Grid, ringPorts } from './grid.ts';
import { onNestedCircles } from './layout.ts';
import { defineTopology } from './topology.ts';

const shape = { wraps: true, nested: true };

export const hierarchicalRing = defineTopology({
  variant: 'hierarchical_ring',
  doc: 'Local rings, whose first routers are joined by a ring of the next level, and so on upwards.',
  settings: {
    size: required(size, 'Routers on a ring of each level, lowest first: `8x4` is four rings of eight.'),
  },
  extent: ({ settings }) => gridExtent(settings.size, shape),
  build: ({ settings: { size: sides } }) =>
    buildGrid(
      new Grid(sides, shape),
      (coordinates) => onNestedCircles(coordinates, sides),
      ringPorts(sides.length),
    ),
  defaultRouting: () => 'dimension_order',
});
