import type { Butterfly } from '../topology/butterfly.ts';
import { domains } from './domains.ts';
import { ANY_VC, defineRouting, equalClasses } from './routing.ts';

export const destinationTag = defineRouting({
  variant: 'destination_tag',
  doc: "Each stage of a butterfly takes the output that one digit of the destination's id names, the most significant first.",
  settings: {},
  domain: domains.butterflies,
  build(_, topology) {
    const { radix, stages, rows } = topology.geometry as Butterfly;
    const weights = Array.from({ length: stages }, (_, stage) => radix ** (stages - 1 - stage));
    return {
      adaptive: false,
      classes: equalClasses(1),
      route({ router, dst }, options) {
        options.add(Math.floor(dst / weights[Math.floor(router / rows)]) % radix, ANY_VC, 0);
      },
    };
  },
});
