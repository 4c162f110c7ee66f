// Looks up a topology's nodes, routers, ports and links by what users write. Each table is filled on first use.
import { append } from '../../../simulator/lists.ts';
import type { Topology } from '../../../simulator/topology/topology.ts';
import type { SiteKind } from './constant.ts';

interface Site {
  readonly name: string;
  readonly coordinates: readonly number[];
}

const SUBNET_SUFFIX = / in subnet \d+$/;

function group<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  items.forEach((item, id) => append(groups, keyOf(item), id));
  return groups;
}

/** The nodes or the routers. A name or coordinates stand for a router in every subnet. */
export class Sites {
  private byName?: Map<string, number[]>;
  private byCoordinates?: Map<string, number[]>;
  private plainNames?: string[];
  private box?: [number, number][];

  constructor(readonly all: readonly Site[]) {}

  private get names(): Map<string, number[]> {
    return (this.byName ??= group(this.all, (site) => site.name.replace(SUBNET_SUFFIX, '')));
  }

  /** The names that are neither ids nor coordinates. */
  words(): readonly string[] {
    return (this.plainNames ??= [...this.names.keys()].filter((name) => /^[^\d(]/.test(name)));
  }

  named(name: string): readonly number[] {
    return this.names.get(name) ?? [];
  }

  at(coordinates: readonly number[]): readonly number[] {
    this.byCoordinates ??= group(this.all, (site) => site.coordinates.join());
    return this.byCoordinates.get(coordinates.join()) ?? [];
  }

  /** The least and the greatest coordinate in each dimension. */
  get bounds(): readonly (readonly [number, number])[] {
    if (this.box) return this.box;
    const box: [number, number][] = [];
    for (const { coordinates } of this.all) {
      coordinates.forEach((value, axis) => {
        const bound = (box[axis] ??= [value, value]);
        bound[0] = Math.min(bound[0], value);
        bound[1] = Math.max(bound[1], value);
      });
    }
    return (this.box = box);
  }
}

class Directory {
  readonly sites: Readonly<Record<SiteKind, Sites>>;
  private portNames?: string[];
  private outgoing?: number[][];

  constructor(private readonly topology: Topology) {
    this.sites = { node: new Sites(topology.nodes), router: new Sites(topology.routers) };
  }

  get ports(): readonly string[] {
    return (this.portNames ??= [...new Set(this.topology.routers.flatMap((router) => router.ports))]);
  }

  linksFrom(router: number): readonly number[] {
    if (!this.outgoing) {
      const outgoing = this.topology.routers.map((): number[] => []);
      this.topology.links.forEach((link, id) => outgoing[link.from].push(id));
      this.outgoing = outgoing;
    }
    return this.outgoing[router];
  }
}

const directories = new WeakMap<Topology, Directory>();

export function directoryOf(topology: Topology): Directory {
  let directory = directories.get(topology);
  if (!directory) directories.set(topology, (directory = new Directory(topology)));
  return directory;
}
