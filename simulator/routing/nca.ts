import type { RouterHandle } from '../inspect/router-shape.ts';
import { type Field, field, Types } from '../inspect/values.ts';
import { withoutEffect } from '../parts/part.ts';
import { choice, setting } from '../parts/settings.ts';
import type { FatTree } from '../topology/fat-tree.ts';
import { domains } from './domains.ts';
import { ANY_VC, defineRouting, equalClasses } from './routing.ts';
import { randomSelectionSettings, selectsAdaptively } from './selection.ts';

function levelUtilization(way: 'up' | 'down'): Field<RouterHandle> {
  return field(
    Types.fraction,
    `How busy the links that lead ${way} from its level of the tree have been while measuring, on average.`,
    ({ simulation: { model, wiring, statistics }, router }) => {
      const levelOf = (id: number): number => model.topology.routers[id].coordinates[1];
      const shares = model.topology.links.flatMap(({ from, to }, link) =>
        levelOf(from) === levelOf(router) && levelOf(to) < levelOf(from) === (way === 'up')
          ? statistics.utilization(wiring.linkChannel[link])
          : [],
      );
      return shares.length > 0 ? shares.reduce((a, b) => a + b) / shares.length : null;
    },
  );
}

export const nca = defineRouting({
  variant: 'nca',
  doc: 'Up a fat tree to a nearest common ancestor, then down by the only way.',
  settings: {
    climb: setting(
      choice({
        any: 'To any parent; `selection` picks one.',
        by_destination:
          "To the parent that a digit of the destination's id names, so that each pair has one path.",
        same_side:
          'To the parent with the number of the child that it came from, so that no two inputs compete.',
      }),
      'any',
      'Which parent a rising packet goes to.',
    ),
    ...randomSelectionSettings,
  },
  domain: domains.trees,
  fields: {
    router: {
      level_utilization_up: levelUtilization('up'),
      level_utilization_down: levelUtilization('down'),
    },
  },
  check: (block) =>
    block.settings.climb === 'any'
      ? []
      : withoutEffect(block, Object.keys(randomSelectionSettings), 'there is one way up'),
  build({ settings }, topology) {
    const { radix, parents, levels } = topology.geometry as FatTree;
    const anyParent = settings.climb === 'any';
    const sameSide = settings.climb === 'same_side';
    return {
      readsInPort: sameSide,
      adaptive: anyParent && selectsAdaptively(settings),
      classes: equalClasses(1),
      route({ router, inPort, dst }, options) {
        const [index, level] = topology.routers[router].coordinates;
        const { copies, span } = levels[level];
        // The destination's subtree among those one level down.
        const branch = Math.floor((dst * radix) / span);
        if (Math.floor(branch / radix) === Math.floor(index / copies)) options.add(branch % radix, ANY_VC, 0);
        else if (!anyParent) options.add(radix + ((sameSide ? inPort : branch) % parents), ANY_VC, 0);
        else for (let up = 0; up < parents; up++) options.add(radix + up, ANY_VC, 0);
      },
    };
  },
});
