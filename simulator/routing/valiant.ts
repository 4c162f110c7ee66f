import { choice, setting } from '../parts/settings.ts';
import { splitSettings } from './classes.ts';
import { domains } from './domains.ts';
import { defineRouting } from './routing.ts';
import { safePathBytes, safePaths } from './safe-paths.ts';
import { anywhere, earlyArrivals, TwoLegs } from './two-legs.ts';

export const valiant = defineRouting({
  variant: 'valiant',
  doc: "To the router of a random node, then to the destination, each by the topology's default routing. It makes any traffic uniform, at twice the load.",
  settings: {
    early_arrival: setting(
      choice(earlyArrivals),
      'pass',
      'What a packet does when it meets its destination on the first leg.',
    ),
    ...splitSettings,
  },
  domain: domains.direct,
  heapBytes: safePathBytes,
  build: ({ settings }, topology) =>
    new TwoLegs(topology, safePaths(topology), anywhere(topology), settings, settings.early_arrival),
});
