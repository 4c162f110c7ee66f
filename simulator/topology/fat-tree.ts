import { refuse } from '../parts/part.ts';
import { integer, optional, required, setting } from '../parts/settings.ts';
import { numbered, TopologyBuilder } from './builder.ts';
import { levelGap } from './layout.ts';
import { defineTopology } from './topology.ts';

export interface TreeLevel {
  readonly firstRouter: number;
  readonly routers: number;
  /** The routers that stand side by side over one subtree. */
  readonly copies: number;
  /** The nodes below each of its routers. */
  readonly span: number;
}

/** Ports lead down, then up. Level 0 is the top. */
export class FatTree {
  readonly levels: TreeLevel[] = [];

  constructor(
    readonly radix: number,
    readonly parents: number,
    levels: number,
  ) {
    for (let level = 0, firstRouter = 0; level < levels; level++) {
      const copies = parents ** (levels - 1 - level);
      const routers = radix ** level * copies;
      this.levels.push({ firstRouter, routers, copies, span: radix ** (levels - level) });
      firstRouter += routers;
    }
  }
}

export const fatTree = defineTopology({
  variant: 'fat_tree',
  doc: 'A k-ary n-tree with the nodes at the bottom. With fewer `parents` than children it narrows upwards.',
  settings: {
    radix: setting(integer('count', 2), 4, 'Children of each router.'),
    levels: required(integer('count', 1, 32), 'Levels of routers. There are `radix` to this power nodes.'),
    parents: optional(
      integer('count', 1),
      'as many as `radix`',
      'Parents of each router below the top: 2 for a butterfly fat tree of radix 4, and 1 for a plain tree.',
    ),
  },
  extent({ settings: { radix, levels, parents = radix } }) {
    const counts = new FatTree(radix, parents, levels).levels.map((level) => level.routers);
    const routers = counts.reduce((a, b) => a + b);
    const ports = radix + (levels > 1 ? parents : 0);
    const links = 2 * parents * (routers - counts[0]);
    return { routers, nodes: radix ** levels, ports, links, setting: levels > 1 ? 'levels' : 'radix' };
  },
  validate: ({ settings: { radix, parents = radix } }) =>
    parents > radix
      ? [
          refuse(
            'bad-topology',
            `A router has at most as many parents as children, here ${radix}.`,
            'parents',
          ),
        ]
      : [],
  build({ settings: { radix, levels, parents = radix } }) {
    const tree = new FatTree(radix, parents, levels);
    const leaves = tree.levels[levels - 1];
    const downPorts = numbered('down', radix);
    const allPorts = [...downPorts, ...numbered('up', parents)];
    const builder = new TopologyBuilder();
    tree.levels.forEach(({ firstRouter, routers, copies }, level) => {
      for (let index = 0; index < routers; index++) {
        const x = ((index + 0.5) * leaves.routers) / routers - 0.5;
        builder.router([index, level], level === 0 ? downPorts : allPorts, [
          x,
          level * levelGap(leaves.routers),
        ]);
        if (level === 0) continue;
        const subtree = Math.floor(index / copies);
        const above = tree.levels[level - 1];
        const firstParent = above.firstRouter + Math.floor(subtree / radix) * above.copies + (index % copies);
        for (let up = 0; up < parents; up++) {
          builder.twoWay(firstRouter + index, radix + up, firstParent + up * copies, subtree % radix);
        }
      }
    });
    for (let node = 0; node < leaves.routers * radix; node++) {
      builder.node([node], { router: leaves.firstRouter + Math.floor(node / radix), port: node % radix });
    }
    return builder.finish(undefined, tree);
  },
  defaultRouting: () => 'nca',
});
