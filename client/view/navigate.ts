// Moving through the picture with the keyboard.
import type { Layout } from '../../layout/layout.ts';
import type { Point } from '../../layout/polyline.ts';
import { nearest, type Target } from './scene.ts';

export const arrows: Readonly<Record<string, Point | undefined>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** The router that a target is, or belongs to. */
export function routerOf({ drawing, terminals }: Layout, target: Target): number {
  if (target.kind === 'router') return target.router;
  return target.kind === 'terminal' ? terminals[target.terminal].router : drawing.links[target.link].from;
}

/** The closest router in a direction, favouring those straight ahead; the same one where there is none. */
export function routerTowards({ routers }: Layout, from: number, way: Point): number {
  const cost = ({ x, y }: Point): number => {
    const [dx, dy] = [x - routers[from].x, y - routers[from].y];
    const ahead = dx * way.x + dy * way.y;
    return ahead > 0.01 ? ahead + 2 * Math.abs(dx * way.y - dy * way.x) : Infinity;
  };
  const next = nearest(routers, cost, Infinity);
  return next < 0 ? from : next;
}

/** From a router through each link that leaves it, and back to the router. */
export function nextLink(layout: Layout, target: Target): Target {
  const router = routerOf(layout, target);
  const after = 'link' in target ? target.link : -1;
  const link = layout.drawing.links.findIndex(({ from }, id) => from === router && id > after);
  return link < 0 ? { kind: 'router', router } : { kind: 'link', link };
}
