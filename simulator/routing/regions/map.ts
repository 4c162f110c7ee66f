// Which switches of a mesh stay in use, given its faults.
import type { Site } from '../../fault/breakage.ts';
import type { Grid } from '../../topology/grid.ts';
import type { Link, Topology } from '../../topology/topology.ts';

export const statuses = ['healthy', 'semi_faulty', 'faulty', 'deactivated', 'cut_off'] as const;
type Status = (typeof statuses)[number];

export class RegionMap {
  readonly grid: Grid;
  readonly status: Status[];
  readonly reason: (string | undefined)[] = [];
  /** The working links between available switches, and the highways. Each one's latency is its length in links. */
  readonly links: Link[] = [];
  /** The switches that a highway runs through, each with a bit for every port that one enters by. */
  readonly highway = new Map<number, number>();
  /** By router and port. */
  private readonly leaving: (Link | undefined)[][];
  private readonly dead = new Set<Link>();

  /** With `semiFaulty`, a switch that has lost a port stays in use, and highways cross regions. */
  constructor(topology: Topology, broken: readonly Site[], semiFaulty: boolean) {
    this.grid = topology.geometry as Grid;
    this.status = topology.routers.map(() => 'healthy');
    this.leaving = topology.routers.map(() => []);
    for (const link of topology.links) this.leaving[link.from][link.fromPort] = link;
    for (const site of broken) this.seed(site, semiFaulty);
    this.grow();
    this.keepLargest();
    for (const link of topology.links) if (this.available(link.from)) this.extend(link, semiFaulty);
  }

  available(router: number): boolean {
    return this.status[router] === 'healthy' || this.status[router] === 'semi_faulty';
  }

  crosses(router: number, inPort: number): boolean {
    return (((this.highway.get(router) ?? 0) >> inPort) & 1) !== 0;
  }

  deadPorts(router: number): number[] {
    return this.linksOf(router)
      .filter((link) => this.dead.has(link))
      .map((link) => link.fromPort);
  }

  private linksOf(router: number): Link[] {
    return this.leaving[router].filter((link) => link !== undefined);
  }

  private mark(router: number, status: Status, reason: string): void {
    if (this.status[router] === 'faulty' || (status === 'semi_faulty' && !this.available(router))) return;
    this.status[router] = status;
    this.reason[router] = reason;
  }

  private seed({ router, port }: Site, semiFaulty: boolean): void {
    const link = this.leaving[router][port];
    if (port < 0) return this.mark(router, 'faulty', 'the whole switch has failed');
    if (!link) return this.mark(router, 'deactivated', "its node's port has failed");
    for (const it of [link, this.leaving[link.to][link.toPort]]) if (it) this.dead.add(it);
    for (const end of [link.from, link.to])
      this.mark(end, semiFaulty ? 'semi_faulty' : 'deactivated', 'one of its links is dead');
  }

  private grow(): void {
    const pending = [...this.status.keys()];
    for (const router of pending) {
      const neighbours = this.linksOf(router).map((link) => link.to);
      if (!this.available(router) || neighbours.filter((it) => !this.available(it)).length < 2) continue;
      this.mark(router, 'deactivated', 'two or more of its neighbours are out of use');
      pending.push(...neighbours);
    }
  }

  private keepLargest(): void {
    const seen = new Set<number>();
    let largest = new Set<number>();
    for (const start of this.status.keys()) {
      if (seen.has(start) || !this.available(start)) continue;
      const group = new Set([start]);
      for (const router of group) {
        seen.add(router);
        for (const link of this.linksOf(router))
          if (!this.dead.has(link) && this.available(link.to)) group.add(link.to);
      }
      if (group.size > largest.size) largest = group;
    }
    for (const router of seen)
      if (!largest.has(router)) this.mark(router, 'cut_off', 'it is not joined to the largest group');
  }

  /** Follows a link straight on, through undamaged switches that are out of use, to one that is available. */
  private extend(first: Link, highways: boolean): void {
    const through: number[] = [];
    let link: Link | undefined = first;
    while (link && !this.dead.has(link) && !this.available(link.to)) {
      if (!highways || this.status[link.to] !== 'deactivated' || this.deadPorts(link.to).length > 0) return;
      through.push(link.to);
      link = this.leaving[link.to][this.grid.opposite(link.toPort)];
    }
    if (!link || this.dead.has(link)) return;
    for (const router of through)
      this.highway.set(router, (this.highway.get(router) ?? 0) | (1 << first.toPort));
    this.links.push({ ...first, to: link.to, toPort: link.toPort, latency: through.length + 1 });
  }
}
