// The course of a cable from one router's centre to another's: straight where that is free, else around.
import { angleTo, distance, type Point, Polyline } from './polyline.ts';

export type Pair = readonly [from: number, to: number];

/** The most that an arc strays from its chord while it stays short of the next row. */
const HIGHEST = 0.56;
/** From an ellipse-like arc to one that is nearly flat between steep shoulders. */
const FLATNESS = [2, 3, 5, 9, 20, 60];
/** Past this many cables the picture is a haze, and searching for detours only takes time. */
const MOST_SEARCHED = 4000;

/** `half` is half a router's side. */
export function courses(routers: readonly Point[], pairs: readonly Pair[], half: number): Polyline[] {
  const obstacles = new Obstacles(routers, half + 0.07);
  const straight = pairs.map(([from, to]) => new Polyline([routers[from], routers[to]]));
  const blocked = straight.map((line, i) => obstacles.hits(line, pairs[i]) > 0);
  const spans = [...new Set(straight.filter((_, i) => blocked[i]).map(spanOf))].sort((a, b) => a - b);
  const search = blocked.filter(Boolean).length <= MOST_SEARCHED;
  const cablesAt = routers.map((): { angle: number; cable: number }[] => []);
  pairs.forEach(([from, to], cable) => {
    cablesAt[from].push({ angle: angleTo(routers[from], routers[to]), cable });
    cablesAt[to].push({ angle: angleTo(routers[to], routers[from]), cable });
  });
  /** Whether a cable is the only long one in its line here, and the router's far side is free. */
  const endsRow = (router: number, other: number, own: number): boolean =>
    cablesAt[router].every(({ angle, cable }) => {
      const along = Math.cos(angle - angleTo(routers[router], routers[other]));
      return along > -0.9 && (cable === own || along < 0.99 || !blocked[cable]);
    });

  return straight.map((line, cable) => {
    const [from, to] = pairs[cable];
    if (line.length === 0) return loop(line.start, half);
    if (!blocked[cable]) return line;
    // North of a row and west of a column, which leaves the south-east to the node.
    const side = line.end.x - line.start.x >= line.end.y - line.start.y ? -1 : 1;
    if (endsRow(from, to, cable) && endsRow(to, from, cable)) {
      const wrap = wrapAround(line, side * 0.49, half + 0.16);
      if (obstacles.hits(wrap, pairs[cable]) === 0) return wrap;
    }
    // Longer cables swing wider.
    const rank = spans.indexOf(spanOf(line));
    const lowest = half + 0.12;
    const height = lowest + ((HIGHEST - lowest) * rank) / Math.max(spans.length - 1, 2);
    const first = height * side;
    if (!search) return arc(line, first, 5);
    return clearest(line, [first, -first, 2 * first, -2 * first, 3 * first, -3 * first], (it) =>
      obstacles.hits(it, pairs[cable]),
    );
  });
}

function spanOf(line: Polyline): number {
  return Math.round(line.length * 4);
}

function clearest(line: Polyline, heights: readonly number[], hits: (line: Polyline) => number): Polyline {
  let best = { course: line, hits: Infinity };
  for (const height of heights) {
    for (const flatness of FLATNESS) {
      const course = arc(line, height, flatness);
      const count = hits(course);
      if (count === 0) return course;
      if (count < best.hits) best = { course, hits: count };
    }
  }
  return best.course;
}

/** Maps distances along a straight line and to its right onto the plane. */
function frameOf(line: Polyline): (along: number, across: number) => Point {
  const { x, y, dx, dy } = line.at(0);
  return (along, across) => ({ x: x + along * dx - across * dy, y: y + along * dy + across * dx });
}

function steps(count: number, point: (t: number) => Point): Point[] {
  return Array.from({ length: count + 1 }, (_, i) => point(i / count));
}

function arc(line: Polyline, height: number, flatness: number): Polyline {
  const point = frameOf(line);
  return new Polyline(
    steps(flatness > 5 ? 40 : 24, (t) => {
      // Points crowd towards the ends, where it bends.
      const u = -Math.cos(Math.PI * t);
      return point((line.length * (u + 1)) / 2, height * (1 - Math.abs(u) ** flatness));
    }),
  );
}

/** Out of the far side of one router, back along the row, and into the far side of the other. */
function wrapAround(line: Polyline, height: number, overhang: number): Polyline {
  const point = frameOf(line);
  const turn = (t: number): number => (Math.abs(height) / 2) * Math.sin(Math.PI * t);
  const rise = (t: number): number => (height / 2) * (1 - Math.cos(Math.PI * t));
  return new Polyline([
    line.start,
    ...steps(12, (t) => point(-overhang - turn(t), rise(t))),
    ...steps(12, (t) => point(line.length + overhang + turn(t), rise(1 - t))),
    line.end,
  ]);
}

function loop({ x, y }: Point, radius: number): Polyline {
  const angle = (t: number): number => Math.PI * (0.25 + 2 * t);
  const reach = Math.SQRT2 * radius;
  return new Polyline(
    steps(24, (t) => ({
      x: x - radius + reach * Math.cos(angle(t)),
      y: y - radius + reach * Math.sin(angle(t)),
    })),
  );
}

/** Routers by the unit squares that they touch. */
class Obstacles {
  private readonly cells = new Map<number, number[]>();

  constructor(
    private readonly routers: readonly Point[],
    private readonly reach: number,
  ) {
    routers.forEach(({ x, y }, router) => {
      const corners = [-reach, reach].flatMap((dx) => [-reach, reach].map((dy) => cell(x + dx, y + dy)));
      for (const key of new Set(corners)) this.cells.set(key, [...(this.cells.get(key) ?? []), router]);
    });
  }

  /** How much of a line lies on routers other than its own two. */
  hits({ points }: Polyline, [from, to]: Pair): number {
    let hits = 0;
    for (let i = 1; i < points.length; i++) {
      const [a, b] = [points[i - 1], points[i]];
      const count = Math.min(2000, Math.ceil(distance(a, b) * 8));
      for (let step = 0; step < count; step++) {
        const x = a.x + ((b.x - a.x) * step) / count;
        const y = a.y + ((b.y - a.y) * step) / count;
        for (const router of this.cells.get(cell(x, y)) ?? []) {
          const at = this.routers[router];
          const near = Math.abs(at.x - x) < this.reach && Math.abs(at.y - y) < this.reach;
          if (near && router !== from && router !== to) hits++;
        }
      }
    }
    return hits;
  }
}

function cell(x: number, y: number): number {
  return Math.floor(x) * 32_749 + Math.floor(y);
}
