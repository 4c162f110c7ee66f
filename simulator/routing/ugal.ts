import { refuse } from '../parts/part.ts';
import { choice, integer, setting } from '../parts/settings.ts';
import { Lattice } from '../topology/lattice.ts';
import { splitSettings } from './classes.ts';
import { domains } from './domains.ts';
import { Scout } from './paths.ts';
import { defineRouting, type Span } from './routing.ts';
import { safePathBytes, safePaths } from './safe-paths.ts';
import { anywhere, inBox, TwoLegs } from './two-legs.ts';

const anyIfDifferent: Span = {
  count: (from, to, side) => (from === to ? 1 : side),
  at: (from, to, _, index) => (from === to ? from : index),
};

export const ugal = defineRouting({
  variant: 'ugal',
  doc: 'The first router takes the direct route or a random Valiant one, whichever has the smaller product of hops and flits outstanding at its first port.',
  settings: {
    threshold: setting(integer('flits', 0), 2, 'By how much the detour must win.'),
    via: setting(
      choice({
        anywhere: 'The router of any node.',
        differing_dimensions: 'A router that keeps the coordinates which source and destination share.',
      }),
      'anywhere',
      'Where a detour may lead.',
    ),
    ...splitSettings,
  },
  domain: domains.direct,
  heapBytes: safePathBytes,
  validate: ({ settings }, { geometry }) =>
    settings.via === 'anywhere' || geometry instanceof Lattice
      ? []
      : [refuse('incompatible', 'This topology has no dimensions to compare. Use `via = anywhere`.', 'via')],
  build({ settings }, topology) {
    const paths = safePaths(topology);
    const waypoints =
      settings.via === 'anywhere' ? anywhere(topology) : inBox(topology.geometry as Lattice, anyIfDifferent);
    const legs = new TwoLegs(topology, paths, waypoints, settings);
    const scout = new Scout(topology, paths);
    legs.starts.revise = ({ router, dst, state }, _, load) => {
      const direct = legs.stateVia(router);
      const exit = legs.exits.router[dst];
      const waypoint = legs.waypointOf(state);
      if (router === exit || router === waypoint) return direct;
      const directLoad = load(scout.port(router, exit));
      if (directLoad === 0) return direct;
      const detourHops = scout.distance(router, waypoint) + scout.distance(waypoint, exit);
      if (detourHops === Infinity) return direct;
      const directCost = scout.distance(router, exit) * directLoad;
      const detourCost = detourHops * load(scout.port(router, waypoint));
      return directCost <= detourCost + settings.threshold ? direct : state;
    };
    return legs;
  },
});
