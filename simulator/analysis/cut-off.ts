// The pairs of nodes whose routes run into what the file's faults break for good.
import { breakagesOf, channelsOf } from '../fault/breakage.ts';
import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import type { Dependencies } from './dependencies.ts';
import { OUT, POSITION_BITS, RouteGraph } from './route-graph.ts';
import type { Work } from './work.ts';

/** Routes that start in more ways than this, over all pairs, are not followed. */
const MOST_STARTS = 1 << 22;

export interface CutOff {
  readonly dst: number;
  /** The sources with no route left. */
  readonly always: readonly number[];
  /** Those whose packets can be led to a router with no way on. */
  readonly sometimes: readonly number[];
}

/** What can become of a packet, as bits. */
const enum Fate {
  Arrives = 1,
  Strands = 2,
}

/** By destination, or nothing where there are too many routes. Nodes that the routing leaves out are not counted. */
export function* cutOff(model: Model, dependencies: Dependencies): Work<CutOff[] | undefined> {
  const { topology, routing, instruments, run } = model;
  const wiring = wiringOf(model);
  const dead = new Uint8Array(wiring.channels);
  for (const site of breakagesOf(instruments, topology, run.settings.seed))
    for (const channel of channelsOf(site, wiring)) dead[channel] = 1;
  const isTaken = (channel: number): boolean =>
    wiring.node[channel] < 0 ? dependencies.isHeld(channel) : !routing.absent?.has(wiring.node[channel]);
  // A routing that plans round the faults need not be followed again.
  if (!dead.some((isDead, channel) => isDead && isTaken(channel))) return [];
  const nodes = [...topology.nodes.keys()].filter((node) => !routing.absent?.has(node));
  const routes = new RouteGraph(routing, wiring, topology.routers.length / topology.subnets);
  /** The node and position of each start. */
  const starts: number[] = [];
  const depart = (src: number, dst: number): void => {
    const count = src === dst ? 0 : (routing.starts?.count(src, dst) ?? 1);
    for (let subnet = 0; subnet < topology.subnets; subnet++) {
      const channel = wiring.injectionChannel(src, subnet);
      for (let index = 0; index < count; index++)
        starts.push(
          src,
          dead[channel] ? OUT : routes.behind(channel, routing.starts?.state(src, dst, index) ?? 0, src),
        );
    }
  };
  const found: CutOff[] = [];
  let drawn = 0;
  for (const [done, dst] of nodes.entries()) {
    routes.reset(dst);
    starts.length = 0;
    // Destinations cost about alike, though corners have twice the routes of the mean.
    const budget = Math.min(MOST_STARTS, (3 * MOST_STARTS * (done + 1)) / nodes.length) - drawn;
    for (const src of nodes) if (starts.length <= 2 * budget) depart(src, dst);
    drawn += starts.length / 2;
    if (starts.length > 2 * budget || !routes.explore(1 << POSITION_BITS)) return undefined;
    yield;
    const fates = fatesBySource(starts, fatesOf(routes, dead), topology.nodes.length);
    const always = nodes.filter((src) => fates[src] === Fate.Strands);
    const sometimes = nodes.filter((src) => fates[src] === (Fate.Strands | Fate.Arrives));
    if (always.length + sometimes.length > 0) found.push({ dst, always, sometimes });
  }
  return found;
}

/** By position. A router never chooses a dead output. */
function fatesOf(routes: RouteGraph, dead: Uint8Array): Uint8Array {
  const { order, firstHop, channel, next } = routes;
  // What lies on a loop is reported as such, and counts as arriving here.
  const fates = new Uint8Array(routes.count).fill(Fate.Arrives);
  for (let at = routes.sort() - 1; at >= 0; at--) {
    let fate = 0;
    for (let hop = firstHop[order[at]]; hop < firstHop[order[at] + 1]; hop++) {
      if (!dead[channel[hop]]) fate |= next[hop] === OUT ? Fate.Arrives : fates[next[hop]];
    }
    fates[order[at]] = fate || Fate.Strands;
  }
  return fates;
}

function fatesBySource(starts: readonly number[], byPosition: Uint8Array, nodes: number): Uint8Array {
  const fates = new Uint8Array(nodes);
  for (let at = 0; at < starts.length; at += 2)
    fates[starts[at]] |= starts[at + 1] === OUT ? Fate.Strands : byPosition[starts[at + 1]];
  return fates;
}
