// The most power-hungry traffic that a network carries without contention.
import { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model } from '../../simulator/model.ts';
import { counted, figure } from '../../simulator/summary.ts';
import { Refused } from '../exit.ts';
import { candidatesOf, pairsOfTraffic, type Weights } from './flows.ts';
import { type Solution, solve, solveSharing } from './solve.ts';
import { hindrancesOf, type Style, trafficText, verdictOf } from './text.ts';

/** 512 nodes. The solver has 32-bit memory, and a column for each pair. */
const MOST_PAIRS = 2 ** 18;

export interface Search extends Style {
  readonly pairs: 'all' | 'traffic';
  readonly weights?: Weights;
  /** In seconds. */
  readonly timeLimit: number;
}

export interface PeakTraffic extends Solution {
  /** As .noc. */
  readonly text: string;
  readonly verdict: string;
  readonly warnings: readonly string[];
}

export async function peakTrafficOf(model: Model, search: Search): Promise<PeakTraffic> {
  const { pairs, weights, contention, packet, timeLimit } = search;
  const { nodes, subnets } = model.topology;
  const columns = nodes.length * (nodes.length - 1) * subnets;
  if (columns > MOST_PAIRS) {
    throw new Refused(
      `There are ${figure(columns)} flows to choose among, and the limit is ${figure(MOST_PAIRS)}. Use a smaller network.`,
    );
  }
  const simulation = new Simulation(model);
  const allowed = pairs === 'all' ? () => true : pairsOfTraffic(model);
  const { flows, unrouted } = candidatesOf(simulation, allowed, weights);
  if (flows.length === 0) {
    throw new Refused(
      unrouted > 0
        ? 'No pair of nodes has one fixed route. Use a deterministic routing.'
        : `No two nodes may talk.${pairs === 'traffic' ? ' Give the file traffic, or leave out --pairs.' : ''}`,
    );
  }
  if (!flows.some(({ power }) => power > 0))
    throw new Refused('No flit costs any energy. Give the meter some.');

  const { wiring } = simulation;
  const capacities = Array.from(wiring.vcs, (_, channel) => wiring.capacity(channel));
  const solution = await (contention
    ? solveSharing(flows, capacities, timeLimit)
    : solve(flows, wiring.channels, timeLimit));
  if (!solution) throw new Refused('The solver ran out of time. Raise --time-limit.');
  const warnings = contention ? [] : hindrancesOf(simulation, solution, packet);
  if (unrouted > 0)
    warnings.unshift(`The choice leaves out ${counted(unrouted, 'pair')} of nodes with no one fixed route.`);
  const text = trafficText(simulation, solution, search, warnings);
  return { ...solution, text, verdict: verdictOf(simulation, solution, search), warnings };
}
