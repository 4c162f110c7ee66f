// Patterns in which each node has one destination.
import { RandomStreams } from '../../kernel/random.ts';
import { type Problem, refuse, warn, withoutEffect } from '../../parts/part.ts';
import { boolean, integer, list, node, optional, setting, size } from '../../parts/settings.ts';
import { product } from '../../topology/builder.ts';
import type { Topology } from '../../topology/topology.ts';
import type { Pattern } from '../offer.ts';
import { definePattern } from '../synthetic.ts';
import type { TrafficPart } from '../traffic.ts';

const self = setting(
  boolean,
  true,
  'Whether a node that is its own destination sends, through its own router.',
);

function fixed({ nodes }: Topology, toSelf: boolean, destination: (src: number) => number): Pattern {
  const table = Int32Array.from(nodes, (_, src) => destination(src));
  return {
    draw: (src) => table[src],
    chance: (src, dst) => (table[src] === dst ? 1 : 0),
    sends: (src) => toSelf || table[src] !== src,
  };
}

function fillsBits({ nodes }: Topology): boolean {
  return Number.isInteger(Math.log2(nodes.length));
}

/** `top` is the highest bit of an id, as a mask. */
function ofBits(variant: string, doc: string, map: (src: number, top: number) => number): TrafficPart {
  return definePattern({
    variant,
    doc,
    settings: { self },
    fits: fillsBits,
    check(_, topology) {
      if (fillsBits(topology)) return [];
      const message = `\`${variant}\` works on the bits of node ids, so the number of nodes must be a power of two, not ${topology.nodes.length}.`;
      return [refuse('incompatible', message)];
    },
    pattern: ({ settings }, topology) =>
      fixed(topology, settings.self, (src) =>
        topology.nodes.length > 1 ? map(src, topology.nodes.length / 2) : 0,
      ),
  });
}

function reversed(src: number, top: number): number {
  let dst = 0;
  for (let from = 1, to = top; to > 0; from <<= 1, to >>= 1) if (src & from) dst |= to;
  return dst;
}

/** On a square grid the halves of an id are its coordinates, whatever the side. */
function ofSquare(
  variant: string,
  doc: string,
  map: (transposed: number, count: number) => number,
): TrafficPart {
  return definePattern({
    variant,
    doc,
    settings: { self },
    check(_, { nodes: { length }, nodeSides }) {
      const square = nodeSides.length === 2 && nodeSides[0] === nodeSides[1];
      if (square || Math.log2(length) % 2 === 0) return [];
      const shape = nodeSides.length > 1 ? `, as ${nodeSides.join('x')}` : '';
      const message = `\`${variant}\` needs a square grid of nodes, or a number of them that is a power of four. There are ${length}${shape}.`;
      return [refuse('incompatible', message)];
    },
    pattern({ settings }, topology) {
      const count = topology.nodes.length;
      const side = Math.round(Math.sqrt(count));
      return fixed(topology, settings.self, (src) =>
        map((src % side) * side + Math.floor(src / side), count),
      );
    },
  });
}

function ofSteps(variant: string, doc: string, step: (side: number) => number): TrafficPart {
  return definePattern({
    variant,
    doc,
    settings: {
      self,
      grid: optional(
        size,
        "the topology's",
        'The sides of the grid that node ids count through, such as `4x4x4`.',
      ),
    },
    check({ settings: { grid } }, { nodes, nodeSides }): Problem[] {
      const count = grid ? product(grid) : nodes.length;
      if (count !== nodes.length) {
        return [
          refuse('incompatible', `This grid has ${count} nodes, and the network ${nodes.length}.`, 'grid'),
        ];
      }
      if ((grid ?? nodeSides).some((side) => step(side) % side !== 0)) return [];
      return [warn('no-effect', `On sides so short, \`${variant}\` sends every packet to its own sender.`)];
    },
    pattern: ({ settings }, topology) =>
      fixed(topology, settings.self, (src) => {
        let [dst, stride] = [0, 1];
        for (const side of settings.grid ?? topology.nodeSides) {
          dst += ((Math.floor(src / stride) + step(side)) % side) * stride;
          stride *= side;
        }
        return dst;
      }),
  });
}

function shuffled(count: number, seed: number): Int32Array {
  const random = new RandomStreams(seed, 'permutation', 1);
  const ids = new Int32Array(count);
  for (let id = 0; id < count; id++) {
    const place = random.below(0, id + 1);
    ids[id] = ids[place];
    ids[place] = id;
  }
  return ids;
}

const permutation = definePattern({
  variant: 'permutation',
  doc: 'Each node has one destination, from a list or from a random permutation.',
  settings: {
    self,
    destinations: optional(
      list(node),
      'drawn from `seed`',
      'The destination of each node, in the order of ids.',
    ),
    seed: setting(
      integer('count', 0, 2 ** 32 - 1),
      1,
      "Picks the permutation. The run's seed does not change it.",
    ),
  },
  check(block, { nodes: { length } }) {
    const given = block.settings.destinations?.length;
    if (given === undefined) return [];
    if (given === length) return withoutEffect(block, ['seed'], 'the destinations are listed');
    return [
      refuse('incompatible', `Give one destination for each node: ${length}, not ${given}.`, 'destinations'),
    ];
  },
  pattern({ settings }, topology) {
    const table = settings.destinations ?? shuffled(topology.nodes.length, settings.seed);
    return fixed(topology, settings.self, (src) => table[src]);
  },
});

export const permutations: readonly TrafficPart[] = [
  ofSquare('transpose', '(x, y) sends to (y, x): the halves of the id change places.', (dst) => dst),
  ofSquare(
    'anti_transpose',
    'The mirror image in the other diagonal: on a side of k, (x, y) sends to (k-1-y, k-1-x).',
    (dst, count) => count - 1 - dst,
  ),
  ofBits('bit_complement', 'Every bit of the id is inverted.', (src, top) => 2 * top - 1 - src),
  ofBits('bit_reverse', 'The bits of the id are put in reverse order.', reversed),
  ofBits('shuffle', 'The bits of the id are rotated left by one.', (src, top) =>
    src & top ? ((src ^ top) << 1) | 1 : src << 1,
  ),
  ofBits(
    'bit_rotation',
    'The bits of the id are rotated right by one.',
    (src, top) => (src >> 1) | ((src & 1) * top),
  ),
  ofBits('butterfly', 'The highest and the lowest bit of the id change places.', (src, top) =>
    (src & 1) === (src & top ? 1 : 0) ? src : src ^ (top | 1),
  ),
  ofSteps('tornado', 'Just under half-way round, in every dimension.', (side) => Math.ceil(side / 2) - 1),
  ofSteps('neighbor', 'One step up in every dimension, wrapping at the edge.', () => 1),
  permutation,
];
