// Follows the routing relation for every pair of nodes, once, and gathers what the analyses need: bad routes,
// dependencies, and the traffic on each channel.
import { type Wiring, wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { ANY_VC, type Legs, type RouteStarts } from '../routing/routing.ts';
import { type BadRoute, BadRoutes } from './bad-routes.ts';
import { Dependencies } from './dependencies.ts';
import { EarlyArrivals } from './early-arrivals.ts';
import { EscapeGraph } from './escape.ts';
import { Inflow, usage } from './inflow.ts';
import type { Offered } from './offered.ts';
import { OUT, POSITION_BITS, RouteGraph } from './route-graph.ts';
import { WaypointShares } from './waypoints.ts';
import { Pace, type Work } from './work.ts';

/** Past these, a network is too large to analyse. Pairs count once for each subnet. The rest are totals too. */
export const analysisLimits = {
  nodes: 2048,
  pairs: 1 << 23,
  positions: 20e6,
  starts: 100e6,
  dependencyBytes: 1 << 27,
} as const;

export interface Survey {
  readonly badRoutes: readonly BadRoute[];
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

/** The time that an addition for a waypoint or an early arrival takes, where drawing a start takes 1. */
const ADDITION_COST = 1 / 8;

/** Up to so many nodes, routes in two legs are followed whole, which also shows which leg goes on as which. */
const WHOLE_ROUTES = 25;

const ONE_START: RouteStarts = { count: () => 1, state: () => 0 };

/** Whether there is room for the traffic of every pair. */
export function fitsAnalysis({ topology: { nodes, subnets } }: Model): boolean {
  return nodes.length <= analysisLimits.nodes && nodes.length ** 2 * subnets <= analysisLimits.pairs;
}

/** Nothing where the network is too large. */
export function* survey(model: Model, offered: Offered): Work<Survey | undefined> {
  const wiring = wiringOf(model);
  yield;
  if (Dependencies.size(wiring, model.routing.classes.minimum) > analysisLimits.dependencyBytes)
    return undefined;
  const surveyor = new Surveyor(model, wiring, offered);
  yield;
  return yield* surveyor.run();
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

/**
 * An *inlet* is an injection channel, counted from the first. Routes in two legs would have a position for each
 * destination, waypoint and router. So first legs are followed for each waypoint, and second legs for each destination.
 */
class Surveyor {
  private readonly routes: RouteGraph;
  private readonly badRoutes: BadRoutes;
  private readonly dependencies: Dependencies;
  private readonly escape: EscapeGraph | undefined;
  private readonly flows: Flows;
  private readonly legs: Legs | undefined;
  private readonly shares: WaypointShares | undefined;
  private readonly early: EarlyArrivals | undefined;
  /** By router of a subnet: one of its nodes, or -1. */
  private readonly nodeAt: Int32Array;
  private readonly nodes: number;
  private readonly subnets: number;
  private readonly mostPositions: number;
  /** The share of the traffic that takes its drawn start. One that is revised goes where an empty network sends it. */
  private readonly asDrawn: number;
  private readonly pace = new Pace();
  private lost = false;
  /** Starts so far. */
  private drawn = 0;

  /** By position. Its `by` marks the start of second legs. */
  private readonly passing: Inflow;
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
    const legs = (this.legs = nodes.length > WHOLE_ROUTES ? routing.legs : undefined);
    this.nodes = nodes.length;
    this.subnets = subnets;
    this.asDrawn = routing.starts?.revise ? 0 : 1;
    this.mostPositions = Math.min(1 << POSITION_BITS, analysisLimits.positions / nodes.length);
    this.passing = new Inflow(1 << POSITION_BITS);
    this.routes = new RouteGraph(routing, wiring, routers.length / subnets);
    this.badRoutes = new BadRoutes((node, router) => nodes[node].injects.some((it) => it.router === router));
    this.dependencies = new Dependencies(wiring, routing.classes.minimum);
    this.escape = routing.adaptive && !legs ? new EscapeGraph(wiring, routing.classes.minimum) : undefined;
    this.flows = { packets: new Float64Array(wiring.channels), flits: new Float64Array(wiring.channels) };
    this.nodeAt = new Int32Array(routers.length / subnets).fill(-1);
    nodes.forEach(({ ejects }, node) => (this.nodeAt[ejects[0].router] = node));
    this.shares = legs && new WaypointShares(legs.waypoints, offered.pairs, topology);
    this.early =
      legs?.earlyArrival &&
      new EarlyArrivals(
        legs.earlyArrival === 'eject',
        offered.pairs,
        this.routes,
        this.passing,
        this.dependencies,
        wiring,
        topology,
      );
  }

  *run(): Work<Survey | undefined> {
    const { routes, nodes, legs, shares, dependencies, wiring } = this;
    if (legs && shares && !(yield* this.followFirstLegs(legs, shares))) return undefined;
    const before = this.effort;
    for (let dst = 0; dst < nodes; dst++) {
      routes.reset(dst);
      const depart = (by: number): void => {
        if (shares) this.resume(dst, shares, by);
        this.depart(dst, by);
      };
      if (!(yield* this.follow(depart)) || this.overspends(before, (dst + 1) / nodes)) return undefined;
    }
    for (let channel = 0; legs && channel < wiring.channels; channel++) {
      dependencies.joinLegs(channel);
      if (this.pace.due(4)) yield;
    }
    const { badRoutes, escape, flows, lost } = this;
    const escapes = escape?.everywhere && escape.escapeClasses.size > 0;
    return {
      badRoutes: badRoutes.all,
      dependencies,
      escape: escapes ? escape : undefined,
      flows: lost ? undefined : flows,
    };
  }

  /** In starts. */
  private get effort(): number {
    return this.drawn + ((this.shares?.steps ?? 0) + (this.early?.steps ?? 0)) * ADDITION_COST;
  }

  /** Destinations cost about alike, so to be over their share ends the attempt at once. */
  private overspends(before: number, done: number): boolean {
    return this.effort - before > analysisLimits.starts * done;
  }

  private *followFirstLegs(legs: Legs, shares: WaypointShares): Work<boolean> {
    const { routes, subnets, nodeAt, early } = this;
    const { inlets } = this.offered;
    const waypoints = 'span' in legs.waypoints ? [...nodeAt.keys()] : legs.waypoints;
    // At `inlet * columns + index of the waypoint`. Where all pairs have the same waypoints, one stands for them all.
    const columns = 'span' in legs.waypoints ? waypoints.length : 1;
    const boarded = new Inflow(inlets * columns);
    const board = (inlet: number): void => {
      shares.from(Math.floor(inlet / subnets), inlet % subnets);
      for (let index = 0, at = inlet * columns; index < columns; index++, at++) {
        const waypoint = waypoints[index];
        boarded.add(
          at,
          shares.by(waypoint),
          this.asDrawn * shares.packets(waypoint),
          this.asDrawn * shares.flits(waypoint),
        );
      }
    };
    for (let inlet = 0; inlet < inlets; inlet++) {
      board(inlet);
      if (this.overspends(0, (inlet + 1) / inlets)) return false;
      if (this.pace.due(4 * waypoints.length)) yield;
    }
    const before = this.effort;
    for (const [index, waypoint] of waypoints.entries()) {
      // A packet for a node at the waypoint does not meet its destination on the way.
      routes.reset(Math.max(nodeAt[waypoint], 0), waypoint);
      const state = legs.stateVia(waypoint);
      const depart = (by: number): void => {
        for (let inlet = 0, at = index % columns; inlet < inlets; inlet++, at += columns) {
          if (boarded.by[at] === by) this.enter(inlet, state, by, boarded.packets[at], boarded.flits[at]);
        }
      };
      const meet = (): void => early?.follow(this.entries, this.entryEnd, this.asDrawn / waypoints.length);
      if (!(yield* this.follow(depart, meet)) || this.overspends(before, (index + 1) / waypoints.length))
        return false;
    }
    return true;
  }

  /** Starts, at their waypoints, the second legs to `dst` that are taken `by` these. */
  private resume(dst: number, shares: WaypointShares, by: number): void {
    const { routes, passing, subnets, nodeAt, asDrawn, early, wiring, flows } = this;
    for (let subnet = 0; subnet < subnets; subnet++) {
      // With one subnet, the shares of the first round serve the second too.
      if (by === usage(true) || subnets > 1) shares.to(dst, subnet);
      const { router, port } = this.model.topology.nodes[dst].ejects[subnet];
      for (let waypoint = 0; waypoint < nodeAt.length; waypoint++) {
        if (shares.by(waypoint) !== by) continue;
        const position = routes.at(subnet * nodeAt.length + waypoint, 0, 0, shares.partner(waypoint));
        passing.add(position, by, asDrawn * shares.packets(waypoint), asDrawn * shares.flits(waypoint));
        early?.deduct(nodeAt[waypoint], subnet, position, flows, wiring.firstOutput[router] + port);
      }
    }
  }

  /** Follows the packets that `depart` lets in: first those of the file's traffic, then all others. */
  private *follow(depart: (by: number) => void, amend?: () => void): Work<boolean> {
    const { routes, effort } = this;
    depart(usage(true));
    if (!routes.explore(this.mostPositions)) return false;
    routes.used = routes.count;
    depart(usage(false));
    if (!routes.explore(this.mostPositions)) return false;
    this.badRoutes.addDeadEnds(routes);
    const sorted = routes.sort();
    if (sorted < routes.count) yield* this.badRoutes.addLoop(routes);
    else amend?.();
    this.addDependencies();
    this.propagate(sorted);
    if (this.pace.due(routes.firstHop[routes.count] + this.nodes + (this.effort - effort))) yield;
    return true;
  }

  private depart(dst: number, by: number): void {
    const { model, subnets, routes, legs } = this;
    const { pairs, inlets } = this.offered;
    const { starts = ONE_START } = model.routing;
    if (legs && !starts.revise) return;
    for (
      let inlet = 0, pair = dst * inlets;
      inlet < inlets && routes.count <= this.mostPositions;
      inlet++, pair++
    ) {
      if (pairs.by[pair] !== by) continue;
      const src = Math.floor(inlet / subnets);
      const packets = pairs.packets[pair];
      const flits = pairs.flits[pair];
      const count = legs ? 0 : starts.count(src, dst);
      const share = this.asDrawn / count;
      this.drawn += count;
      for (let index = 0; index < count; index++) {
        this.enter(inlet, starts.state(src, dst, index), by, share * packets, share * flits);
      }
      if (!starts.revise || packets === 0) continue;
      this.enter(
        inlet,
        stateWhenIdle(model, src, inlet % subnets, dst, starts.state(src, dst, 0)),
        by,
        packets,
        flits,
      );
    }
  }

  private enter(inlet: number, state: number, by: number, packets: number, flits: number): void {
    const channel = this.wiring.firstInjection + inlet;
    const position = this.routes.behind(channel, state, this.wiring.node[channel]);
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
