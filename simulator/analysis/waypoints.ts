// Shares the traffic of one node out over its waypoints. To list those of each pair would take cubic time. But a
// waypoint's coordinates are drawn independently, so the traffic can be spread along one dimension after another.
import type { Legs, WaypointBox } from '../routing/routing.ts';
import type { Topology } from '../topology/topology.ts';
import type { Inflow } from './inflow.ts';

// A mark holds `By` bits, then whether the pair's nodes differ, then a node. The highest is the best example.
const BY_SHIFT = 17;
const DIFFERENT = 1 << 16;

/** By router of a subnet. */
class Shares {
  readonly packets: Float64Array;
  readonly flits: Float64Array;
  readonly mark: Int32Array;

  constructor(routers: number) {
    this.packets = new Float64Array(routers);
    this.flits = new Float64Array(routers);
    this.mark = new Int32Array(routers);
  }

  clear(): void {
    this.packets.fill(0);
    this.flits.fill(0);
    this.mark.fill(0);
  }
}

export class WaypointShares {
  /** The additions so far. */
  steps = 0;
  private shares: Shares;
  private spare: Shares;
  /** By node: its router in the first subnet. */
  private readonly entry: Int32Array;
  private readonly exit: Int32Array;
  private readonly subnets: number;

  /** `pairs` is as in `Offered`. */
  constructor(
    private readonly waypoints: Legs['waypoints'],
    private readonly pairs: Inflow,
    { nodes, routers, subnets }: Topology,
  ) {
    this.subnets = subnets;
    this.shares = new Shares(routers.length / subnets);
    this.spare = new Shares(routers.length / subnets);
    this.entry = Int32Array.from(nodes, ({ injects }) => injects[0].router);
    this.exit = Int32Array.from(nodes, ({ ejects }) => ejects[0].router);
  }

  /** Works out what `src` sends by way of each waypoint. */
  from(src: number, subnet: number): void {
    this.gather(src, src * this.subnets + subnet, this.entry.length * this.subnets, this.exit);
    this.spread(this.entry[src], true);
  }

  /** Works out what `dst` gets by way of each waypoint. */
  to(dst: number, subnet: number): void {
    this.gather(dst, dst * this.entry.length * this.subnets + subnet, this.subnets, this.entry);
    this.spread(this.exit[dst], false);
  }

  packets(waypoint: number): number {
    return this.shares.packets[waypoint];
  }

  flits(waypoint: number): number {
    return this.shares.flits[waypoint];
  }

  /** 0 where no pair has this waypoint. */
  by(waypoint: number): number {
    return this.shares.mark[waypoint] >> BY_SHIFT;
  }

  /** The other node of one such pair. */
  partner(waypoint: number): number {
    return this.shares.mark[waypoint] & (DIFFERENT - 1);
  }

  private gather(node: number, first: number, stride: number, routerOf: Int32Array): void {
    const { pairs, shares } = this;
    shares.clear();
    for (let other = 0, pair = first; other < routerOf.length; other++, pair += stride) {
      const router = routerOf[other];
      const mark = (pairs.by[pair] << BY_SHIFT) | (other === node ? 0 : DIFFERENT) | other;
      shares.packets[router] += pairs.packets[pair];
      shares.flits[router] += pairs.flits[pair];
      shares.mark[router] = Math.max(shares.mark[router], mark);
    }
  }

  private spread(router: number, isSource: boolean): void {
    const { waypoints } = this;
    if (!('span' in waypoints)) return this.pool(waypoints);
    for (let dimension = 0; dimension < waypoints.lattice.dimensions; dimension++) {
      this.spreadAlong(waypoints, dimension, waypoints.lattice.coordinate(router, dimension), isSource);
      [this.shares, this.spare] = [this.spare, this.shares];
    }
  }

  private pool(waypoints: readonly number[]): void {
    const { packets, flits, mark } = this.shares;
    let allPackets = 0;
    let allFlits = 0;
    let best = 0;
    for (let router = 0; router < mark.length; router++) {
      allPackets += packets[router];
      allFlits += flits[router];
      best = Math.max(best, mark[router]);
    }
    this.shares.clear();
    for (const waypoint of waypoints) {
      packets[waypoint] = allPackets / waypoints.length;
      flits[waypoint] = allFlits / waypoints.length;
      mark[waypoint] = best;
    }
  }

  /** Into `spare`. The node in hand has the coordinate `own`. */
  private spreadAlong(
    { lattice, span }: WaypointBox,
    dimension: number,
    own: number,
    isSource: boolean,
  ): void {
    const side = lattice.sides[dimension];
    this.spare.clear();
    for (let other = 0; other < side; other++) {
      const from = isSource ? own : other;
      const to = isSource ? other : own;
      const count = span.count(from, to, side);
      const first = span.at(from, to, side, 0);
      const step = count > 1 ? (span.at(from, to, side, 1) - first + side) % side : 0;
      this.spreadSlice(lattice.strides[dimension], side, other, first, step, count);
      this.steps += (count * lattice.count) / side;
    }
  }

  /** From every router with the coordinate `other`, to `count` coordinates of its row. */
  private spreadSlice(
    stride: number,
    side: number,
    other: number,
    first: number,
    step: number,
    count: number,
  ): void {
    const { shares, spare } = this;
    const { packets, flits, mark } = spare;
    for (let plane = 0; plane < mark.length; plane += stride * side) {
      for (let row = plane; row < plane + stride; row++) {
        const ownPackets = shares.packets[row + other * stride] / count;
        const ownFlits = shares.flits[row + other * stride] / count;
        const ownMark = shares.mark[row + other * stride];
        for (let index = 0, coordinate = first; index < count; index++) {
          const waypoint = row + coordinate * stride;
          packets[waypoint] += ownPackets;
          flits[waypoint] += ownFlits;
          if (ownMark > mark[waypoint]) mark[waypoint] = ownMark;
          coordinate += step;
          if (coordinate >= side) coordinate -= side;
        }
      }
    }
  }
}
