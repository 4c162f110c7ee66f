import { required, size } from '../parts/settings.ts';
import { buildGrid, gridExtent, Grid } from './grid.ts';
import { defineTopology } from './topology.ts';

export const mesh = defineTopology({
  variant: 'mesh',
  doc: 'A grid of any number of dimensions, with one node on each router. (0,0) is its north-west corner.',
  settings: { size: required(size, 'Routers along each dimension, such as `8x8` or `4x4x2`.') },
  extent: ({ settings }) => gridExtent(settings.size),
  build: ({ settings }) => buildGrid(new Grid(settings.size)),
  defaultRouting: () => 'xy',
});
