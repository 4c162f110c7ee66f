import { withoutEffect } from '../parts/part.ts';
import { boolean, setting } from '../parts/settings.ts';
import { Grid } from '../topology/grid.ts';
import type { Topology } from '../topology/topology.ts';
import { escapeClasses } from './classes.ts';
import { domains } from './domains.ts';
import { DatelinePaths } from './grid-paths.ts';
import { follow, type Paths } from './paths.ts';
import { defineRouting, RouteOptions } from './routing.ts';
import { selectionSettings } from './selection.ts';
import { safePathBytes, safePaths } from './safe-paths.ts';
import { minimalPaths } from './shortest.ts';
import { searchBytes } from './table-paths.ts';

/** Only dimension order on a mesh or torus stays free of cycles when packets leave it and come back. */
function plainGrid({ geometry }: Topology): Grid | undefined {
  return geometry instanceof Grid && geometry.plain ? geometry : undefined;
}

/** The state is 0 while a packet may adapt, and one more than that of `escape` once it is bound to it. */
function withEscape(adaptive: Paths, escape: Paths, binding: boolean): Paths {
  const escapes = new RouteOptions();
  return {
    classes: escape.classes + 1,
    states: 1 + escape.states,
    hops(router, target, state, options) {
      if (state === 0) {
        const first = options.count;
        adaptive.hops(router, target, 0, options);
        options.vcClass.fill(escape.classes, first, options.count);
      }
      escapes.clear();
      escape.hops(router, target, Math.max(0, state - 1), escapes);
      if (escapes.count > 0)
        options.addEscape(escapes.port[0], escapes.vcClass[0], binding ? 1 + escapes.state[0] : 0);
    },
  };
}

export const minimalAdaptive = defineRouting({
  variant: 'minimal_adaptive',
  doc: "Any port on a shortest path. The first VC, or the first two on a torus, are an escape that follows the topology's default routing.",
  settings: {
    ...selectionSettings,
    adapt: setting(
      boolean,
      true,
      "Whether every minimal port is allowed. Otherwise only the first is, as in BookSim's `min_adapt`.",
    ),
    stay_on_escape: setting(
      boolean,
      false,
      'Whether a packet that takes the escape keeps to it. Beyond meshes and tori it always does.',
    ),
    exclusive_vcs: setting(
      boolean,
      true,
      'Whether an adaptive VC is given to a packet only when it is empty. Freedom from deadlock depends on that.',
    ),
  },
  domain: domains.direct,
  heapBytes: (block, topology) =>
    plainGrid(topology) ? 0 : searchBytes(block, topology) + safePathBytes(block, topology),
  check: (block, { topology }) =>
    plainGrid(topology)
      ? []
      : withoutEffect(block, ['stay_on_escape'], 'on this topology packets always stay'),
  build({ settings }, topology) {
    const grid = plainGrid(topology);
    const escape = grid?.wraps ? new DatelinePaths(grid) : safePaths(topology);
    const adaptive = minimalPaths(topology, settings.adapt ? 'any' : 'first_port');
    const paths = withEscape(adaptive, escape, settings.stay_on_escape || !grid);
    return follow(topology, paths, true, escapeClasses(escape.classes, settings.exclusive_vcs));
  },
});
