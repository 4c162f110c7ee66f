// Routes that do not arrive.
import { Graph } from './graph.ts';
import { type DeadEnd, OUT, type RouteGraph } from './route-graph.ts';
import type { Work } from './work.ts';

interface Pair {
  readonly src: number;
  readonly dst: number;
  /** Whether the file's traffic includes it. */
  readonly used: boolean;
}

export interface Stranding extends Pair {
  readonly kind: DeadEnd['kind'];
  readonly router: number;
  /** -1 where the routing gives none. */
  readonly port: number;
  /** Whether the packet is turned away at its first router, as by a table that leaves the pair out. */
  readonly atSource: boolean;
}

export interface Loop extends Pair {
  readonly kind: 'routing-loop';
  readonly routers: readonly number[];
  /** Whether a packet on it has no other way. */
  readonly forced: boolean;
}

export type BadRoute = Stranding | Loop;

/** Keeps the gravest of each kind. */
export class BadRoutes {
  private readonly byKind = new Map<BadRoute['kind'], BadRoute>();

  constructor(private readonly startsAt: (node: number, router: number) => boolean) {}

  get all(): BadRoute[] {
    return [...this.byKind.values()];
  }

  addDeadEnds(routes: RouteGraph): void {
    if (routes.deadEnds.length === 0) return;
    const cameFrom = predecessors(routes);
    for (const { kind, position, port } of routes.deadEnds) {
      const router = routes.router[position];
      const used = position < routes.used;
      // A position's origin is the first packet there, which may hide others that come from further away.
      const before = used ? undefined : cameFrom.get(position);
      const src = routes.origin[before ?? position];
      const atSource = kind === 'no-route' && before === undefined && this.startsAt(src, router);
      this.keep({ kind, src, dst: routes.dst, used, router, port, atSource });
    }
  }

  /** For routes that are known to have one. */
  *addLoop(routes: RouteGraph): Work<void> {
    const known = this.byKind.get('routing-loop');
    if (known?.used) return;
    const cycle =
      (yield* loopAmong(routes, routes.used)) ?? (known ? undefined : yield* loopAmong(routes, routes.count));
    if (!cycle) return;
    this.keep({
      kind: 'routing-loop',
      src: routes.origin[cycle[0]],
      dst: routes.dst,
      used: cycle[0] < routes.used,
      routers: cycle.map((position) => routes.router[position]),
      forced: cycle.every((position) => routes.firstHop[position + 1] - routes.firstHop[position] === 1),
    });
  }

  private keep(route: BadRoute): void {
    const known = this.byKind.get(route.kind);
    if (!known || gravity(route) > gravity(known)) this.byKind.set(route.kind, route);
  }
}

function gravity(route: BadRoute): number {
  return route.used ? 2 : route.kind !== 'routing-loop' && route.atSource ? 0 : 1;
}

function eachStep(routes: RouteGraph, positions: number, visit: (from: number, to: number) => void): void {
  for (let position = 0; position < positions; position++) {
    for (let hop = routes.firstHop[position]; hop < routes.firstHop[position + 1]; hop++) {
      if (routes.next[hop] !== OUT) visit(position, routes.next[hop]);
    }
  }
}

function predecessors(routes: RouteGraph): Map<number, number> {
  const cameFrom = new Map<number, number>();
  eachStep(routes, routes.count, (from, to) => cameFrom.set(to, from));
  return cameFrom;
}

function loopAmong(routes: RouteGraph, positions: number): Work<number[] | undefined> {
  const graph = new Graph();
  eachStep(routes, positions, (from, to) => graph.add(from, to));
  return graph.shortestCycle();
}
