// From a drawing to shapes, in units of the distance between neighbouring routers. It needs no browser.
import type { Drawing } from '../simulator/drawing.ts';
import { wire } from './lanes.ts';
import { ownName } from './names.ts';
import { placeRouters } from './place.ts';
import { type Box, boxAround, type Point, type Polyline } from './polyline.ts';
import { placeTerminals, type Terminal } from './terminals.ts';
import { deepened, tierAxis } from './tiers.ts';

export interface Layout {
  readonly drawing: Drawing;
  readonly routers: readonly Point[];
  /** Half a router's side. */
  readonly half: number;
  /** The distance between neighbouring lanes. */
  readonly gap: number;
  /** For each link. */
  readonly lanes: readonly Polyline[];
  readonly terminals: readonly Terminal[];
  readonly captions: readonly (Point & { readonly text: string })[];
  /** Where each router's ports start in a frame's `fill`. */
  readonly firstPort: readonly number[];
  readonly box: Box;
}

/** Subnets are laid out once and repeated side by side, each with its own copy of the nodes. */
export function layOut(drawing: Drawing): Layout {
  const { subnets } = drawing;
  const count = drawing.routers.length / subnets;
  const links = drawing.links.slice(0, drawing.links.length / subnets);
  const placed = placeRouters(drawing.routers.slice(0, count), links);
  const tiers = tierAxis(placed, links);
  const routers = tiers ? deepened(placed, tiers) : placed;
  // Where there are more links than a mesh has, routers and cables slim down to make room.
  const crowd = links.length / count / 4;
  const half = tiers ? 0.24 : crowd > 1 ? 0.16 : 0.19;
  const widest = crowd > 1 ? Math.max(0.02, 0.07 / crowd) : 0.085;
  const { lanes, gap } = wire(routers, links, half, widest, tiers);
  const terminals = placeTerminals(drawing, routers, links, half, tiers);

  const nameEnds = terminals.map(({ node, stub }) => stub.at(-0.09 * ownName(drawing, node).length));
  const points = [...routers, ...terminals, ...nameEnds, ...lanes.flatMap((lane) => lane.points)];
  const one = boxAround(points, half + 0.05);
  const shifts = tile(one, subnets);
  const repeat = <T>(
    items: readonly T[],
    copy: (item: T, shift: Point, subnet: number) => T,
  ): readonly T[] =>
    subnets === 1 ? items : shifts.flatMap((shift, subnet) => items.map((it) => copy(it, shift, subnet)));
  const captions = (subnets === 1 ? [] : shifts).map((shift, subnet) => ({
    ...moved({ x: (one.left + one.right) / 2, y: one.top - 0.15 }, shift),
    text: `subnet ${subnet}`,
  }));
  const corners = [
    { x: one.left, y: one.top - (subnets === 1 ? 0 : 0.4) },
    { x: one.right, y: one.bottom },
  ];
  let ports = 0;
  return {
    drawing,
    half,
    gap,
    captions,
    routers: repeat(routers, moved),
    lanes: repeat(lanes, (lane, { x, y }) => lane.shifted(x, y)),
    terminals: repeat(terminals, (terminal, shift, subnet) => ({
      ...terminal,
      ...moved(terminal, shift),
      router: terminal.router + subnet * count,
      stub: terminal.stub.shifted(shift.x, shift.y),
    })),
    firstPort: drawing.routers.map((router) => (ports += router.ports.length) - router.ports.length),
    box: boxAround(repeat(corners, moved)),
  };
}

function moved(point: Point, shift: Point): Point {
  return { x: point.x + shift.x, y: point.y + shift.y };
}

/** The shifts that make copies of a box fill a shape near a square. */
function tile(box: Box, copies: number): Point[] {
  const width = box.right - box.left + 0.7;
  const height = box.bottom - box.top + 0.9;
  const columns = Math.min(copies, Math.max(1, Math.round(Math.sqrt((copies * height) / width))));
  return Array.from({ length: copies }, (_, i) => ({
    x: (i % columns) * width,
    y: Math.floor(i / columns) * height,
  }));
}
