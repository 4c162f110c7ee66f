// The routing relation, which drives both the simulation and the static analyses. It is pure: whatever is
// random or depends on congestion is chosen by the router, among the options that the relation gives.
import type { Site } from '../fault/breakage.ts';
import type { RouterHandle } from '../inspect/router-shape.ts';
import type { FieldInfo, Fields, Value } from '../inspect/values.ts';
import type { InstrumentPart } from '../kernel/instrument.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Block, Part, Problem } from '../parts/part.ts';
import type { Settings } from '../parts/settings.ts';
import type { Lattice } from '../topology/lattice.ts';
import type { Topology } from '../topology/topology.ts';

/** The VC class that allows all of a packet's VCs. */
export const ANY_VC = -1;

/** Where a packet is. What a relation needs to know of the source or the path goes into `state`. */
export interface RouteQuery {
  router: number;
  inPort: number;
  dst: number;
  /** A 32-bit integer that the packet carries, and that only the relation understands. */
  state: number;
}

/** The hops allowed next. One object is reused for every query. */
export class RouteOptions {
  count = 0;
  readonly port: number[] = [];
  readonly vcClass: number[] = [];
  /** The packet's state at the next router. */
  readonly state: number[] = [];
  /** Relative chance, where the choice is random. */
  readonly weight: number[] = [];
  /** The index of the escape option, or -1. A head asks for it too, at lower priority, whatever it selected. */
  escape = -1;

  clear(): void {
    this.count = 0;
    this.escape = -1;
  }

  add(port: number, vcClass: number, state: number, weight = 1): void {
    const index = this.count++;
    this.port[index] = port;
    this.vcClass[index] = vcClass;
    this.state[index] = state;
    this.weight[index] = weight;
  }

  /** Call it last. */
  addEscape(port: number, vcClass: number, state: number): void {
    this.escape = this.count;
    this.add(port, vcClass, state);
  }
}

/** Splits the `vcs` VCs that a packet may use on a channel into classes. Offsets count from its first VC. */
export interface VcClasses {
  /** The fewest VCs that give every class one. */
  readonly minimum: number;
  first(vcClass: number, vcs: number): number;
  last(vcClass: number, vcs: number): number;
  /** Whether a VC of this class is given to a new packet only when its buffer is empty. */
  exclusive?(vcClass: number): boolean;
}

/** Both ends are included. */
export interface VcRange {
  readonly firstVc: number;
  readonly lastVc: number;
}

/** The VCs of a class, for a packet that is `allowed` a range, on a channel that has `vcs`. */
export function vcsOfClass(classes: VcClasses, vcClass: number, allowed: VcRange, vcs: number): VcRange {
  const first = Math.min(allowed.firstVc, vcs - 1);
  const count = Math.min(allowed.lastVc, vcs - 1) - first + 1;
  const any = vcClass === ANY_VC;
  // With one return, the compiler need not allocate the range.
  return {
    firstVc: first + (any ? 0 : classes.first(vcClass, count)),
    lastVc: first + (any ? count - 1 : classes.last(vcClass, count)),
  };
}

/** `classes` disjoint ranges, as equal as can be. Routers that never wait may have fewer VCs, which are then shared. */
export function equalClasses(classes: number): VcClasses {
  return {
    minimum: classes,
    first: (vcClass, vcs) => Math.floor((vcClass * vcs) / classes),
    last: (vcClass, vcs) => (vcs < classes ? vcs : Math.floor(((vcClass + 1) * vcs) / classes)) - 1,
  };
}

export interface Routing {
  /** Whether the router selects among options by its `selection`. Otherwise it draws one by weight. */
  readonly adaptive: boolean;
  readonly classes: VcClasses;
  /** Adds the options to an empty `options`; none means that there is no route. Ejection is one of them. */
  route(query: Readonly<RouteQuery>, options: RouteOptions): void;
  /** The nodes that it does not serve. Traffic patterns leave them out. */
  readonly absent?: ReadonlySet<number>;
  /** For relations whose packets do not all start in state 0. */
  readonly starts?: RouteStarts;
  /** Set where the options may depend on `inPort`. */
  readonly readsInPort?: boolean;
  /** Where every route has two legs. It restates `starts`, so that the analyses can follow the legs apart. */
  readonly legs?: Legs;
  /** Values for its part's `packetFields`. `state` is missing outside the network. */
  readonly describe?: (
    src: number,
    dst: number,
    state: number | undefined,
  ) => Readonly<Record<string, Value>>;
  /** Where the relation comes with its own rule for picking an option. It replaces `selection`. */
  readonly selector?: (simulation: Simulation) => Selector;
  /** Where that rule can be put in a ROM. A relation with one option for each destination needs none. */
  readonly table?: RouteTable;
  /** Where the input that a packet enters decides its VC class. */
  readonly inputClasses?: InputClasses;
}

