// A router's own clock. A kind may offer it if it counts time only in calls of `step`.
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { optional, real } from '../parts/settings.ts';
import { figure } from '../summary.ts';
import { linkName } from '../topology/topology.ts';

export const clock = optional(
  real('frequency', 1),
  'the base clock',
  'A slower clock for its pipeline, its nodes and the links that it drives. Their delays count its cycles.',
);

/** `timed` names those of the block's settings that now count on the base clock. */
export function checkClock(
  block: Block<{ clock: typeof clock }>,
  { network, routers, links, topology }: Model,
  timed: readonly string[],
): Problem[] {
  const period = network.settings.clock / (block.settings.clock ?? network.settings.clock);
  const problem = (code: string, message: string): Problem[] => [refuse(code, message, 'clock')];
  if (period === 1) return [];
  if (period < 1) {
    return problem(
      'out-of-range',
      `No router is faster than the base clock of ${figure(network.settings.clock / 1e6)} MHz. Raise the \`network\` block's \`clock\`.`,
    );
  }
  if (period > limits.delay)
    return problem(
      'too-large',
      `One of its cycles would take over ${limits.delay} of the base clock. Raise it.`,
    );
  if (timed.length > 0) {
    return problem(
      'incompatible',
      `This \`${timed[0]}\` works only on the base clock. Remove one of the two settings.`,
    );
  }
  const link = topology.links.findIndex(
    ({ from, to }, id) =>
      !links[id].part.crossesClocks && [from, to].some((end) => routers[end].settings === block.settings),
  );
  if (link < 0) return [];
  return problem(
    'incompatible',
    `The link ${linkName(topology, link)} needs both its ends on the base clock. Make it a \`credit\` link.`,
  );
}
