import { boolean, setting } from '../parts/settings.ts';
import { checkRate, SyntheticWorkload, syntheticSettings } from './synthetic.ts';
import { defineTraffic } from './traffic.ts';

export const uniform = defineTraffic({
  keyword: 'traffic',
  variant: 'uniform',
  doc: 'Each packet goes to a node drawn with equal chance.',
  settings: { ...syntheticSettings, self: setting(boolean, false, 'Whether a node also sends to itself.') },
  check: checkRate,
  finite: () => false,
  create({ at, settings }, index, simulation) {
    const { nodes } = simulation.model.topology;
    const self = settings.self || nodes.length === 1;
    return new SyntheticWorkload(
      simulation,
      index,
      at ?? [...nodes.keys()],
      settings,
      (src, random, stream) => {
        const dst = random.below(stream, self ? nodes.length : nodes.length - 1);
        return self || dst < src ? dst : dst + 1;
      },
    );
  },
});
