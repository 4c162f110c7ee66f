// What a flow draws if it runs as fast as its one route allows, with the costliest data.
import { OUT, RouteGraph } from '../analysis/route-graph.ts';
import type { Simulation } from '../kernel/simulation.ts';

export interface FullFlow {
  readonly src: number;
  readonly dst: number;
  readonly subnet: number;
  /** From injection to ejection. */
  readonly channels: readonly number[];
  /** Flits a cycle, which its slowest link sets. */
  readonly rate: number;
  /** Energy a cycle. */
  readonly power: number;
}

export class FullFlows {
  /** By channel: the most that one flit spends on it. */
  readonly energies: Float64Array;
  private readonly graph: RouteGraph;

  constructor(private readonly simulation: Simulation) {
    const { model, wiring, energy } = simulation;
    const { routers, subnets } = model.topology;
    this.graph = new RouteGraph(model.routing, wiring, routers.length / subnets);
    this.energies = Float64Array.from(wiring.vcs, (_, channel) => energy.most(channel));
  }

  /** Nothing where packets may take several routes, or have none. */
  between(src: number, dst: number, subnet: number): FullFlow | undefined {
    const { model, wiring } = this.simulation;
    const { starts } = model.routing;
    const injection = wiring.injectionChannel(src, subnet);
    this.graph.reset(dst);
    for (let start = 0; start < (starts?.count(src, dst) ?? 1); start++) {
      this.graph.behind(injection, starts?.state(src, dst, start) ?? 0, src);
    }
    const channels = onlyRoute(this.graph, injection, wiring.lanes);
    if (!channels) return undefined;
    const rate = 1 / Math.max(...channels.map((channel) => wiring.interval[channel]));
    const power = rate * channels.reduce((sum, channel) => sum + this.energies[channel], 0);
    return { src, dst, subnet, channels, rate, power };
  }
}

/** The routers that a flow crosses. */
export function routeOf({ wiring }: Simulation, { channels }: FullFlow): number[] {
  return channels.slice(1).map((channel) => wiring.sender[channel]);
}

/** Its rate, as a share of what its source's own link carries. */
export function lambdaOf({ wiring }: Simulation, { channels, rate }: FullFlow): number {
  return rate * wiring.interval[channels[0]];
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
