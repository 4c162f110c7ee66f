// The pairs of nodes whose routes run into what the file's faults break for good.
import { breakagesOf, channelsOf } from '../fault/breakage.ts';
import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { OUT, RouteGraph } from './route-graph.ts';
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

/** By destination. Nodes that the routing itself leaves out are not counted. */
export function* cutOff(model: Model): Work<CutOff[]> {
  const { topology, routing, instruments, run } = model;
  const wiring = wiringOf(model);
  const dead = new Set(
    breakagesOf(instruments, topology, run.settings.seed).flatMap((site) => channelsOf(site, wiring)),
  );
  if (dead.size === 0) return [];
  const nodes = [...topology.nodes.keys()].filter((node) => !routing.absent?.has(node));
  const routes = new RouteGraph(routing, wiring, topology.routers.length / topology.subnets);
  const found: CutOff[] = [];
  let budget = MOST_STARTS;
  for (const dst of nodes) {
    routes.reset(dst);
    const entries = nodes
      .filter((src) => src !== dst)
      .map((src) => {
        const channels = topology.nodes[src].injects.map((_, subnet) => wiring.injectionChannel(src, subnet));
        const states = Array.from(
          { length: routing.starts?.count(src, dst) ?? 1 },
          (_, i) => routing.starts?.state(src, dst, i) ?? 0,
        );
        budget -= channels.length * states.length;
        return {
          src,
          starts: channels.flatMap((it) =>
            states.map((state) => (dead.has(it) ? OUT : routes.behind(it, state, src))),
          ),
        };
      });
    if (budget < 0 || !routes.explore(MOST_STARTS)) break;
    const { may, must } = arrivals(routes, dead);
    const among = (lost: (starts: number[]) => boolean): number[] =>
      entries.filter((it) => lost(it.starts)).map((it) => it.src);
    const always = among((starts) => !starts.some((it) => may[it]));
    const sometimes = among((starts) => starts.some((it) => may[it]) && !starts.every((it) => must[it]));
    if (always.length + sometimes.length > 0) found.push({ dst, always, sometimes });
    yield;
  }
  return found;
}

/** By position: whether some way from it arrives, and whether all do. A router never chooses a dead output. */
function arrivals(routes: RouteGraph, dead: ReadonlySet<number>): { may: boolean[]; must: boolean[] } {
  // What lies on a loop is reported as such, and counts as arriving here.
  const may = new Array<boolean>(routes.count).fill(true);
  const must = [...may];
  const sorted = routes.sort();
  for (const position of routes.order.slice(0, sorted).reverse()) {
    const onward: number[] = [];
    for (let hop = routes.firstHop[position]; hop < routes.firstHop[position + 1]; hop++) {
      if (!dead.has(routes.channel[hop])) onward.push(routes.next[hop]);
    }
    may[position] = onward.some((next) => next === OUT || may[next]);
    must[position] = onward.length > 0 && onward.every((next) => next === OUT || must[next]);
  }
  return { may, must };
}
