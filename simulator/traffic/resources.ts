// Whether the network has the VCs and subnets that a traffic block names.
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import type { Range } from '../parts/settings.ts';
import { profilesOf } from '../router/router.ts';
import { idsText } from '../summary.ts';

/** Covers `vcs` and `subnet`, and every setting whose name ends so. */
export function checkResources({ settings }: Block, model: Model): Problem[] {
  const { subnets } = model.topology;
  return Object.entries(settings).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (/(^|_)subnet$/.test(key) && (value as number) >= subnets) {
      const message = `The network has ${idsText(subnets, 'subnet')}. Name one that it has, or raise \`subnets\` in the \`network\` block.`;
      return refuse('out-of-range', message, key);
    }
    if (!/(^|_)vcs$/.test(key)) return [];
    const counts = profilesOf(model).map(({ vcs }) => vcs);
    const { first, last } = value as Range;
    const [fewest, most] = [counts.reduce((a, b) => Math.min(a, b)), counts.reduce((a, b) => Math.max(a, b))];
    if (first < fewest && last < most) return [];
    const have =
      last < most ? `Some routers have ${idsText(fewest, 'VC')}` : `The routers have ${idsText(most, 'VC')}`;
    return refuse('out-of-range', `${have}. Name VCs that they have, or give them more.`, key);
  });
}
