// The flows that the program chooses among: each pair of nodes with one fixed route, and its power.
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import { type FullFlow, FullFlows, lambdaOf } from '../../simulator/meter/full-flows.ts';
import type { Model } from '../../simulator/model.ts';

export interface Candidates {
  readonly flows: readonly FullFlow[];
  /** Pairs that are left out, because their packets may take several routes, or have none. */
  readonly unrouted: number;
}

export type Allowed = (src: number, dst: number) => boolean;

/** Whose utilisation a flow's power goes by: that of each link, or for all of them that of its source's link. */
export type Weights = 'link' | 'source';

/** The pairs that the file's traffic may use. */
export function pairsOfTraffic(model: Model): Allowed {
  const blocks = model.traffic.map((block) => block.part.connects?.(block, model));
  return (src, dst) => blocks.some((connects) => connects?.(src, dst) ?? true);
}

export function candidatesOf(
  simulation: Simulation,
  allowed: Allowed,
  weights: Weights = 'link',
): Candidates {
  const { nodes, subnets } = simulation.model.topology;
  const full = new FullFlows(simulation);
  const weighed = (flow: FullFlow): FullFlow => {
    if (weights === 'link') return flow;
    const segments = flow.channels.map((it) => full.energies[it] / simulation.wiring.interval[it]);
    return { ...flow, power: lambdaOf(simulation, flow) * segments.reduce((a, b) => a + b) };
  };
  const flows: FullFlow[] = [];
  let unrouted = 0;
  for (const src of nodes.keys()) {
    for (const dst of nodes.keys()) {
      if (src === dst || !allowed(src, dst)) continue;
      for (let subnet = 0; subnet < subnets; subnet++) {
        const flow = full.between(src, dst, subnet);
        if (flow) flows.push(weighed(flow));
        else if (subnet === 0) unrouted++;
      }
    }
  }
  return { flows, unrouted };
}
