import { By } from '../../analysis/inflow.ts';
import { Offered } from '../../analysis/offered.ts';
import { fitsAnalysis, survey } from '../../analysis/survey.ts';
import { finish } from '../../analysis/work.ts';
import { wiringOf } from '../../kernel/wiring.ts';
import type { Model } from '../../model.ts';

const counted = new WeakMap<Model, Int32Array | undefined>();

/**
 * By router: the pairs of input and output that a route between two nodes can take. Nothing where the network is
 * too large to analyse.
 */
export function crosspointsInUse(model: Model): Int32Array | undefined {
  if (!counted.has(model)) counted.set(model, count(model));
  return counted.get(model);
}

function count(model: Model): Int32Array | undefined {
  if (!fitsAnalysis(model)) return undefined;
  const surveyed = finish(survey(model, finish(Offered.of(model))));
  if (!surveyed) return undefined;
  const { channels, node, sender } = wiringOf(model);
  const counts = new Int32Array(model.topology.routers.length);
  for (let channel = 0; channel < channels; channel++) {
    const outputs = new Set<number>();
    surveyed.dependencies.from(channel, By.SomePair, (_, output) => outputs.add(output));
    for (const output of outputs)
      if (node[channel] < 0 || node[channel] !== node[output]) counts[sender[output]]++;
  }
  return counts;
}
