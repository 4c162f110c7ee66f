// Nodes sit beside their routers, where no cable leaves.
import type { Drawing } from '../simulator/drawing.ts';
import type { Attachment } from '../simulator/topology/topology.ts';
import { edgeOf } from './lanes.ts';
import { angleTo, distance, type Point, Polyline, towards } from './polyline.ts';
import type { Axis } from './tiers.ts';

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
const COMPASS = ['east', 'south', 'west', 'north'];

/** For the first subnet. */
export function placeTerminals(
  { nodes, routers: sites }: Pick<Drawing, 'nodes' | 'routers'>,
  routers: readonly Point[],
  links: Drawing['links'],
  half: number,
  tiers: Axis | undefined,
): Terminal[] {
  const attached = routers.map((): Pick<Terminal, 'node' | 'port' | 'receives'>[] => []);
  // A node on a port that is named for a direction sits on that side. These are quarter turns, or -1.
  const sides = routers.map((): number[] => []);
  const sideOf = ({ router, port }: Attachment): number => COMPASS.indexOf(sites[router].ports[port]);
  nodes.forEach(({ injects: [inject], ejects: [eject] }, node) => {
    const together = inject.router === eject.router && sideOf(inject) === sideOf(eject);
    attached[inject.router].push({ node, port: inject.port, receives: together });
    sides[inject.router].push(sideOf(inject));
    if (together) return;
    attached[eject.router].push({ node, port: undefined, receives: true });
    sides[eject.router].push(sideOf(eject));
  });
  const exits = routers.map((): number[] => []);
  for (const { from, to } of links) {
    const { x, y } = routers[to];
    const angle = angleTo(routers[from], {
      x: tiers === 'y' ? routers[from].x : x,
      y: tiers === 'x' ? routers[from].y : y,
    });
    exits[from].push(angle);
    exits[to].push(angle > 0 ? angle - Math.PI : angle + Math.PI);
  }
  // On a grid every router has its nodes at the same corners, the border's too.
  const onCorners =
    !tiers &&
    attached.every(
      ({ length }, router) =>
        length <= CORNERS.length &&
        CORNERS.slice(0, length).every((corner) => exits[router].every((it) => Math.cos(it - corner) < 0.85)),
    );
  return attached.flatMap((here, router) => {
    const centre = routers[router];
    const { middle, width } = widestGap(exits[router]);
    const step = Math.min(0.45, (tiers ? 1.9 : width) / (here.length + (exits[router].length > 0 ? 1 : 0)));
    const readingOrder = Math.cos(middle) > Math.sin(middle) ? 1 : -1;
    return here.map((terminal, index) => {
      const corner = here.length === 4 ? CORNERS[[1, 2, 3, 0][index]] : CORNERS[index];
      const fanned = middle + (index - (here.length - 1) / 2) * step * readingOrder;
      const side = sides[router][index];
      const angle = side >= 0 ? (side * Math.PI) / 2 : onCorners ? corner : fanned;
      const edge = edgeOf(centre, angle, half);
      const reach = onCorners ? distance(centre, edge) + STUB : half + STUB * (here.length > 1 ? 1.2 : 1);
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
  // Of equal gaps, that towards the south-east, so that neighbours' nodes do not meet.
  const worth = ({ middle, width }: (typeof gaps)[number]): number => width + 0.01 * Math.cos(middle - 1);
  return gaps.sort((a, b) => worth(b) - worth(a))[0] ?? { middle: Math.PI / 2, width: 2 * Math.PI };
}
