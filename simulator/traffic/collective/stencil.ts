import type { Model } from '../../model.ts';
import { type Block, refuse, withoutEffect } from '../../parts/part.ts';
import { choice, integer, node, optional, required, setting, size } from '../../parts/settings.ts';
import { product } from '../../topology/builder.ts';
import { Lattice } from '../../topology/lattice.ts';
import { packetsFor, treesOf } from '../delivery.ts';
import { kindsNamed } from '../packet-kinds.ts';
import { defineTraffic } from '../traffic.ts';
import {
  checkPlanSize,
  checkSteps,
  type Plan,
  type PlannedPacket,
  Steps,
  stepping,
  stepSettings,
} from './steps.ts';

const settings = {
  tile: required(
    size,
    'The cells on each node, such as `10x10`, with a side for each dimension of the nodes. Further sides stack cells on a node, as `5x5x4` does on a plane.',
  ),
  neighbors: setting(
    choice({
      box: 'Cells that are within `radius` along every dimension: 8 of them on a plane, at radius 1.',
      diamond: 'Cells that are within `radius` moves: on a plane 4 at radius 1, and 12 at radius 2.',
      close_packed: 'Cells that are within `radius` moves across an edge: in space 12 at radius 1.',
    }),
    'box',
    "The cells that need a cell's value.",
  ),
  radius: setting(integer('count', 1, 64), 1, 'How far neighbours reach, in cells.'),
  host: optional(node, 'none', 'A node to which every cell also sends a report in each step.'),
  host_subnet: optional(integer('count', 0), 'as `subnet`', 'The subnet that reports take.'),
  ...stepSettings,
};

type StencilBlock = Block<typeof settings>;
const REPORT = 1;

/** From a cell to each of its neighbours. */
function offsetsOf({ settings: { tile, radius, neighbors } }: StencilBlock): number[][] {
  const box = new Lattice(tile.map(() => 2 * radius + 1));
  const all = Array.from({ length: box.count }, (_, point) =>
    box.coordinatesOf(point).map((it) => it - radius),
  );
  return all.filter((offset) => {
    const moves = offset.reduce((sum, by) => sum + Math.abs(by), 0);
    return (
      neighbors === 'box' ||
      (neighbors === 'diamond' ? moves <= radius : moves % 2 === 0 && moves <= 2 * radius)
    );
  });
}

const planned = new WeakMap<StencilBlock, Plan[]>();

/** Made once for each block. Cells of one node need no network, and the grid does not wrap round. */
function plansOf(block: StencilBlock, { topology }: Model): Plan[] {
  const known = planned.get(block);
  if (known) return known;
  const { tile, host, host_subnet: subnet } = block.settings;
  const [grid, cells, offsets] = [
    new Lattice(tile.map((_, d) => topology.nodeSides[d] ?? 1)),
    new Lattice(tile),
    offsetsOf(block),
  ];
  const members = new Set(block.at ?? topology.nodes.keys());
  const ownerOf = (node: number, cell: number, offset: readonly number[]): number[] => {
    const at = offset.map(
      (by, d) => grid.coordinate(node, d) + Math.floor((cells.coordinate(cell, d) + by) / tile[d]),
    );
    return at.every((it, d) => it >= 0 && it < grid.sides[d]) ? [grid.pointAt(at)] : [];
  };
  const plans = Array.from(members, (node): Plan => {
    const packets: PlannedPacket[] = [];
    for (let value = 0; value < cells.count; value++) {
      const owners = new Set(offsets.flatMap((offset) => ownerOf(node, value, offset)));
      const others = [...owners].filter((it) => it !== node && members.has(it));
      const each = packetsFor(block.settings, node, others);
      const tree = treesOf(each, value).at(0);
      for (const destinations of each) packets.push({ value, destinations, tree });
      if (host !== undefined) packets.push({ value, destinations: [host], kind: REPORT, subnet });
    }
    const deliveries = packets.reduce((sum, it) => sum + it.destinations.length, 0);
    const trees = packets.flatMap(({ tree }) => tree ?? []);
    return { node, length: packets.length, deliveries, trees, packet: (index) => packets[index] };
  });
  planned.set(block, plans);
  return plans;
}

export const stencil = defineTraffic<typeof settings, Steps>({
  ...stepping,
  variant: 'stencil',
  doc: 'A grid of cells, such as neurons, is tiled over the nodes. In each step every cell sends its value to the nodes that hold its neighbours.',
  settings,
  heapBytes: ({ at, settings: { tile, radius } }, { nodes }) =>
    40 * (at ?? nodes).length * product(tile) * (2 * radius + 1) ** tile.length,
  check(block, model) {
    const { tile, radius, host } = block.settings;
    const { nodeSides, nodes } = model.topology;
    if (tile.length < nodeSides.length) {
      const example = nodeSides.map(() => 10).join('x');
      return [
        refuse(
          'incompatible',
          `Give \`tile\` a side for each dimension of the nodes, as in \`${example}\`.`,
          'tile',
        ),
      ];
    }
    const tooLarge = checkPlanSize(
      (block.at ?? nodes).length * product(tile) * (2 * radius + 1) ** tile.length,
      'tile',
    );
    if (tooLarge.length > 0) return tooLarge;
    // A cell's neighbours can lie on two other nodes at a corner, or where they reach past a whole tile.
    const split = tile.filter((_, d) => nodeSides[d] > 1);
    const shared = split.length > 1 || tile.some((side, d) => nodeSides[d] > 2 && side < 2 * radius);
    return [
      ...checkSteps(block, product(tile), shared, model),
      ...(host === undefined ? withoutEffect(block, ['host_subnet'], 'there is no `host`') : []),
    ];
  },
  packetKinds: ({ settings: { vcs, subnet, host, host_subnet = subnet } }) => [
    ...kindsNamed(['data'], { vcs, subnet }),
    ...(host === undefined ? [] : kindsNamed(['report'], { vcs, subnet: host_subnet })),
  ],
  create: (block, index, simulation) =>
    new Steps(simulation, index, block.settings, plansOf(block, simulation.model)),
});
