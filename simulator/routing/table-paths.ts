// Cheapest paths on any topology, from tables that fill as destinations are asked for.
import { type Block, type Problem, withoutEffect } from '../parts/part.ts';
import { choice, setting } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import type { Paths } from './paths.ts';
import { selectionSettings } from './selection.ts';
import { type Arc, Digraph, UNREACHED } from './search.ts';

/** Past this many entries the oldest tables are dropped, to be worked out again when needed. */
const TABLE_ENTRIES = 1 << 26;

export const metricSetting = setting(
  choice({ hops: 'The fewest links.', latency: 'The least total latency of the links.' }),
  'hops',
  'What makes a path short.',
);

export const tieChoices = {
  first_port: 'The first port in order.',
  any: 'All are allowed, and `selection` picks one.',
};

export type Ties = keyof typeof tieChoices;

export function checkTies(block: Block): Problem[] {
  if (block.settings.ties === 'any') return [];
  return withoutEffect(
    block,
    Object.keys(selectionSettings),
    'without `ties = any` there is one port to take',
  );
}

/** An allowed hop. Its ends are a router and a route state, as `router * states + state`. */
export interface Move extends Arc {
  readonly port: number;
  readonly vcClass: number;
}

/** What the graphs behind these tables take while they are built. */
export function searchBytes(_: Block, { routers, links }: Topology): number {
  return 500 * (routers.length + links.length);
}

/** A move for each link, in the order of ports. Without `costs`, each counts 1. */
export function linkMoves({ links }: Topology, costs?: readonly number[]): Move[] {
  return links
    .map(({ from, to, fromPort }, link) => ({
      from,
      to,
      cost: costs?.[link] ?? 1,
      port: fromPort,
      vcClass: 0,
    }))
    .sort((a, b) => a.port - b.port);
}

function lazyTables(fill: (key: number) => Int32Array): (key: number) => Int32Array {
  const tables = new Map<number, Int32Array>();
  return (key) => {
    let table = tables.get(key);
    if (table) return table;
    table = fill(key);
    if (tables.size * table.length >= TABLE_ENTRIES) tables.delete(tables.keys().next().value as number);
    tables.set(key, table);
    return table;
  };
}

/** The cheapest sequences of `moves`. */
export function cheapestPaths(
  routers: number,
  moves: readonly Move[],
  ties: Ties,
  states = 1,
  classes = 1,
): Paths {
  const graph = new Digraph(routers * states, moves);
  const distancesTo = lazyTables((target) =>
    graph.distances(
      Array.from({ length: states }, (_, state) => target * states + state),
      'from',
    ),
  );
  return {
    classes,
    states,
    hops(router, target, state, options) {
      const distance = distancesTo(target);
      const here = router * states + state;
      for (const { to, cost, port, vcClass } of graph.leaving[here]) {
        if (distance[to] === UNREACHED || distance[to] + cost !== distance[here]) continue;
        options.add(port, vcClass, to % states);
        if (ties === 'first_port') return;
      }
    },
  };
}

/** Each router searches outwards from itself, and keeps the first cheapest way that it finds to every other. */
export function firstFoundPaths(routers: number, moves: readonly Move[]): Paths {
  const graph = new Digraph(routers, moves);
  const portsAt = lazyTables((router) => {
    const ports = new Int32Array(routers).fill(UNREACHED);
    graph.distances(
      [router],
      'to',
      ({ from, to, port }) => (ports[to] = from === router ? port : ports[from]),
    );
    return ports;
  });
  return {
    classes: 1,
    states: 1,
    hops(router, target, _, options) {
      const port = portsAt(router)[target];
      if (port !== UNREACHED) options.add(port, 0, 0);
    },
  };
}
