import { limits } from '../limits.ts';
import { type Problem, refuse } from '../parts/part.ts';
import { figure } from '../summary.ts';
import type { Attachment, Extent, Link, NodeSite, Position, RouterSite, Topology } from './topology.ts';

/** Collects routers, nodes and links. Ids follow the order in which they are added. */
export class TopologyBuilder {
  private readonly routers: RouterSite[] = [];
  private readonly nodes: NodeSite[] = [];
  private readonly links: Link[] = [];

  router(coordinates: readonly number[], ports: readonly string[], position?: Position, name?: string): void {
    this.routers.push({
      name: name ?? siteName(this.routers.length, coordinates),
      coordinates,
      ports,
      position,
    });
  }

  node(coordinates: readonly number[], inject: Attachment, eject = inject, name?: string): void {
    const injects = [inject];
    this.nodes.push({
      name: name ?? siteName(this.nodes.length, coordinates),
      coordinates,
      injects,
      ejects: eject === inject ? injects : [eject],
    });
  }

  link(from: number, fromPort: number, to: number, toPort: number, latency = 1): void {
    this.links.push({ from, fromPort, to, toPort, latency });
  }

  twoWay(from: number, fromPort: number, to: number, toPort: number): void {
    this.link(from, fromPort, to, toPort);
    this.link(to, toPort, from, fromPort);
  }

  finish(nodeSides: readonly number[] = [this.nodes.length], geometry?: object): Topology {
    return { routers: this.routers, nodes: this.nodes, links: this.links, nodeSides, subnets: 1, geometry };
  }
}

function siteName(id: number, coordinates: readonly number[]): string {
  return coordinates.length > 1 ? `(${coordinates.join(',')})` : String(id);
}

/** `down0`, `down1`, ... */
export function numbered(stem: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${stem}${index}`);
}

/** The names of the ports that lead to a router's nodes. */
export function localPorts(count: number): string[] {
  return count === 1 ? ['local'] : numbered('local', count);
}

/** The rank of `other` among all but `self`, as the ports of a fully connected group count. */
export function rankWithout(self: number, other: number): number {
  return other > self ? other - 1 : other;
}

export function product(factors: readonly number[]): number {
  return factors.reduce((a, b) => a * b, 1);
}

/** Refuses a network past the limits. */
export function checkExtent({ setting, ...extent }: Partial<Extent>): Problem[] {
  const measures = [
    [extent.routers, limits.routers, 'routers'],
    [extent.nodes, limits.nodes, 'nodes'],
    [extent.ports, limits.portsPerRouter, 'ports on one router'],
    [extent.links, limits.links, 'links'],
  ] as const;
  const excess = measures.find(([count = 0, limit]) => !(count <= limit));
  if (!excess) return [];
  const [count = 0, limit, what] = excess;
  const amount = Number.isSafeInteger(count) ? figure(count) : 'far too many';
  const message = `This network has ${amount} ${what}; the limit is ${figure(limit)}.`;
  return [refuse('too-large', `${message} Make it smaller.`, setting)];
}
