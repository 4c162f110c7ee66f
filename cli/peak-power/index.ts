// The most power-hungry traffic that a network carries without contention.
import { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model } from '../../simulator/model.ts';
import { counted, figure } from '../../simulator/summary.ts';
import { Refused } from '../exit.ts';
import { candidatesOf, pairsOfTraffic } from './flows.ts';
import { type Solution, solve } from './solve.ts';
import { hindrancesOf, trafficText, verdictOf } from './text.ts';

/** 512 nodes. The solver has 32-bit memory, and a column for each pair. */
const MOST_PAIRS = 2 ** 18;

export interface Search {
  readonly pairs: 'all' | 'traffic';
  /** Flits in each packet. */
  readonly packet: number;
  /** In seconds. */
  readonly timeLimit: number;
}

export interface PeakTraffic extends Solution {
  /** As .noc. */
  readonly text: string;
  readonly verdict: string;
  readonly warnings: readonly string[];
}

export async function peakTrafficOf(
  model: Model,
  { pairs, packet, timeLimit }: Search,
): Promise<PeakTraffic> {
  const { nodes, subnets } = model.topology;
  const columns = nodes.length * (nodes.length - 1) * subnets;
  if (columns > MOST_PAIRS) {
    throw new Refused(
      `There are ${figure(columns)} flows to choose among, and the limit is ${figure(MOST_PAIRS)}. Use a smaller network.`,
    );
  }
  const simulation = new Simulation(model);
  const { flows, unrouted } = candidatesOf(simulation, pairs === 'all' ? () => true : pairsOfTraffic(model));
  if (flows.length === 0) {
    throw new Refused(
      unrouted > 0
        ? 'No pair of nodes has one fixed route. Use a deterministic routing.'
        : `No two nodes may talk.${pairs === 'traffic' ? ' Give the file traffic, or leave out --pairs.' : ''}`,
    );
  }
  if (!flows.some(({ power }) => power > 0))
    throw new Refused('No flit costs any energy. Give the meter some.');

  const solution = await solve(flows, simulation.wiring.channels, timeLimit);
  const warnings = hindrancesOf(simulation, solution, packet);
  if (unrouted > 0)
    warnings.unshift(`The choice leaves out ${counted(unrouted, 'pair')} of nodes with no one fixed route.`);
  const text = trafficText(simulation, solution, packet, warnings);
  return { ...solution, text, verdict: verdictOf(simulation, solution), warnings };
}
