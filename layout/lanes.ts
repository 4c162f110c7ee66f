// All links between two routers share a cable, in which each has a lane and keeps to the right.
import type { Drawing } from '../simulator/drawing.ts';
import { courses, type Pair } from './courses.ts';
import { angleTo, distance, type Point, type Polyline, towards } from './polyline.ts';
import { type Axis, tierCourses } from './tiers.ts';

export interface Wiring {
  /** For each link, from the edge of one router to the edge of the other. */
  readonly lanes: readonly Polyline[];
  /** The distance between neighbouring lanes. */
  readonly gap: number;
}

interface Cable {
  readonly ends: Pair;
  readonly forward: number[];
  readonly backward: number[];
}

/** Lanes are at most `widest` apart. `tiers` is the axis of a network that stands in tiers. */
export function wire(
  routers: readonly Point[],
  links: Drawing['links'],
  half: number,
  widest: number,
  tiers: Axis | undefined,
): Wiring {
  const cables = bundle(links, routers.length);
  const pairs = cables.map(({ ends }) => ends);
  const tiered = tiers && tierCourses(routers, pairs, half, tiers);
  const gap = tiered ? Math.min(widest, (0.78 * tiered.pitch * cables.length) / links.length) : widest;
  const lines = tiered ? tiered.lines : fanOut(routers, pairs, half, gap);

  const lanes = new Array<Polyline>(links.length);
  cables.forEach(({ ends: [from, to], forward, backward }, cable) => {
    const count = forward.length + backward.length;
    const step = Math.min(gap, (1.6 * half) / count);
    [...forward, ...backward].forEach((link, index) => {
      const lane = lines[cable].beside(((count - 1) / 2 - index) * step);
      const back = docked(docked(lane, routers[to], half).reversed(), routers[from], half);
      lanes[link] = index < forward.length ? back.reversed() : back;
    });
  });
  return { lanes, gap };
}

/** Each cable's course from edge to edge, with the ends spread around the routers. */
function fanOut(routers: readonly Point[], pairs: readonly Pair[], half: number, gap: number): Polyline[] {
  const lines = courses(routers, pairs, half).map((line) =>
    line.slice(insideFor(line, half), line.length - insideFor(line.reversed(), half)),
  );
  const exits = routers.map((): { angle: number }[] => []);
  const ends = pairs.map((pair, cable) =>
    pair.map((router, end) => {
      const exit = { angle: angleTo(routers[router], end === 0 ? lines[cable].start : lines[cable].end) };
      exits[router].push(exit);
      return exit;
    }),
  );
  for (const around of exits) spread(around, (1.7 * gap) / half);
  return pairs.map(([from, to], cable) =>
    lines[cable].between(
      edgeOf(routers[from], ends[cable][0].angle, half),
      edgeOf(routers[to], ends[cable][1].angle, half),
    ),
  );
}

function bundle(links: Drawing['links'], routers: number): Cable[] {
  const cables = new Map<number, Cable>();
  links.forEach(({ from, to }, link) => {
    const ends: Pair = from < to ? [from, to] : [to, from];
    const key = ends[0] * routers + ends[1];
    const cable = cables.get(key) ?? { ends, forward: [], backward: [] };
    cables.set(key, cable);
    (from <= to ? cable.forward : cable.backward).push(link);
  });
  return [...cables.values()];
}

/** The point of a router's outline in a direction. The sixth power rounds the corners. */
export function edgeOf(centre: Point, angle: number, half: number): Point {
  return towards(centre, angle, half / (Math.cos(angle) ** 6 + Math.sin(angle) ** 6) ** (1 / 6));
}

/** With its end moved along it to a router's outline, which a slanted cable's lanes miss or overshoot. */
function docked(lane: Polyline, centre: Point, half: number): Polyline {
  let length = lane.length;
  for (let round = 0; round < 3; round++) {
    const end = lane.at(length);
    const beyond = distance(centre, end) - distance(centre, edgeOf(centre, angleTo(centre, end), half));
    length = Math.min(length + beyond, lane.length + half / 2);
  }
  return lane.slice(0, Math.max(length, lane.length / 2));
}

/** For how long a line that starts at a router's centre runs inside it. */
function insideFor(line: Polyline, half: number): number {
  let along = half;
  while (along < line.length / 2) {
    const { x, y } = line.at(along);
    if (Math.max(Math.abs(x - line.start.x), Math.abs(y - line.start.y)) >= half * 0.99) break;
    along += half / 8;
  }
  return along;
}

function isSquare(angle: number): boolean {
  return Math.abs(Math.sin(2 * angle)) < 1e-9;
}

/** Pushes exits apart until they are `least` radians from each other, or as near to that as there is room for. */
function spread(exits: { angle: number }[], least: number): void {
  if (exits.length < 2) return;
  const apart = Math.min(least, (1.6 * Math.PI) / exits.length);
  exits.sort((a, b) => a.angle - b.angle);
  for (let round = 0, moved = true; moved && round < 40; round++) {
    moved = false;
    for (const [i, exit] of exits.entries()) {
      const last = i === exits.length - 1;
      const next = exits[last ? 0 : i + 1];
      const lack = apart - (next.angle + (last ? 2 * Math.PI : 0) - exit.angle);
      if (lack < 0.001) continue;
      // A level or plumb cable stays so, and its neighbour gives way.
      const share = 0.5 + (Number(isSquare(next.angle)) - Number(isSquare(exit.angle))) / 2;
      exit.angle -= lack * share;
      next.angle += lack * (1 - share);
      moved = true;
    }
  }
}
