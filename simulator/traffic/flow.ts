import { checkRate, SyntheticWorkload, syntheticSettings } from './synthetic.ts';
import { defineTraffic } from './traffic.ts';

export const flow = defineTraffic({
  keyword: 'flow',
  variant: '',
  doc: 'A steady stream from each node before the arrow. With several after it, each packet draws one.',
  settings: syntheticSettings,
  check: checkRate,
  finite: () => false,
  create: ({ at = [], to = [], settings }, index, simulation) =>
    new SyntheticWorkload(
      simulation,
      index,
      at,
      settings,
      (_, random, stream) => to[random.below(stream, to.length)],
    ),
});
