import type { Model } from '../model.ts';
import { Grid } from '../topology/grid.ts';
import type { Topology } from '../topology/topology.ts';

/** Of a link between routers, in millimetres: its own `length`, or else that of the floor plan. */
export function linkLength({ topology, links, network }: Model, link: number): number {
  return links[link].settings.length ?? pitchesOf(topology, link) * network.settings.pitch;
}

function pitchesOf({ routers, links, geometry }: Topology, link: number): number {
  const [from, to] = [routers[links[link].from], routers[links[link].to]];
  // The layers of a stack are drawn slanted and apart, which is not how they are built.
  const stacked = geometry instanceof Grid && geometry.dimensions > 2 && !geometry.nested && !geometry.across;
  const [a, b] = [from, to].map((it) => (stacked ? geometry.slotsOf(it.coordinates) : it.position));
  return a && b ? Math.hypot(...a.map((value, axis) => value - b[axis])) : 1;
}