export interface Selector {
  /** Runs before any router moves in a cycle. */
  observe?(): void;
  /** An index into `options`, which holds two or more, for the packet in row `packet`. */
  choose(query: Readonly<RouteQuery>, options: RouteOptions, packet: number): number;
}

/** A choice split into a stored word, addressed by destination and congestion, and the logic that reads it. */
export interface RouteTable {
  readonly statusBits: number;
  word(router: number, dst: number, status: number): number;
  status(simulation: Simulation, router: number): number;
  /** The port that a word gives the packet in row `packet` now. */
  output(simulation: Simulation, query: Readonly<RouteQuery>, word: number, packet: number): number;
}

export interface InputClasses {
  /** The class that a packet is injected in. */
  entry(src: number, dst: number): number;
  /** How many classes, from class 0 on, can reach an input. */
  count(router: number, port: number): number;
}

/**
 * A packet heads for its waypoint whatever its destination, and from there goes on as in state 0. Waypoints are
 * routers, counted within a subnet.
 */
export interface Legs {
  /** They are equally likely: the same routers for every pair, or a box that depends on it. */
  readonly waypoints: readonly number[] | WaypointBox;
  /** What a packet does, if anything, at its destination's router on the first leg: it leaves, or takes any VC. */
  readonly earlyArrival?: 'eject' | 'pass_any_vc';
  /** The initial state of a packet with this waypoint. */
  stateVia(waypoint: number): number;
}

/** Every combination of the coordinates that `span` allows. */
export interface WaypointBox {
  readonly lattice: Lattice;
  readonly span: Span;
}

/** The coordinates that a waypoint may have in one dimension, given those of the ends. They are evenly spaced round it. */
export interface Span {
  count(from: number, to: number, side: number): number;
  at(from: number, to: number, side: number, index: number): number;
}

export interface RouteStarts {
  /** How many equally likely initial states a packet has. */
  count(src: number, dst: number): number;
  state(src: number, dst: number, index: number): number;
  /**
   * At the first router, may replace the drawn `query.state` with another of the pair's initial states.
   * `load` gives the credits in use at one of this router's outputs.
   */
  revise?(query: Readonly<RouteQuery>, src: number, load: (port: number) => number): number;
}

export interface RoutingPart<S extends Settings = Settings> extends Part<S> {
  readonly keyword: 'routing';
  /** Added to the fields of every packet. */
  readonly packetFields?: Readonly<Record<string, FieldInfo>>;
  /** Added to the fields of every router, input VC and output. */
  readonly fields?: Partial<Record<'router' | 'inputVc' | 'output', Fields<RouterHandle>>>;
  /** Runs before `build`: whether the relation is defined on this topology, of one subnet. */
  validate(block: Block<S>, topology: Topology): readonly Problem[];
  /**
   * `latencies` holds each link's latency after the `link` blocks, and `broken` what has failed for good from cycle 0.
   * Must be cheap: tables fill on demand.
   */
  build(block: Block<S>, topology: Topology, latencies: readonly number[], broken: readonly Site[]): Routing;
  /** Joins the model's instruments, to give the routing events and metrics of its own. */
  readonly observer?: InstrumentPart;
}

export type RoutingBlock = Block<Settings, RoutingPart>;

/** A family of topologies. */
export interface Domain {
  /** Completes "It needs ...". */
  readonly description: string;
  includes(topology: Topology): boolean;
}

/** A routing as its own file describes it. The registry adds the checks that all share. */
export interface RoutingDefinition<S extends Settings = Settings> extends Omit<
  RoutingPart<S>,
  'keyword' | 'validate'
> {
  /** Missing where it works on any topology. */
  readonly domain?: Domain;
  /** What else the block asks of a topology of its domain. */
  validate?(block: Block<S>, topology: Topology): readonly Problem[];
}

export function defineRouting<S extends Settings>(definition: RoutingDefinition<S>): RoutingDefinition<S> {
  return definition;
}
