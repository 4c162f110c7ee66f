import type { Block } from '../parts/part.ts';
import { optional, real } from '../parts/settings.ts';
import { reacts } from './exchange.ts';
import { meanFlits, type offerSettings, packetsPerCycle } from './offer.ts';
import { Sizes } from './sizes.ts';
import { definePattern } from './synthetic.ts';
import type { ArrivalCurve, TrafficPart } from './traffic.ts';

const settings = {
  max_burst: optional(
    real('flits', 1),
    'one packet under an even process, or else unknown',
    'The burst that delay bounds assume: how far a source may run ahead of its rate. It does not shape the traffic.',
  ),
};

function arrivalCurve({
  settings: s,
}: Block<typeof settings & typeof offerSettings>): ArrivalCurve | undefined {
  if (reacts(s)) return undefined;
  if (s.max_burst !== undefined) return { rate: packetsPerCycle(s) * meanFlits(s), burst: s.max_burst };
  if (s.process !== 'periodic' && s.process !== 'staggered') return undefined;
  const { longest } = new Sizes(s);
  return { rate: packetsPerCycle(s) * longest, burst: longest };
}

const part = definePattern({
  keyword: 'flow',
  variant: '',
  doc: 'A steady stream from each node before the arrow. With several after it, each packet draws one.',
  settings,
  pattern({ to = [] }) {
    const targets = new Set(to);
    return {
      draw: (_, random, stream) => to[random.below(stream, to.length)],
      chance: (_, dst) => (targets.has(dst) ? 1 / to.length : 0),
    };
  },
});

export const flow: TrafficPart = { ...part, arrivalCurve };
