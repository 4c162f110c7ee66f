// Follows the routing relation for every pair of nodes, once, and gathers what the analyses need: faults,
// dependencies, and the traffic on each channel.
//
// A route in two legs would have a position for each destination, waypoint and router. So second legs are
// followed for each destination, and first legs afterwards for each waypoint.
import { type Wiring, wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { ANY_VC, type RouteStarts } from '../routing/routing.ts';
import { By, Dependencies, usage } from './dependencies.ts';
import { EscapeGraph } from './escape.ts';
import { type Fault, Faults } from './faults.ts';
import type { Offered } from './offered.ts';
import { OUT, RouteGraph } from './route-graph.ts';
import { Pace, type Work } from './work.ts';

/** Past these, a network is too large to analyse. Positions and starts are totals over all destinations. */
export const analysisLimits = {
  nodes: 2048,
  positions: 20e6,
  positionsPerDestination: 1 << 17,
  starts: 40e6,
  dependencyBytes: 1 << 27,
} as const;

export interface Survey {
  readonly faults: readonly Fault[];
  readonly dependencies: Dependencies;
  /** Present where the routing has an escape everywhere. */
  readonly escape: EscapeGraph | undefined;
  /** Missing where some of the traffic does not arrive. */
  readonly flows: Flows | undefined;
}

/** Per cycle, by channel or by inlet. Where congestion sways the routing, they hold for an empty network. */
export interface Flows {
  readonly packets: Float64Array;
  readonly flits: Float64Array;
}

/** What enters by each *inlet*: an injection channel, counted from the first. */
interface Inflow extends Flows {
  /** `By` bits; 0 for nothing. */
  readonly by: Uint8Array;
}

interface FirstLeg extends Inflow {
  /** One of its packets' destinations. */
  dst: number;
}

const ONE_START: RouteStarts = { count: () => 1, state: () => 0 };

/** Nothing where the network is too large. */
export function* survey(model: Model, offered: Offered): Work<Survey | undefined> {
  const wiring = wiringOf(model);
  if (Dependencies.size(wiring, model.routing.classes.minimum) > analysisLimits.dependencyBytes)
    return undefined;
  return yield* new Surveyor(model, wiring, offered).run();
}

/** The state in which a packet that drew `state` leaves its first router, where no credit is in use. */
export function stateWhenIdle(
  { routing, topology }: Model,
  src: number,
  subnet: number,
  dst: number,
  state: number,
): number {
  const { router, port } = topology.nodes[src].injects[subnet];
  return routing.starts?.revise?.({ router, inPort: port, dst, state }, src, () => 0) ?? state;
}

class Surveyor {
  private readonly routes: RouteGraph;
  private readonly faults: Faults;
  private readonly dependencies: Dependencies;
  private readonly escape: EscapeGraph | undefined;
  private readonly flows: Flows;
  private readonly starts: RouteStarts;
  private readonly subnets: number;
  private readonly inlets: number;
  private readonly routersPerSubnet: number;
  private readonly pace = new Pace();
  private lost = false;
  /** Of starts, so far. */
  private drawn = 0;

  /** Towards the destination in hand. */
  private readonly inflow: Inflow;
  /** By their initial state. */
  private readonly firstLegs = new Map<number, FirstLeg>();
  /** Where all pairs have the same waypoints: their states, and what takes each. */
  private readonly shared: { readonly states: readonly number[]; readonly leg: FirstLeg } | undefined;

  // By position.
  private readonly packetsAt: Float64Array;
  private readonly flitsAt: Float64Array;
  /** `By` bits of the second legs that start there. */
  private readonly resumes: Uint8Array;
  /** Inlet, position and `By` bits of each way in. */
  private readonly entries: number[] = [];
  private entryEnd = 0;

  constructor(
    private readonly model: Model,
    private readonly wiring: Wiring,
    private readonly offered: Offered,
  ) {
    const { routing, topology } = model;
    this.subnets = topology.subnets;
    this.inlets = topology.nodes.length * this.subnets;
    this.routersPerSubnet = topology.routers.length / this.subnets;
    this.starts = routing.starts ?? ONE_START;
    this.routes = new RouteGraph(routing, wiring, this.routersPerSubnet);
    this.faults = new Faults((node, router) =>
      topology.nodes[node].injects.some((it) => it.router === router),
    );
    this.dependencies = new Dependencies(wiring, routing.classes.minimum);
    this.escape = routing.adaptive ? new EscapeGraph(wiring, routing.classes.minimum) : undefined;
    this.flows = { packets: new Float64Array(wiring.channels), flits: new Float64Array(wiring.channels) };
    this.inflow = this.emptyLeg();
    this.packetsAt = new Float64Array(analysisLimits.positionsPerDestination);
    this.flitsAt = new Float64Array(analysisLimits.positionsPerDestination);
    this.resumes = new Uint8Array(analysisLimits.positionsPerDestination);
    const states = Array.from({ length: this.starts.shared ? this.starts.count(0, 0) : 0 }, (_, index) =>
      this.starts.state(0, 0, index),
    );
    if (states.length > 0 && states.every((state) => this.waypointOf(state) >= 0)) {
      this.shared = { states, leg: this.emptyLeg() };
    }
  }

  *run(): Work<Survey | undefined> {
    const { routes, inflow, subnets, inlets, offered } = this;
    const nodes = inlets / subnets;
    for (let dst = 0; dst < nodes; dst++) {
      offered.towards(dst, inflow.packets, inflow.flits);
      for (let inlet = 0; inlet < inlets; inlet++)
        inflow.by[inlet] = usage(offered.connects(this.nodeOf(inlet), dst));
      routes.reset(dst);
      if (!(yield* this.follow((by) => this.depart(dst, by)))) return undefined;
      // Destinations cost about alike, so one that is over its share ends the attempt at once.
      if (this.drawn > (analysisLimits.starts * (dst + 1)) / nodes) return undefined;
    }
    const legs = [...this.firstLegs];
    if (this.shared) for (const state of this.shared.states) legs.push([state, this.shared.leg]);
    for (const [state, leg] of legs) {
      routes.reset(leg.dst, this.waypointOf(state));
      if (!(yield* this.follow((by) => this.departOnLeg(state, leg, by)))) return undefined;
    }
    const { faults, dependencies, escape, flows, lost } = this;
    const escapes = escape?.everywhere && escape.escapeClasses.size > 0;
    return {
      faults: faults.all,
      dependencies,
      escape: escapes ? escape : undefined,
      flows: lost ? undefined : flows,
    };
  }

  /** Follows the packets that `depart` lets in: first those of the file's traffic, then all others. */
  private *follow(depart: (by: number) => void): Work<boolean> {
    const { routes } = this;
    const limit = Math.min(
      analysisLimits.positionsPerDestination,
      (analysisLimits.positions * this.subnets) / this.inlets,
    );
    const drawn = this.drawn;
    depart(usage(true));
    if (!routes.explore(limit)) return false;
    routes.used = routes.count;
    depart(usage(false));
    if (!routes.explore(limit)) return false;
    this.addDependencies();
    this.faults.addDeadEnds(routes);
    const sorted = routes.sort();
    if (sorted < routes.count) yield* this.faults.addLoop(routes);
    this.propagate(sorted);
    if (this.pace.due(2 * routes.count + this.inlets + ((this.drawn - drawn) >> 1))) yield;
    return true;
  }

  private depart(dst: number, by: number): void {
    const { starts, inflow, shared } = this;
    if (shared) this.departToAllWaypoints(dst, by, shared.states, shared.leg);
    for (let inlet = 0; inlet < this.inlets; inlet++) {
      if (inflow.by[inlet] !== by) continue;
      const src = this.nodeOf(inlet);
      const count = shared ? 0 : starts.count(src, dst);
      const share = starts.revise ? 0 : 1 / count;
      this.drawn += count;
      for (let index = 0; index < count; index++) this.start(inlet, starts.state(src, dst, index), share);
      if (starts.revise && inflow.packets[inlet] > 0) {
        this.start(
          inlet,
          stateWhenIdle(this.model, src, inlet % this.subnets, dst, starts.state(src, dst, 0)),
          1,
        );
      }
    }
  }

  /** Lets in a share of an inlet's packets. */
  private start(inlet: number, state: number, share: number): void {
    const { inflow } = this;
    const packets = share * inflow.packets[inlet];
    const flits = share * inflow.flits[inlet];
    const waypoint = this.waypointOf(state);
    if (waypoint < 0) return this.enter(inlet, state, inflow.by[inlet], packets, flits);
    let leg = this.firstLegs.get(state);
    if (!leg) this.firstLegs.set(state, (leg = this.emptyLeg()));
    this.board(leg, inlet, share);
    this.resume(inlet, waypoint, inflow.by[inlet], packets, flits);
  }

  /** The same as starting each inlet in each state, without the cost of their product. */
  private departToAllWaypoints(dst: number, by: number, states: readonly number[], leg: FirstLeg): void {
    const { inflow, subnets } = this;
    const share = this.starts.revise ? 0 : 1 / states.length;
    for (let subnet = 0; subnet < subnets; subnet++) {
      let [packets, flits, last] = [0, 0, -1];
      for (let inlet = subnet; inlet < this.inlets; inlet += subnets) {
        if (inflow.by[inlet] !== by) continue;
        this.board(leg, inlet, share);
        packets += share * inflow.packets[inlet];
        flits += share * inflow.flits[inlet];
        if (last < 0 || this.nodeOf(inlet) !== dst) last = inlet;
      }
      if (last >= 0)
        for (const state of states) this.resume(last, this.waypointOf(state), by, packets, flits);
    }
  }

  private board(leg: FirstLeg, inlet: number, share: number): void {
    leg.dst = this.routes.dst;
    leg.by[inlet] |= this.inflow.by[inlet];
    leg.packets[inlet] += share * this.inflow.packets[inlet];
    leg.flits[inlet] += share * this.inflow.flits[inlet];
  }

  private departOnLeg(state: number, leg: FirstLeg, by: number): void {
    for (let inlet = 0; inlet < this.inlets; inlet++) {
      if (leg.by[inlet] === by) this.enter(inlet, state, by, leg.packets[inlet], leg.flits[inlet]);
    }
  }

  private enter(inlet: number, state: number, by: number, packets: number, flits: number): void {
    const channel = this.wiring.firstInjection + inlet;
    const position = this.routes.behind(channel, state, this.nodeOf(inlet));
    this.packetsAt[position] += packets;
    this.flitsAt[position] += flits;
    this.flows.packets[channel] += packets;
    this.flows.flits[channel] += flits;
    this.entries[this.entryEnd++] = channel;
    this.entries[this.entryEnd++] = position;
    this.entries[this.entryEnd++] = by;
  }

  private resume(inlet: number, waypoint: number, by: number, packets: number, flits: number): void {
    const router = (inlet % this.subnets) * this.routersPerSubnet + waypoint;
    const position = this.routes.at(router, 0, 0, this.nodeOf(inlet));
    this.packetsAt[position] += packets;
    this.flitsAt[position] += flits;
    this.resumes[position] |= by;
  }

  private addDependencies(): void {
    const { routes, dependencies, entries, resumes } = this;
    for (let at = 0; at < this.entryEnd; at += 3)
      dependencies.add(entries[at], ANY_VC, routes, entries[at + 1], entries[at + 2]);
    this.entryEnd = 0;
    for (let position = 0; position < routes.count; position++) {
      if (resumes[position] & By.SomePair) dependencies.addOnward(routes, position, resumes[position]);
    }
    resumes.fill(0, 0, routes.count);
    dependencies.addRoutes(routes);
    this.escape?.addRoutes(routes);
  }

  /** Carries the traffic along the first `sorted` positions of the order. */
  private propagate(sorted: number): void {
    const { routes, packetsAt, flitsAt, flows } = this;
    const { order, firstHop, channel, next, chance } = routes;
    const passed = (): boolean => routes.deadEnds.some(({ position }) => packetsAt[position] > 0);
    for (let at = 0; at < sorted; at++) {
      const position = order[at];
      if (packetsAt[position] === 0) continue;
      for (let hop = firstHop[position]; hop < firstHop[position + 1]; hop++) {
        const packets = chance[hop] * packetsAt[position];
        const flits = chance[hop] * flitsAt[position];
        flows.packets[channel[hop]] += packets;
        flows.flits[channel[hop]] += flits;
        if (next[hop] === OUT) continue;
        packetsAt[next[hop]] += packets;
        flitsAt[next[hop]] += flits;
      }
    }
    this.lost ||= passed();
    if (sorted < routes.count) {
      for (let at = 0; at < sorted; at++) packetsAt[order[at]] = 0;
      this.lost ||= packetsAt.subarray(0, routes.count).some((packets) => packets > 0);
    }
    packetsAt.fill(0, 0, routes.count);
    flitsAt.fill(0, 0, routes.count);
  }

  /** -1 where the two legs cannot be followed apart. */
  private waypointOf(state: number): number {
    const { routing } = this.model;
    return routing.waypoint && !routing.adaptive && !routing.readsInPort ? routing.waypoint(state) : -1;
  }

  private nodeOf(inlet: number): number {
    return Math.floor(inlet / this.subnets);
  }

  private emptyLeg(): FirstLeg {
    const { inlets } = this;
    return {
      dst: 0,
      by: new Uint8Array(inlets),
      packets: new Float64Array(inlets),
      flits: new Float64Array(inlets),
    };
  }
}
