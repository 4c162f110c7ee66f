// Nodes sit beside their routers, where no cable leaves.
import type { Drawing } from '../../../debug-adapter/dap/messages.ts';
import { edgeOf } from './lanes.ts';
import { distance, type Point, Polyline, towards } from './polyline.ts';

/** A node at one router. A node that enters and leaves the network at different routers has two. */
export interface Terminal extends Point {
  readonly node: number;
  readonly router: number;
  readonly radius: number;
  /** The input port that it feeds, unless it only receives here. */
  readonly port: number | undefined;
  readonly receives: boolean;
  /** From the node to the router. */
  readonly stub: Polyline;
}

const RADIUS = 0.07;
const STUB = 0.19;
/** South-east first. */
const CORNERS = [1, -3, -1, 3].map((eighths) => (eighths * Math.PI) / 4);

/** For the first subnet. */
export function placeTerminals(
  nodes: Drawing['nodes'],
  routers: readonly Point[],
  exits: readonly (readonly number[])[],
  half: number,
): Terminal[] {
  const attached = routers.map((): Pick<Terminal, 'node' | 'port' | 'receives'>[] => []);
  nodes.forEach(({ injects: [inject], ejects: [eject] }, node) => {
    const together = inject.router === eject.router;
    attached[inject.router].push({ node, port: inject.port, receives: together });
    if (!together) attached[eject.router].push({ node, port: undefined, receives: true });
  });
  // On a grid every router has its nodes at the same corners, the border's too.
  const onCorners = attached.every(
    ({ length }, router) =>
      length <= CORNERS.length &&
      CORNERS.slice(0, length).every((corner) => exits[router].every((it) => Math.cos(it - corner) < 0.85)),
  );
  return attached.flatMap((here, router) => {
    const centre = routers[router];
    const { middle, width } = widestGap(exits[router]);
    const step = Math.min(0.5, width / (here.length + (exits[router].length > 0 ? 1 : 0)));
    return here.map((terminal, index) => {
      const corner = here.length === 4 ? CORNERS[[1, 2, 3, 0][index]] : CORNERS[index];
      const fanned = middle + (index - (here.length - 1) / 2) * step * (Math.sin(middle) > 0 ? -1 : 1);
      const angle = onCorners ? corner : fanned;
      const edge = edgeOf(centre, angle, half);
      const reach = onCorners ? distance(centre, edge) + STUB : half + STUB * 1.2;
      const radius = onCorners || here.length === 1 ? RADIUS : Math.min(RADIUS, 0.5 * step * reach);
      const stub = new Polyline([towards(centre, angle, reach), edge]);
      return { ...terminal, ...towards(centre, angle, reach + radius), router, radius, stub };
    });
  });
}

function widestGap(exits: readonly number[]): { middle: number; width: number } {
  const sorted = exits.toSorted((a, b) => a - b);
  const gaps = sorted.map((angle, i) => {
    const width = (sorted[i + 1] ?? sorted[0] + 2 * Math.PI) - angle;
    return { middle: angle + width / 2, width };
  });
  return gaps.sort((a, b) => b.width - a.width)[0] ?? { middle: Math.PI / 2, width: 2 * Math.PI };
}
