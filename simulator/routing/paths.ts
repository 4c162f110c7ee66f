import type { Topology } from '../topology/topology.ts';
import {
  ANY_VC,
  equalClasses,
  RouteOptions,
  type RouteQuery,
  type Routing,
  type VcClasses,
} from './routing.ts';

/**
 * Routes between routers. They know nothing of nodes, so a relation can follow them to a destination, or
 * to a router on the way.
 */
export interface Paths {
  /** The VC classes that its hops name, counted from 0. */
  readonly classes: number;
  /** Its states are below this. A route starts in state 0. */
  readonly states: number;
  /** Adds the hops towards `target`, which is another router. */
  hops(router: number, target: number, state: number, options: RouteOptions): void;
}

/** Where each node leaves the network. */
export class Exits {
  readonly router: Int32Array;
  readonly port: Int32Array;

  constructor({ nodes }: Topology) {
    this.router = Int32Array.from(nodes, (node) => node.ejects[0].router);
    this.port = Int32Array.from(nodes, (node) => node.ejects[0].port);
  }

  /** Adds ejection if the packet has arrived. */
  eject({ router, dst }: Readonly<RouteQuery>, options: RouteOptions): boolean {
    if (router !== this.router[dst]) return false;
    options.add(this.port[dst], ANY_VC, 0);
    return true;
  }
}

/** The relation that follows `paths` from source to destination. */
export function follow(
  topology: Topology,
  paths: Paths,
  adaptive = false,
  classes: VcClasses = equalClasses(paths.classes),
): Routing {
  const exits = new Exits(topology);
  return {
    adaptive,
    classes,
    route(query, options) {
      if (!exits.eject(query, options))
        paths.hops(query.router, exits.router[query.dst], query.state, options);
    },
  };
}

/** The same hops with no VC classes. */
export function inOneClass(paths: Paths): Paths {
  return {
    classes: 1,
    states: paths.states,
    hops(router, target, state, options) {
      const first = options.count;
      paths.hops(router, target, state, options);
      options.vcClass.fill(0, first, options.count);
    },
  };
}

/** Looks along paths without taking them, always by the first hop offered. */
export class Scout {
  private readonly options = new RouteOptions();
  /** The router behind each output of each router. */
  private readonly neighbours: number[][];

  constructor(
    { routers, links }: Topology,
    private readonly paths: Paths,
  ) {
    this.neighbours = routers.map(() => []);
    for (const { from, fromPort, to } of links) this.neighbours[from][fromPort] = to;
  }

  /** -1 where there is no route. */
  port(router: number, target: number, state = 0): number {
    this.options.clear();
    this.paths.hops(router, target, state, this.options);
    return this.options.count > 0 ? this.options.port[0] : -1;
  }

  /** In hops. */
  distance(from: number, target: number): number {
    let hops = 0;
    for (let router = from, state = 0; router !== target; hops++) {
      const port = this.port(router, target, state);
      if (port < 0) return Infinity;
      router = this.neighbours[router][port];
      state = this.options.state[0];
    }
    return hops;
  }
}
