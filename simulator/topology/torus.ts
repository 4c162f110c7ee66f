import { boolean, required, setting, size } from '../parts/settings.ts';
import { buildGrid, gridExtent, Grid } from './grid.ts';
import { onCircle } from './layout.ts';
import { defineTopology } from './topology.ts';

export const torus = defineTopology({
  variant: 'torus',
  doc: 'A mesh whose opposite edges are joined, so that every row and column is a ring.',
  settings: {
    size: required(size, 'Routers along each dimension, such as `8x8` or `4x4x2`.'),
    folded: setting(
      boolean,
      false,
      'Whether the routers of each ring are laid out interleaved, so that no link spans more than two pitches.',
    ),
  },
  extent: ({ settings }) => gridExtent(settings.size, { wraps: true }),
  build: ({ settings: { size: sides, folded } }) =>
    buildGrid(
      new Grid(sides, { wraps: true, folded }),
      sides.length === 1 && !folded ? ([x]) => onCircle(x, sides[0]) : undefined,
    ),
  defaultRouting: () => 'dimension_order',
});
