import type { Block, Part, Problem } from '../parts/part.ts';
import type { Settings } from '../parts/settings.ts';

/** In router pitches, with y growing southwards. */
export type Position = readonly [x: number, y: number];

export interface RouterSite {
  /** As the user would write it: "(1,0)", "3", "hub". */
  readonly name: string;
  /** Empty where the topology has none. */
  readonly coordinates: readonly number[];
  /** Port names. A port is an input and an output; either may be unconnected. Arbiters go in this order. */
  readonly ports: readonly string[];
  /** Missing where the drawing needs a force layout. */
  readonly position?: Position;
}

export interface Attachment {
  readonly router: number;
  readonly port: number;
}

export interface NodeSite {
  readonly name: string;
  readonly coordinates: readonly number[];
  /** One for each subnet. They are the same port, except where the network runs one way, as in a butterfly. */
  readonly injects: readonly Attachment[];
  readonly ejects: readonly Attachment[];
}

/** One way, from a router's output to another's input. */
export interface Link {
  readonly from: number;
  readonly fromPort: number;
  readonly to: number;
  readonly toPort: number;
  /** In cycles, unless a `link` block says otherwise. */
  readonly latency: number;
}

export interface Topology {
  readonly routers: readonly RouterSite[];
  readonly nodes: readonly NodeSite[];
  readonly links: readonly Link[];
  /** The sides of the grid that node ids count through, first dimension fastest; one side if there is none. */
  readonly nodeSides: readonly number[];
  /** Router `r` of subnet `s` has the id `s * routers.length / subnets + r`. */
  readonly subnets: number;
  /** The structure that routing relations rely on, recognised by its class. */
  readonly geometry?: object;
}

/** What one subnet would come to, worked out without building it. */
export interface Extent {
  readonly routers: number;
  readonly nodes: number;
  /** Of the largest router. */
  readonly ports: number;
  readonly links: number;
  /** The one to blame where that is too much. */
  readonly setting: string;
}

export interface TopologyPart<S extends Settings = Settings> extends Part<S> {
  readonly keyword: 'topology';
  /** Asked first, and of any settings, so that an oversized network is refused without being allocated. */
  extent(block: Block<S>): Extent;
  /** Refuses settings that `build` could make nothing of. */
  validate?(block: Block<S>): readonly Problem[];
  /** One subnet. */
  build(block: Block<S>): Topology;
  /** The variant of a deadlock-free routing. */
  defaultRouting(block: Block<S>): string;
}

export type TopologyBlock = Block<Settings, TopologyPart>;

export function defineTopology<S extends Settings>(part: Omit<TopologyPart<S>, 'keyword'>): TopologyPart<S> {
  return { keyword: 'topology', ...part };
}

export function linkName({ routers, links }: Topology, link: number): string {
  return `${routers[links[link].from].name} -> ${routers[links[link].to].name}`;
}
