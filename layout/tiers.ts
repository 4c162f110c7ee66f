// Trees and butterflies stand in tiers, with cables only from one tier to the next. Their cables leave
// square-on, side by side, because a fan of slanted ones would bury the routers.
import type { Drawing } from '../simulator/drawing.ts';
import type { Pair } from './courses.ts';
import { boxAround, type Point, Polyline } from './polyline.ts';

export type Axis = 'x' | 'y';

/** How far a cable runs square-on before it turns: enough for the gauge of its buffer. */
const LEAD = 0.2;
const TURN = 0.1;

/** The axis along which tiers follow each other, if the network has them. */
export function tierAxis(routers: readonly Point[], links: Drawing['links']): Axis | undefined {
  return (['y', 'x'] as const).find((axis) => {
    const places = [...new Set(routers.map((router) => router[axis]))].sort((a, b) => a - b);
    const tiers = new Map(places.map((place, tier) => [place, tier]));
    const tierOf = (router: number): number => tiers.get(routers[router][axis]) ?? 0;
    const wide = places.length < routers.length;
    return (
      wide && links.length > 0 && links.every(({ from, to }) => Math.abs(tierOf(from) - tierOf(to)) === 1)
    );
  });
}

/** Stretched, if need be, until the picture is nearly as deep as it is wide, which steepens the cables. */
export function deepened(routers: readonly Point[], axis: Axis): Point[] {
  const { left, top, right, bottom } = boxAround(routers);
  const [depth, width] = axis === 'y' ? [bottom - top, right - left] : [right - left, bottom - top];
  const stretch = Math.max(1, (0.7 * width) / depth);
  return routers.map((router) => ({ ...router, [axis]: router[axis] * stretch }));
}

/** From edge to edge. `pitch` is the least distance between two cables where they leave a router. */
export function tierCourses(
  routers: readonly Point[],
  pairs: readonly Pair[],
  half: number,
  axis: Axis,
): { lines: Polyline[]; pitch: number } {
  const across = axis === 'y' ? 'x' : 'y';
  const sides = routers.map((): [number[], number[]] => [[], []]);
  const sideOf = (router: number, other: number): number[] =>
    sides[router][Number(routers[other][axis] > routers[router][axis])];
  for (const [from, to] of pairs) {
    sideOf(from, to).push(to);
    sideOf(to, from).push(from);
  }
  for (const side of sides.flat()) side.sort((a, b) => routers[a][across] - routers[b][across]);
  const pitch = (1.8 * half) / sides.flat().reduce((most, side) => Math.max(most, side.length), 1);

  /** The points on the way out of a router, by their distance from its edge. */
  const exit = (router: number, other: number): ((beyond: number) => Point) => {
    const side = sideOf(router, other);
    const slot = routers[router][across] + (side.indexOf(other) - (side.length - 1) / 2) * pitch;
    const way = Math.sign(routers[other][axis] - routers[router][axis]);
    return (beyond) => {
      const along = routers[router][axis] + way * (half + beyond);
      return axis === 'y' ? { x: slot, y: along } : { x: along, y: slot };
    };
  };
  const lines = pairs.map(([from, to]) => {
    const [start, end] = [exit(from, to), exit(to, from)];
    const room = (Math.abs(routers[to][axis] - routers[from][axis]) / 2 - half) / (LEAD + TURN);
    const [lead, corner] = [LEAD, LEAD + TURN].map((length) => length * Math.min(1, 0.7 * room));
    const slant = new Polyline([start(corner), end(corner)]);
    const cut = Math.min(corner - lead, slant.length / 2.5);
    return new Polyline([
      start(0),
      ...bend(start(lead), slant.start, slant.at(cut)),
      ...bend(slant.at(slant.length - cut), slant.end, end(lead)),
      end(0),
    ]);
  });
  return { lines, pitch };
}

function bend(from: Point, corner: Point, to: Point): Point[] {
  return [0, 0.2, 0.4, 0.6, 0.8, 1].map((t) => {
    const mix = (axis: Axis): number =>
      (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * corner[axis] + t * t * to[axis];
    return { x: mix('x'), y: mix('y') };
  });
}
