import type { Site } from '../../fault/breakage.ts';
import type { Topology } from '../../topology/topology.ts';
import { dimensionOrderPaths } from '../grid-paths.ts';
import { follow } from '../paths.ts';
import { ANY_VC, equalClasses, type RouteOptions, type RouteQuery, type Routing } from '../routing.ts';
import { upDownPaths } from '../up-down.ts';
import { RegionMap } from './map.ts';

/** By route state. */
export const phases = ['up', 'down'];

/** XY without faults. With them, up and down over the available switches, and straight on along a highway. */
export class RegionRouting implements Routing {
  readonly adaptive = false;
  readonly classes = equalClasses(1);
  readonly readsInPort = true;
  readonly absent: ReadonlySet<number>;
  readonly map: RegionMap;
  private readonly among: Routing;
  private readonly whole: boolean;

  constructor(topology: Topology, broken: readonly Site[], semiFaulty: boolean) {
    const map = (this.map = new RegionMap(topology, broken, semiFaulty));
    const nodes = [...topology.nodes.keys()];
    this.absent = new Set(nodes.filter((node) => !map.available(topology.nodes[node].injects[0].router)));
    const root = Math.max(
      0,
      topology.routers.findIndex((_, router) => map.available(router)),
    );
    this.whole = broken.length === 0;
    const lengths = map.links.map(({ latency }) => latency);
    const paths = this.whole
      ? dimensionOrderPaths(map.grid)
      : upDownPaths({ ...topology, links: map.links }, root, semiFaulty ? 'any' : 'first_port', lengths);
    this.among = follow(topology, paths);
  }

  readonly describe: Routing['describe'] = (_, __, state) => ({
    phase: this.whole || state === undefined ? null : phases[state],
  });

  route(query: Readonly<RouteQuery>, options: RouteOptions): void {
    const { router, inPort, dst, state } = query;
    if (this.absent.has(dst)) return;
    if (this.map.available(router)) this.among.route(query, options);
    else if (this.map.crosses(router, inPort)) options.add(this.map.grid.opposite(inPort), ANY_VC, state);
  }
}
