import { fraction, nodes, optional, required, setting } from '../../parts/settings.ts';
import { definePattern } from '../synthetic.ts';
import { checkWeights, Weighted, weights } from '../weighted.ts';
import { self, Uniform } from './uniform.ts';

export const hotspot = definePattern({
  variant: 'hotspot',
  doc: 'A share of the packets goes to a few nodes, and the rest is uniform over all nodes.',
  settings: {
    hotspots: required(nodes, 'The nodes that get the extra traffic.'),
    share: setting(fraction, 0.2, 'The share of packets that is aimed at the hot spots together.'),
    weights: optional(weights, 'all alike', 'How that share is divided, in the order of `hotspots`.'),
    self: {
      ...self,
      doc: 'Whether a node also sends to itself. If not, such a packet joins the background.',
    },
  },
  check: ({ settings }) => checkWeights(settings.weights, settings.hotspots.length, 'weights', 'hot spot'),
  pattern({ settings }, topology) {
    const { hotspots, share } = settings;
    const background = new Uniform(topology.nodes.length, settings.self);
    const choice = new Weighted(hotspots.length, settings.weights);
    const aimedAt = new Float64Array(topology.nodes.length);
    hotspots.forEach((node, index) => (aimedAt[node] = share * choice.chance(index)));
    return {
      draw(src, random, stream) {
        if (random.next(stream) < share) {
          const dst = hotspots[choice.draw(random, stream)];
          if (settings.self || dst !== src) return dst;
        }
        return background.draw(src, random, stream);
      },
      chance(src, dst) {
        const diverted = settings.self ? 0 : aimedAt[src];
        const aimed = settings.self || dst !== src ? aimedAt[dst] : 0;
        return aimed + (1 - share + diverted) * background.chance(src, dst);
      },
    };
  },
});
