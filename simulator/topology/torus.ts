import { boolean, required, setting, size } from '../parts/settings.ts';
import { buildGrid, gridExtent, Grid } from './grid.ts';
import { onCircle, onGrid } from './layout.ts';
import { defineTopology } from './topology.ts';

/** The two halves of a folded ring interleave: 0, 5, 1, 4, 2, 3. */
function foldedSlot(coordinate: number, side: number): number {
  return 2 * coordinate < side ? 2 * coordinate : 2 * (side - coordinate) - 1;
}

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
    buildGrid(new Grid(sides, { wraps: true }), (coordinates) => {
      if (folded)
        return onGrid(
          coordinates.map((value, d) => foldedSlot(value, sides[d])),
          sides,
        );
      return sides.length === 1 ? onCircle(coordinates[0], sides[0]) : onGrid(coordinates, sides);
    }),
  defaultRouting: () => 'dimension_order',
});
