// Routes by way of a random router, the waypoint. Each leg has VC classes of its own.
import type { ValuesOf } from '../parts/settings.ts';
import type { Lattice } from '../topology/lattice.ts';
import type { Topology } from '../topology/topology.ts';
import { halvedClasses, type splitSettings } from './classes.ts';
import { Exits, type Paths } from './paths.ts';
import {
  ANY_VC,
  type Legs,
  type RouteOptions,
  type RouteQuery,
  type RouteStarts,
  type Routing,
  type Span,
  type VcClasses,
} from './routing.ts';

/** The equally likely waypoints between two routers. */
export interface Waypoints {
  readonly all: Legs['waypoints'];
  count(from: number, to: number): number;
  at(from: number, to: number, index: number): number;
}

/** Every router that has a node. */
export function anywhere({ nodes }: Topology): Waypoints {
  const routers = [...new Set(nodes.map((node) => node.ejects[0].router))].sort((a, b) => a - b);
  return { all: routers, count: () => routers.length, at: (_from, _to, index) => routers[index] };
}

/** Every combination of the coordinates that `span` allows. */
export function inBox(lattice: Lattice, span: Span): Waypoints {
  const { dimensions, sides, strides } = lattice;
  return {
    all: { lattice, span },
    count(from, to) {
      let count = 1;
      for (let d = 0; d < dimensions; d++)
        count *= span.count(lattice.coordinate(from, d), lattice.coordinate(to, d), sides[d]);
      return count;
    },
    at(from, to, index) {
      let router = 0;
      for (let d = 0, rest = index; d < dimensions; d++) {
        const a = lattice.coordinate(from, d);
        const b = lattice.coordinate(to, d);
        const count = span.count(a, b, sides[d]);
        router += span.at(a, b, sides[d], rest % count) * strides[d];
        rest = Math.floor(rest / count);
      }
      return router;
    },
  };
}

export const earlyArrivals = {
  pass: 'It goes on to the intermediate router.',
  eject: 'It leaves the network.',
  pass_any_vc: "It goes on, on any VC for that hop, as on BookSim's meshes and tori. That can deadlock.",
};

/** The state holds the state of `paths`, and on the first leg the waypoint too. */
export class TwoLegs implements Routing {
  readonly adaptive = false;
  readonly classes: VcClasses;
  readonly starts: RouteStarts;
  readonly legs: Legs;
  readonly exits: Exits;
  private readonly entries: Int32Array;

  constructor(
    topology: Topology,
    private readonly paths: Paths,
    waypoints: Waypoints,
    split: ValuesOf<typeof splitSettings>,
    private readonly earlyArrival: keyof typeof earlyArrivals = 'pass',
  ) {
    this.exits = new Exits(topology);
    this.entries = Int32Array.from(topology.nodes, (node) => node.injects[0].router);
    this.classes = halvedClasses(2 * paths.classes, split);
    this.starts = {
      count: (src, dst) => waypoints.count(this.entries[src], this.exits.router[dst]),
      state: (src, dst, index) =>
        this.stateVia(waypoints.at(this.entries[src], this.exits.router[dst], index)),
    };
    this.legs = {
      waypoints: waypoints.all,
      earlyArrival: earlyArrival === 'pass' ? undefined : earlyArrival,
      stateVia: (waypoint) => this.stateVia(waypoint),
    };
  }

  stateVia(waypoint: number): number {
    return (waypoint + 1) * this.paths.states;
  }

  waypointOf(state: number): number {
    return Math.floor(state / this.paths.states) - 1;
  }

  route(query: Readonly<RouteQuery>, options: RouteOptions): void {
    const { router } = query;
    const state = this.waypointOf(query.state) === router ? 0 : query.state;
    const waypoint = this.waypointOf(state);
    const firstLeg = waypoint >= 0;
    if ((!firstLeg || this.earlyArrival === 'eject') && this.exits.eject(query, options)) return;
    const exit = this.exits.router[query.dst];
    const anyVc = router === exit && this.earlyArrival === 'pass_any_vc';
    this.paths.hops(router, firstLeg ? waypoint : exit, state % this.paths.states, options);
    for (let index = 0; index < options.count; index++) {
      options.vcClass[index] = anyVc ? ANY_VC : 2 * options.vcClass[index] + (firstLeg ? 0 : 1);
      options.state[index] += this.stateVia(waypoint);
    }
  }
}
