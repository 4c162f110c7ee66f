// Follows the routing relation for every pair of nodes, once, and gathers what the analyses need: faults,
// dependencies, and the traffic on each channel.
import { type Wiring, wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { ANY_VC, type RouteStarts } from '../routing/routing.ts';
import { Dependencies, usage } from './dependencies.ts';
import { EscapeGraph } from './escape.ts';
import { type Fault, Faults } from './faults.ts';
import { FirstLegs, Inflow } from './first-legs.ts';
import type { Offered } from './offered.ts';
import { OUT, RouteGraph } from './route-graph.ts';
import { Pace, type Work } from './work.ts';

/** Past these, a network is too large to analyse. Positions and starts are totals over all destinations. */
export const analysisLimits = {
  nodes: 2048,
  positions: 20e6,
  positionsPerDestination: 1 << 17,
  starts: 100e6,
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

/** Per cycle, by channel. Where congestion sways the routing, they hold for an empty network. */
export interface Flows {
  readonly packets: Float64Array;
  readonly flits: Float64Array;
}

/** Listing a waypoint takes about this share of the time that drawing a start does. */
const WAYPOINT_COST = 1 / 8;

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

/** An *inlet* is an injection channel, counted from the first. */
class Surveyor {
  private readonly routes: RouteGraph;
  private readonly faults: Faults;
  private readonly dependencies: Dependencies;
  private readonly escape: EscapeGraph | undefined;
  private readonly flows: Flows;
  private readonly firstLegs: FirstLegs | undefined;
  private readonly nodes: number;
  private readonly subnets: number;
  private readonly mostPositions: number;
  private readonly pace = new Pace();
  private lost = false;
  /** Starts so far. */
  private drawn = 0;

  /** By inlet, towards the destination in hand. */
  private readonly inflow: Inflow;
  /** By position. Its `by` marks the start of second legs. */
  private readonly passing = new Inflow(analysisLimits.positionsPerDestination);
  /** Channel, position and `By` bits of each way in. */
  private readonly entries: number[] = [];
  private entryEnd = 0;

  constructor(
    private readonly model: Model,
    private readonly wiring: Wiring,
    private readonly offered: Offered,
  ) {
    const { routing, topology } = model;
    const { nodes, subnets, routers } = topology;
    this.nodes = nodes.length;
    this.subnets = subnets;
    this.mostPositions = Math.min(
      analysisLimits.positionsPerDestination,
      analysisLimits.positions / nodes.length,
    );
    this.routes = new RouteGraph(routing, wiring, routers.length / subnets);
    this.faults = new Faults((node, router) => nodes[node].injects.some((it) => it.router === router));
    this.dependencies = new Dependencies(wiring, routing.classes.minimum);
    this.escape =
      routing.adaptive && !routing.legs ? new EscapeGraph(wiring, routing.classes.minimum) : undefined;
    this.flows = { packets: new Float64Array(wiring.channels), flits: new Float64Array(wiring.channels) };
    this.inflow = new Inflow(nodes.length * subnets);
    this.firstLegs =
      routing.legs &&
      new FirstLegs(
        routing.legs,
        nodes.length * subnets,
        subnets,
        routers.length / subnets,
        !routing.starts?.revise,
      );
  }

  *run(): Work<Survey | undefined> {
    const { routes, nodes, firstLegs } = this;
    for (let dst = 0; dst < nodes; dst++) {
      this.aimAt(dst);
      if (!(yield* this.follow((by) => this.depart(dst, by)))) return undefined;
      // Destinations cost about alike, so to be over their share ends the attempt at once.
      if (this.drawn > (analysisLimits.starts * (dst + 1)) / nodes) return undefined;
    }
    for (const [waypoint, dst] of firstLegs?.dst.entries() ?? []) {
      if (dst < 0) continue;
      const state = this.model.routing.legs?.stateVia(waypoint) ?? 0;
      routes.reset(dst, waypoint);
      const depart = (by: number): void =>
        firstLegs?.depart(waypoint, by, (inlet, src, packets, flits) =>
          this.enter(inlet, src, state, by, packets, flits),
        );
      if (!(yield* this.follow(depart))) return undefined;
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

  private aimAt(dst: number): void {
    const { inflow, offered, subnets } = this;
    offered.towards(dst, inflow.packets, inflow.flits);
    for (let src = 0, inlet = 0; src < this.nodes; src++) {
      const by = usage(offered.connects(src, dst));
      for (let subnet = 0; subnet < subnets; subnet++) inflow.by[inlet++] = by;
    }
    this.routes.reset(dst);
  }

  /** Follows the packets that `depart` lets in: first those of the file's traffic, then all others. */
  private *follow(depart: (by: number) => void): Work<boolean> {
    const { routes, drawn } = this;
    depart(usage(true));
    if (!routes.explore(this.mostPositions)) return false;
    routes.used = routes.count;
    depart(usage(false));
    if (!routes.explore(this.mostPositions)) return false;
    this.addDependencies();
    this.faults.addDeadEnds(routes);
    const sorted = routes.sort();
    if (sorted < routes.count) yield* this.faults.addLoop(routes);
    this.propagate(sorted);
    if (this.pace.due(routes.firstHop[routes.count] + this.nodes + (this.drawn - drawn))) yield;
    return true;
  }

  private depart(dst: number, by: number): void {
    const { inflow, firstLegs, model, subnets, routes, passing } = this;
    const starts = model.routing.starts ?? ONE_START;
    const waypoints = firstLegs?.book(dst, inflow, by, (router, src, packets, flits) =>
      passing.add(routes.at(router, 0, 0, src), by, packets, flits),
    );
    this.drawn += (waypoints ?? 0) * WAYPOINT_COST;
    for (let inlet = 0; inlet < inflow.by.length && routes.count <= this.mostPositions; inlet++) {
      if (inflow.by[inlet] !== by) continue;
      const src = Math.floor(inlet / subnets);
      const packets = inflow.packets[inlet];
      const flits = inflow.flits[inlet];
      const count = firstLegs ? 0 : starts.count(src, dst);
      // A start that is revised may be taken, but its traffic is where an empty network sends it.
      const share = starts.revise ? 0 : 1 / count;
      this.drawn += count;
      for (let index = 0; index < count; index++) {
        this.enter(inlet, src, starts.state(src, dst, index), by, share * packets, share * flits);
      }
      if (!starts.revise || packets === 0) continue;
      this.enter(
        inlet,
        src,
        stateWhenIdle(model, src, inlet % subnets, dst, starts.state(src, dst, 0)),
        by,
        packets,
        flits,
      );
    }
  }

  private enter(inlet: number, src: number, state: number, by: number, packets: number, flits: number): void {
    const channel = this.wiring.firstInjection + inlet;
    const position = this.routes.behind(channel, state, src);
    this.passing.add(position, 0, packets, flits);
    this.flows.packets[channel] += packets;
    this.flows.flits[channel] += flits;
    this.entries[this.entryEnd++] = channel;
    this.entries[this.entryEnd++] = position;
    this.entries[this.entryEnd++] = by;
  }

  private addDependencies(): void {
    const { routes, dependencies, entries, passing } = this;
    for (let at = 0; at < this.entryEnd; at += 3)
      dependencies.add(entries[at], ANY_VC, routes, entries[at + 1], entries[at + 2]);
    this.entryEnd = 0;
    for (let position = 0; position < routes.count; position++) {
      if (passing.by[position] !== 0) dependencies.addOnward(routes, position, passing.by[position]);
    }
    dependencies.addRoutes(routes);
    this.escape?.addRoutes(routes);
  }

  /** Carries the traffic along the first `sorted` positions of the order. */
  private propagate(sorted: number): void {
    const { routes, passing, flows } = this;
    const { order, firstHop, channel, next, chance } = routes;
    for (let at = 0; at < sorted; at++) {
      const position = order[at];
      if (passing.packets[position] === 0) continue;
      for (let hop = firstHop[position]; hop < firstHop[position + 1]; hop++) {
        const packets = chance[hop] * passing.packets[position];
        const flits = chance[hop] * passing.flits[position];
        flows.packets[channel[hop]] += packets;
        flows.flits[channel[hop]] += flits;
        if (next[hop] !== OUT) passing.add(next[hop], 0, packets, flits);
      }
    }
    for (const { position } of routes.deadEnds) this.lost ||= passing.packets[position] > 0;
    if (sorted < routes.count) {
      for (let at = 0; at < sorted; at++) passing.packets[order[at]] = 0;
      this.lost ||= passing.packets.subarray(0, routes.count).some((packets) => packets > 0);
    }
    passing.clear(routes.count);
  }
}
