import { FatTree } from '../../topology/fat-tree.ts';
import type { Topology } from '../../topology/topology.ts';
import type { Settings } from './settings.ts';

/** The lanes of each downward output in a row of a tree. Row 0 is the bottom. */
export function lanesInRow({ scheme, increment, level }: Settings, tree: FatTree, row: number): number {
  const { radix, parents, levels } = tree;
  let lanes = 1;
  for (let at = levels.length - 2; at >= row; at--) {
    const upper = scheme !== 'geometric' && at >= level;
    if (upper && scheme !== 'controlled') lanes += Math.floor(increment / radix);
    // Every lane from above, and the one from each other child.
    else if (!upper && scheme !== 'arithmetic') lanes = parents * lanes + radix - 1;
  }
  return lanes;
}

export function lanesOut(
  settings: Settings,
  { geometry, routers }: Topology,
  router: number,
  port: number,
): number {
  if (settings.scheme === 'equal' || !(geometry instanceof FatTree)) return settings.lanes;
  if (port >= geometry.radix) return 1;
  return lanesInRow(settings, geometry, geometry.levels.length - 1 - routers[router].coordinates[1]);
}
