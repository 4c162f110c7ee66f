import { oneOf } from '../inspect/values.ts';
import type { CliqueGrid } from '../topology/flattened-butterfly.ts';
import type { Grid } from '../topology/grid.ts';
import { halvedClasses, splitSettings } from './classes.ts';
import { domains } from './domains.ts';
import { dimensionOrderPaths } from './grid-paths.ts';
import { follow, type Paths } from './paths.ts';
import { defineRouting, type RouteOptions } from './routing.ts';
import { randomSelectionSettings, selectsAdaptively } from './selection.ts';

/** One of two like sets of paths, each in classes of its own, chosen with the first hop. */
function eitherOf(first: Paths, second: Paths): Paths {
  const { classes, states } = first;
  const add = (
    choice: number,
    router: number,
    target: number,
    state: number,
    options: RouteOptions,
  ): void => {
    let index = options.count;
    (choice === 0 ? first : second).hops(router, target, state, options);
    for (; index < options.count; index++) {
      options.vcClass[index] += choice * classes;
      options.state[index] += 1 + choice * states;
    }
  };
  return {
    classes: 2 * classes,
    states: 1 + 2 * states,
    hops(router, target, state, options) {
      if (state > 0) return add(state > states ? 1 : 0, router, target, (state - 1) % states, options);
      add(0, router, target, 0, options);
      add(1, router, target, 0, options);
    },
  };
}

export const o1turn = defineRouting({
  variant: 'o1turn',
  doc: 'Each packet goes `xy` on the lower half of the VCs, or `yx` on the upper half. Its first router selects which.',
  settings: { ...randomSelectionSettings, ...splitSettings },
  packetFields: {
    order: {
      type: oneOf(['xy', 'yx']),
      doc: 'The order of its dimensions, from its first hop until its last.',
    },
  },
  domain: domains.reorderable,
  build({ settings }, topology) {
    const grid = topology.geometry as Grid | CliqueGrid;
    const xy = dimensionOrderPaths(grid);
    const paths = eitherOf(xy, dimensionOrderPaths(grid, true));
    return {
      ...follow(topology, paths, selectsAdaptively(settings), halvedClasses(paths.classes, settings)),
      describe: (_, __, state) => ({ order: !state ? null : state > xy.states ? 'yx' : 'xy' }),
    };
  },
});
