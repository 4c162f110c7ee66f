import type { Topology } from '../topology/topology.ts';
import {
  ANY_VC,
  equalClasses,
  type RouteOptions,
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
