import { boolean, choice, integer, setting } from '../parts/settings.ts';
import type { Dragonfly } from '../topology/dragonfly.ts';
import { domains } from './domains.ts';
import { Exits, type Paths } from './paths.ts';
import { defineRouting, equalClasses, type RouteOptions } from './routing.ts';

function portTowards(fly: Dragonfly, router: number, target: number): number {
  const here = fly.group(router);
  const there = fly.group(target);
  if (here === there) return fly.peerPort(router, target);
  const gateway = fly.gateway(here, there);
  return gateway === router ? fly.globalPort(here, there) : fly.peerPort(router, gateway);
}

/** At most a local, a global and a local hop. Class and state are 1 from the global hop on. */
export class DragonflyPaths implements Paths {
  readonly classes = 2;
  readonly states = 2;

  constructor(private readonly fly: Dragonfly) {}

  hops(router: number, target: number, state: number, options: RouteOptions): void {
    const port = portTowards(this.fly, router, target);
    const crossed = this.fly.isGlobal(port) ? 1 : state;
    options.add(port, crossed, crossed);
  }
}

const eject_in_class = setting(
  boolean,
  false,
  'Whether a packet leaves on a VC of its class, as in BookSim, instead of any.',
);

export const dragonflyMinimal = defineRouting({
  variant: 'dragonfly_minimal',
  doc: "To the router with the link to the destination's group, over that link, and on to the destination. The upper half of the VCs serves from the global link on.",
  settings: { eject_in_class },
  domain: domains.dragonflies,
  build({ settings }, topology) {
    const paths = new DragonflyPaths(topology.geometry as Dragonfly);
    const exits = new Exits(topology);
    return {
      adaptive: false,
      classes: equalClasses(paths.classes),
      route(query, options) {
        if (!exits.eject(query, options))
          paths.hops(query.router, exits.router[query.dst], query.state, options);
        else if (settings.eject_in_class) options.vcClass[0] = query.state;
      },
    };
  },
});

/** States 0 and 1 are those of `DragonflyPaths`, in classes 1 and 2. From here on they name a waypoint, in class 0. */
const DETOUR = 2;

export const dragonflyUgal = defineRouting({
  variant: 'dragonfly_ugal',
  doc: 'UGAL in three VC classes: a packet detours through a random group if its minimal port has over twice the flits outstanding.',
  settings: {
    threshold: setting(integer('flits', 0), 30, 'By how much the detour must win.'),
    via: setting(
      choice({
        group: 'The detour ends on entering a random group.',
        router: 'It ends at a random router, as in BookSim. That can deadlock.',
      }),
      'group',
      'Where a detour may lead.',
    ),
    eject_in_class,
  },
  domain: domains.dragonflies,
  build({ settings }, topology) {
    const fly = topology.geometry as Dragonfly;
    const paths = new DragonflyPaths(fly);
    const exits = new Exits(topology);
    // Waypoints are blocks of this many routers, named by their first.
    const block = settings.via === 'group' ? fly.groupSize : 1;
    const groupOfNode = (node: number): number => fly.group(exits.router[node]);
    return {
      adaptive: false,
      classes: equalClasses(1 + paths.classes),
      starts: {
        count: (src, dst) => (groupOfNode(src) === groupOfNode(dst) ? 1 : topology.routers.length / block),
        state(src, dst, index) {
          if (groupOfNode(src) === groupOfNode(dst)) return 1;
          return fly.group(index * block) === groupOfNode(src) ? 0 : DETOUR + index * block;
        },
        revise({ router, dst, state }, _, load) {
          if (state < DETOUR) return state;
          const direct = load(portTowards(fly, router, exits.router[dst]));
          return direct <= 2 * load(portTowards(fly, router, state - DETOUR)) + settings.threshold
            ? 0
            : state;
        },
      },
      route(query, options) {
        const { router, dst } = query;
        const state = query.state - DETOUR === router - (router % block) ? 0 : query.state;
        if (state >= DETOUR) return options.add(portTowards(fly, router, state - DETOUR), 0, state);
        if (!exits.eject(query, options)) {
          paths.hops(router, exits.router[dst], state, options);
          options.vcClass[0]++;
        } else if (settings.eject_in_class) options.vcClass[0] = 1 + state;
      },
    };
  },
});
