import { withoutEffect } from '../parts/part.ts';
import { boolean, setting } from '../parts/settings.ts';
import type { CliqueGrid } from '../topology/flattened-butterfly.ts';
import { Grid } from '../topology/grid.ts';
import { halvedClasses, splitSettings } from './classes.ts';
import { domains } from './domains.ts';
import { dimensionOrderPaths } from './grid-paths.ts';
import { follow, inOneClass } from './paths.ts';
import { defineRouting, type Domain, type RoutingDefinition } from './routing.ts';

const settings = {
  datelines: setting(boolean, true, 'Whether two VC classes keep the rings of a torus free of deadlock.'),
  ...splitSettings,
};

function inOrder(
  variant: string,
  doc: string,
  domain: Domain,
  descending: boolean,
): RoutingDefinition<typeof settings> {
  return defineRouting({
    variant,
    doc,
    settings,
    domain,
    check: (block, { topology: { geometry } }) =>
      geometry instanceof Grid && geometry.wraps
        ? []
        : withoutEffect(block, Object.keys(settings), 'this topology has no rings'),
    build({ settings }, topology) {
      const safe = dimensionOrderPaths(topology.geometry as Grid | CliqueGrid, descending);
      const paths = settings.datelines ? safe : inOneClass(safe);
      return follow(topology, paths, false, halvedClasses(paths.classes, settings));
    },
  });
}

export const xy = inOrder('xy', 'Along x, then y, then any further dimensions.', domains.reorderable, false);
export const yx = inOrder('yx', 'The last dimension first, and x last.', domains.reorderable, true);
export const dimensionOrder = inOrder(
  'dimension_order',
  'One dimension after another, as `xy`: the shorter way round each ring, with datelines, and a cross link first where that is shorter.',
  domains.lattices,
  false,
);
