// Patterns in which each node has two destinations. They come from studies of switch allocators.
import { refuse } from '../../parts/part.ts';
import type { Pattern } from '../offer.ts';
import { definePattern } from '../synthetic.ts';

function either(chance: number, first: (src: number) => number, second: (src: number) => number): Pattern {
  return {
    draw: (src, random, stream) => (random.next(stream) < chance ? first(src) : second(src)),
    chance: (src, dst) => (dst === first(src) ? chance : 0) + (dst === second(src) ? 1 - chance : 0),
  };
}

export const diagonal = definePattern({
  variant: 'diagonal',
  doc: 'One packet in three goes to the node with the next id, and the others to the sender itself.',
  settings: {},
  pattern: (_, { nodes }) =>
    either(
      1 / 3,
      (src) => (src + 1) % nodes.length,
      (src) => src,
    ),
});

export const asymmetric = definePattern({
  variant: 'asymmetric',
  doc: 'Half of the packets go to the sender itself, and half to the node that is half of all ids away.',
  settings: {},
  check: (_, { nodes: { length } }) =>
    length % 2 === 0
      ? []
      : [
          refuse(
            'incompatible',
            `\`asymmetric\` pairs the nodes, so it needs an even number, not ${length}.`,
          ),
        ],
  pattern: (_, { nodes: { length } }) =>
    either(
      1 / 2,
      (src) => (src + length / 2) % length,
      (src) => src,
    ),
});
