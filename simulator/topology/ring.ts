import { boolean, integer, required, setting } from '../parts/settings.ts';
import { buildGrid, gridExtent, Grid, ringPorts } from './grid.ts';
import { onCircle } from './layout.ts';
import { defineTopology } from './topology.ts';

export const ring = defineTopology({
  variant: 'ring',
  doc: 'Routers in a circle, numbered clockwise, with one node on each.',
  settings: {
    size: required(integer('count', 2), 'The number of routers.'),
    one_way: setting(boolean, false, 'Whether there are clockwise links only.'),
  },
  extent: ({ settings }) => gridExtent([settings.size], { wraps: true, oneWay: settings.one_way }),
  build: ({ settings: { size, one_way } }) =>
    buildGrid(new Grid([size], { wraps: true, oneWay: one_way }), ([x]) => onCircle(x, size), ringPorts(1)),
  defaultRouting: () => 'dimension_order',
});
