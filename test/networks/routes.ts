// Walks every route that a relation allows, independently of the simulator and the analyses.
import assert from 'node:assert/strict';
import type { Model } from '../../simulator/model.ts';
import { RouteOptions } from '../../simulator/routing/routing.ts';
import { modelOf } from '../support/model.ts';

export interface Hop {
  link: number;
  port: string;
  vcClass: number;
  escape: boolean;
}

export interface Route {
  src: number;
  dst: number;
  chance: number;
  routers: number[];
  hops: Hop[];
}

export const network = (topology: string, routing: string) =>
  `topology ${topology}\nrouter { vcs = 8 }\nrouting ${routing}`;
export const build = (topology: string, routing: string) => modelOf(network(topology, routing));
export const ports = (route: Route) => route.hops.map((hop) => hop.port).join(' ');
export const withClasses = (route: Route) => route.hops.map((hop) => hop.port + hop.vcClass).join(' ');

/** Fails where a packet is left without a way, takes a missing link, loops, or leaves at the wrong node. */
export function routesBetween({ topology, routing }: Model, src: number, dst: number): Route[] {
  const routes: Route[] = [];
  const exit = topology.nodes[dst].ejects[0];
  const go = (inPort: number, state: number, route: Route) => {
    const router = route.routers.at(-1)!;
    const where = `${src} -> ${dst} by ${route.routers.join(' ')}`;
    assert.ok(route.hops.length <= 4 * topology.routers.length, `loops: ${where}`);
    const options = new RouteOptions();
    routing.route({ router, inPort, dst, state }, options);
    assert.ok(options.count > 0, `no route: ${where}`);
    const total = options.weight.reduce((a, b) => a + b);
    options.port.forEach((port, index) => {
      const chance = (route.chance * options.weight[index]) / total;
      if (router === exit.router && port === exit.port) return void routes.push({ ...route, chance });
      const link = linksOf(topology).get(`${router} ${port}`);
      assert.ok(link !== undefined, `no link at port ${port}: ${where}`);
      const { to, toPort } = topology.links[link];
      const name = topology.routers[router].ports[port];
      const hop = { link, port: name, vcClass: options.vcClass[index], escape: index === options.escape };
      go(toPort, options.state[index], {
        src,
        dst,
        chance,
        routers: [...route.routers, to],
        hops: [...route.hops, hop],
      });
    });
  };
  const { router, port } = topology.nodes[src].injects[0];
  const count = routing.starts?.count(src, dst) ?? 1;
  for (let index = 0; index < count; index++) {
    go(port, routing.starts?.state(src, dst, index) ?? 0, {
      src,
      dst,
      chance: 1 / count,
      routers: [router],
      hops: [],
    });
  }
  return routes;
}

const linkTables = new WeakMap<object, Map<string, number>>();

function linksOf(topology: Model['topology']) {
  if (!linkTables.has(topology)) {
    linkTables.set(
      topology,
      new Map(topology.links.map((link, id) => [`${link.from} ${link.fromPort}`, id])),
    );
  }
  return linkTables.get(topology)!;
}

/** Between all pairs of different nodes. */
export function allRoutes(model: Model): Route[] {
  const nodes = [...model.topology.nodes.keys()];
  return nodes.flatMap((src) => nodes.flatMap((dst) => (src === dst ? [] : routesBetween(model, src, dst))));
}

export function meanHops(routes: Route[]): number {
  const sum = (term: (route: Route) => number) => routes.reduce((total, route) => total + term(route), 0);
  return sum((route) => route.chance * route.hops.length) / sum((route) => route.chance);
}

/** Whether the channels of `routes` wait for each other in a circle. Hops that `counts` rejects are skipped. */
export function hasDependencyCycle(routes: Route[], counts = (hop: Hop): boolean => Boolean(hop)): boolean {
  const waitsFor = new Map<string, Set<string>>();
  for (const { hops } of routes) {
    const channels = hops.filter(counts).map((hop) => `${hop.link} ${hop.vcClass}`);
    channels
      .slice(1)
      .forEach((next, i) => waitsFor.set(channels[i], (waitsFor.get(channels[i]) ?? new Set()).add(next)));
  }
  const open = new Map<string, boolean>();
  const closesCycle = (channel: string): boolean => {
    if (open.has(channel)) return open.get(channel)!;
    open.set(channel, true);
    if ([...(waitsFor.get(channel) ?? [])].some(closesCycle)) return true;
    open.set(channel, false);
    return false;
  };
  return [...waitsFor.keys()].some(closesCycle);
}

/** The fewest links between every two routers, by Floyd and Warshall. */
export function distances({ topology: { routers, links } }: Model): number[][] {
  const distance = routers.map((_, a) => routers.map((_, b) => (a === b ? 0 : Infinity)));
  for (const { from, to } of links) distance[from][to] = 1;
  for (const [via, onward] of distance.entries()) {
    for (const row of distance) onward.forEach((rest, to) => (row[to] = Math.min(row[to], row[via] + rest)));
  }
  return distance;
}

export function assertNear(actual: number, expected: number, tolerance = 1e-9) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}
