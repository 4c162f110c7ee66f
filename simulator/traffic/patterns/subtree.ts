import { refuse } from '../../parts/part.ts';
import { real, setting } from '../../parts/settings.ts';
import { definePattern } from '../synthetic.ts';
import { Weighted } from '../weighted.ts';

export const subtree = definePattern({
  variant: 'subtree',
  doc: 'Local traffic on a binary tree of the node ids. A packet draws how many levels it climbs, then a node that far away.',
  settings: {
    decay: setting(
      real('count', 0.001, 1000),
      0.5,
      'The chance of each level, relative to the one below it.',
    ),
  },
  check: (_, { nodes: { length } }) =>
    length > 1 && (length & (length - 1)) === 0
      ? []
      : [
          refuse(
            'incompatible',
            `This needs 2, 4, 8, ... nodes, and the topology has ${length}. Change its size.`,
          ),
        ],
  pattern({ settings: { decay } }, { nodes }) {
    const weights = Array.from({ length: Math.log2(nodes.length) }, (_, bit) => decay ** bit);
    const highestBit = new Weighted(weights.length, weights);
    return {
      draw(src, random, stream) {
        const bit = 1 << highestBit.draw(random, stream);
        return src ^ (bit | random.below(stream, bit));
      },
      chance(src, dst) {
        const bit = 31 - Math.clz32(src ^ dst);
        return bit < 0 ? 0 : highestBit.chance(bit) / (1 << bit);
      },
    };
  },
});
