import { refuse } from '../../parts/part.ts';
import { choice, setting } from '../../parts/settings.ts';
import { definePattern } from '../synthetic.ts';

export const directional = definePattern({
  variant: 'directional',
  doc: 'Each packet goes to a node drawn from those that lie strictly towards one corner. Nodes with none stay silent.',
  settings: {
    towards: setting(
      choice({
        north_west: 'Smaller x and smaller y.',
        north_east: 'Larger x and smaller y.',
        south_west: 'Smaller x and larger y.',
        south_east: 'Larger x and larger y.',
      }),
      'north_west',
      'The corner.',
    ),
  },
  check: (_, { nodeSides }) =>
    nodeSides.length === 2 && nodeSides.every((side) => side > 1)
      ? []
      : [refuse('incompatible', '`directional` needs nodes on a grid of two dimensions, at least 2x2.')],
  pattern({ settings: { towards } }, { nodeSides: [width, height] }) {
    // Counted from the corner. Each is its own inverse.
    const column = (x: number): number => (towards.endsWith('west') ? x : width - 1 - x);
    const row = (y: number): number => (towards.startsWith('north') ? y : height - 1 - y);
    const columns = Int32Array.from({ length: width * height }, (_, node) => column(node % width));
    const rows = columns.map((_, node) => row(Math.floor(node / width)));
    return {
      draw(src, random, stream) {
        const index = random.below(stream, columns[src] * rows[src]);
        return column(index % columns[src]) + width * row(Math.floor(index / columns[src]));
      },
      chance: (src, dst) =>
        columns[dst] < columns[src] && rows[dst] < rows[src] ? 1 / (columns[src] * rows[src]) : 0,
      sends: (src) => columns[src] * rows[src] > 0,
    };
  },
});
