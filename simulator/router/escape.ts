import type { Model } from '../model.ts';
import { type Problem, refuse } from '../parts/part.ts';

/** For router kinds whose heads commit to the way that they select, and so cannot fall back on an escape VC. */
export function checkNoEscape({ routing, routingBlock }: Model): Problem[] {
  if (!routing.adaptive || routing.classes.minimum === 1) return [];
  const message = `A head in this router commits to one way, and \`${routingBlock.part.variant}\` routing needs a choice of VC classes here. Use an oblivious routing, or a turn model.`;
  return [refuse('incompatible', message)];
}
