// The bits that a block's flits carry, for the parts that look at them.
import type { Simulation } from '../kernel/simulation.ts';
import { type Block, type Problem, withoutEffect } from '../parts/part.ts';
import { choice, integer, setting, type ValuesOf } from '../parts/settings.ts';
import type { Workload } from './traffic.ts';

export const dataSettings = {
  data: setting(
    choice({
      random: "Random bits, above the destination in a head's lowest ones.",
      zeros: 'No bit is set.',
      alternating: '0101…01 and 1010…10 in turn, running on through packets of one size.',
    }),
    'random',
    'What its flits carry, where a meter or a fault looks at bits.',
  ),
  data_period: setting(
    integer('flits', 2),
    2,
    'After how many flits `alternating` data repeats. An odd period ends in a word of zeros.',
  ),
};

const EVEN_BITS = 0x5555_5555;

export function checkData(block: Block<typeof dataSettings>): Problem[] {
  if (block.settings.data === 'alternating') return [];
  return withoutEffect(block, ['data_period'], 'the data is not `alternating`');
}

export function dataOf(
  { data, data_period: period }: ValuesOf<typeof dataSettings>,
  simulation: Simulation,
): Pick<Workload, 'data' | 'dataPhase'> {
  if (data === 'random') return {};
  const dataPhase: Workload['dataPhase'] = ({ id, size }, index) =>
    (simulation.sources.sequenceOf(id) * size + index) % period;
  return {
    dataPhase: data === 'alternating' ? dataPhase : undefined,
    data(packet, index, words) {
      const phase = dataPhase(packet, index);
      const blank = data === 'zeros' || (period % 2 === 1 && phase === period - 1);
      words.fill(blank ? 0 : EVEN_BITS << (phase % 2));
      return true;
    },
  };
}
