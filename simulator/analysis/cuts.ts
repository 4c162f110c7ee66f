// Ways of dividing the nodes in two, and the links that join the two sides.
import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import type { Topology } from '../topology/topology.ts';
import { Pace, type Work } from './work.ts';

/** Along one dimension of the nodes' numbering, at most so many cuts are tried. */
const CUTS_PER_DIMENSION = 32;
/** Up to so many routers with nodes, every way of halving them is tried. */
const EXHAUSTIVE = 12;

/** The nodes in a row, as the rank of each. A cut puts the ranks below some number on one side. */
export interface Axis {
  readonly rank: Int32Array;
  readonly ranks: number;
}

/** One for each dimension. Nodes that share a router share a rank, since no link parts them. */
export function axesOf({ nodes, nodeSides }: Topology): Axis[] {
  return nodeSides.map((side, dimension) => {
    const stride = nodeSides.slice(0, dimension).reduce((a, b) => a * b, 1);
    const ranks = Math.min(side, CUTS_PER_DIMENSION);
    const byRouter = new Map<number, number>();
    const rank = Int32Array.from(nodes, ({ injects: [{ router }] }, node) => {
      const mine = byRouter.get(router) ?? Math.floor(((Math.floor(node / stride) % side) * ranks) / side);
      byRouter.set(router, mine);
      return mine;
    });
    return { rank, ranks };
  });
}

/** One way, between two halves of the nodes. */
export interface Bisection {
  readonly links: number;
  /** In flits per cycle. */
  readonly capacity: number;
}

/** The one with the fewest links among the halvings tried. Nothing for one router. */
export function* bisection(model: Model): Work<Bisection | undefined> {
  const { topology } = model;
  const wiring = wiringOf(model);
  const cutter = new Cutter(topology);
  let narrowest: Bisection | undefined;
  for (const half of halvings(topology)) {
    const cut = yield* cutter.between((node) => half.has(topology.nodes[node].injects[0].router));
    if (!cut || cut.length > (narrowest?.links ?? Infinity)) continue;
    const capacity = cut.reduce((sum, link) => sum + wiring.capacity(wiring.linkChannel[link]), 0);
    if (!narrowest || cut.length < narrowest.links || capacity < narrowest.capacity)
      narrowest = { links: cut.length, capacity };
  }
  return narrowest;
}

/** Sets of routers. */
function halvings(topology: Topology): Set<number>[] {
  const { nodes } = topology;
  const routerOf = (node: number): number => nodes[node].injects[0].router;
  const firstNodes = [...new Map([...nodes.keys()].map((node) => [routerOf(node), node])).values()];
  const half = firstNodes.length >> 1;
  if (half === 0) return [];
  if (firstNodes.length <= EXHAUSTIVE) {
    return Array.from({ length: 1 << firstNodes.length }, (_, mask) =>
      firstNodes.filter((_, bit) => (mask >> bit) & 1),
    )
      .filter((chosen) => chosen.length === half)
      .map((chosen) => new Set(chosen.map(routerOf)));
  }
  return axesOf(topology).map(
    ({ rank }) =>
      new Set(
        firstNodes
          .toSorted((a, b) => rank[a] - rank[b])
          .slice(0, half)
          .map(routerOf),
      ),
  );
}

// The side of a router that has nodes.
const FROM = 1;
const TO = 2;

/** Finds minimum cuts, by augmenting paths through the routers that have no node. */
export class Cutter {
  /** By router: its links, in and out. */
  private readonly touching: number[][];
  private readonly pace = new Pace();

  constructor(private readonly topology: Topology) {
    this.touching = topology.routers.map(() => []);
    topology.links.forEach(({ from, to }, link) => {
      this.touching[from].push(link);
      this.touching[to].push(link);
    });
  }

  /** The fewest links that every path from the nodes `inside` to the others crosses. Nothing if one needs no link. */
  *between(inside: (node: number) => boolean): Work<number[] | undefined> {
    const side = this.sidesOf(inside);
    if (!side) return undefined;
    const { links } = this.topology;
    const full = new Uint8Array(links.length);
    const direct = this.linksBetween(side, FROM, TO);
    for (const link of direct) full[link] = 1;
    for (;;) {
      if (this.pace.due(links.length >> 1)) yield;
      // Where every router has a node, no path passes through another.
      if (!side.includes(0)) return direct;
      const reached = this.augment(side, full);
      if (reached) return this.linksBetween(reached, 1, 0);
    }
  }

  private sidesOf(inside: (node: number) => boolean): Uint8Array | undefined {
    const { routers, nodes } = this.topology;
    const side = new Uint8Array(routers.length);
    for (let node = 0; node < nodes.length; node++) {
      const mine = inside(node) ? FROM : TO;
      const ends = mine === FROM ? nodes[node].injects : nodes[node].ejects;
      for (let subnet = 0; subnet < ends.length; subnet++) {
        const { router } = ends[subnet];
        if (side[router] !== 0 && side[router] !== mine) return undefined;
        side[router] = mine;
      }
    }
    return side;
  }

  private linksBetween(label: Uint8Array, from: number, to: number): number[] {
    const { links } = this.topology;
    const found: number[] = [];
    for (let link = 0; link < links.length; link++) {
      if (label[links[link].from] === from && label[links[link].to] === to) found.push(link);
    }
    return found;
  }

  /** Adds paths that share no router. Where there is none, it returns the routers that can still be reached. */
  private augment(side: Uint8Array, full: Uint8Array): Uint8Array | undefined {
    const { links } = this.topology;
    const reached = side.map((it) => Number(it === FROM));
    const tried = new Int32Array(side.length);
    let found = false;
    side.forEach((it, source) => {
      if (it !== FROM) return;
      const stack = [source];
      while (stack.length > 0) {
        const router = stack[stack.length - 1];
        if (tried[router] === this.touching[router].length) {
          stack.pop();
          continue;
        }
        const link = this.touching[router][tried[router]++];
        const { from, to } = links[link];
        // A full link can be taken backwards, which moves its flow elsewhere.
        const [near, far] = full[link] ? [to, from] : [from, to];
        if (near !== router || reached[far]) continue;
        if (side[far] === TO) {
          for (const step of stack) full[this.touching[step][tried[step] - 1]] ^= 1;
          stack.length = 1;
          found = true;
        } else {
          reached[far] = 1;
          stack.push(far);
        }
      }
    });
    return found ? undefined : reached;
  }
}
