// The flows that the integer program chooses among: each pair of nodes with one fixed route, and its power.
import { OUT, RouteGraph } from '../../simulator/analysis/route-graph.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model } from '../../simulator/model.ts';

export interface Flow {
  readonly src: number;
  readonly dst: number;
  readonly subnet: number;
  /** From injection to ejection. */
  readonly channels: readonly number[];
  /** Flits a cycle, which its slowest link sets. */
  readonly rate: number;
  /** Energy a cycle, with the costliest data. */
  readonly power: number;
}

export interface Candidates {
  readonly flows: readonly Flow[];
  /** Pairs that are left out, because their packets may take several routes, or have none. */
  readonly unrouted: number;
}

export type Allowed = (src: number, dst: number) => boolean;

/** The pairs that the file's traffic may use. */
export function pairsOfTraffic(model: Model): Allowed {
  const blocks = model.traffic.map((block) => block.part.connects?.(block, model));
  return (src, dst) => blocks.some((connects) => connects?.(src, dst) ?? true);
}

export function candidatesOf({ model, wiring, energy }: Simulation, allowed: Allowed): Candidates {
  const { nodes, routers, subnets } = model.topology;
  const { starts } = model.routing;
  const graph = new RouteGraph(model.routing, wiring, routers.length / subnets);
  const energies = Float64Array.from(wiring.vcs, (_, channel) => energy.most(channel));
  const flows: Flow[] = [];
  let unrouted = 0;
  for (const src of nodes.keys()) {
    for (const dst of nodes.keys()) {
      if (src === dst || !allowed(src, dst)) continue;
      for (let subnet = 0; subnet < subnets; subnet++) {
        const injection = wiring.injectionChannel(src, subnet);
        graph.reset(dst);
        for (let start = 0; start < (starts?.count(src, dst) ?? 1); start++) {
          graph.behind(injection, starts?.state(src, dst, start) ?? 0, src);
        }
        const channels = onlyRoute(graph, injection, wiring.lanes);
        if (!channels) {
          if (subnet === 0) unrouted++;
          continue;
        }
        const rate = 1 / Math.max(...channels.map((channel) => wiring.interval[channel]));
        const power = rate * channels.reduce((sum, channel) => sum + energies[channel], 0);
        flows.push({ src, dst, subnet, channels, rate, power });
      }
    }
  }
  return { flows, unrouted };
}

/** The channels from the graph's first positions, if all its ways take the same ones, and none twice. */
function onlyRoute(graph: RouteGraph, injection: number, limit: number): number[] | undefined {
  let positions = new Set(Array.from({ length: graph.count }, (_, position) => position));
  if (!graph.explore(limit) || graph.deadEnds.length > 0) return undefined;
  const route = new Set([injection]);
  while (!positions.has(OUT)) {
    const [channels, next] = [new Set<number>(), new Set<number>()];
    for (const position of positions) {
      for (let hop = graph.firstHop[position]; hop < graph.firstHop[position + 1]; hop++) {
        channels.add(graph.channel[hop]);
        next.add(graph.next[hop]);
      }
    }
    const [channel] = channels;
    if (channels.size !== 1 || route.has(channel)) return undefined;
    route.add(channel);
    positions = next;
  }
  return [...route];
}
