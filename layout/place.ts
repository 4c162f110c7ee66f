// Where routers go. The result is scaled so that the closest routers are one unit apart.
import { forceCollide, forceLink, forceManyBody, forceSimulation, type SimulationNodeDatum } from 'd3-force';
import type { Drawing } from '../simulator/drawing.ts';
import { angleTo, distance, type Point } from './polyline.ts';

type Links = Drawing['links'];

/** d3-force is tuned for pixels. */
const SPRING = 30;
/** Up to this many routers, a spring between every two keeps the drawing from folding over itself. */
const ALL_PAIRS = 120;

export function placeRouters(routers: Drawing['routers'], links: Links): Point[] {
  const given = routers.map(({ position }) => position && { x: position[0], y: position[1] });
  const points = given.every((point) => point !== undefined) ? given : forceLayout(given, links);
  const pitch = pitchOf(points);
  return points.map(({ x, y }) => ({ x: x / pitch, y: y / pitch }));
}

function pitchOf(points: readonly Point[]): number {
  const sorted = points.toSorted((a, b) => a.x - b.x);
  let least = Infinity;
  sorted.forEach((point, i) => {
    for (let j = i + 1; j < sorted.length && sorted[j].x - point.x < least; j++) {
      least = Math.min(least, distance(point, sorted[j]) || Infinity);
    }
  });
  return Number.isFinite(least) ? least : 1;
}

function forceLayout(given: readonly (Point | undefined)[], links: Links): Point[] {
  const count = given.length;
  const neighbours = given.map(() => new Set<number>());
  for (const { from, to } of links) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  const bodies: (SimulationNodeDatum & Point)[] = firstGuess(neighbours).map(({ x, y }, router) => {
    const fixed = given[router];
    return { x: x * SPRING, y: y * SPRING, fx: fixed && fixed.x * SPRING, fy: fixed && fixed.y * SPRING };
  });
  const springs = neighbours
    .flatMap((near, source) =>
      count <= ALL_PAIRS
        ? hopsFrom(source, neighbours).map((hops, target) => ({ source, target, hops }))
        : [...near].map((target) => ({ source, target, hops: 1 })),
    )
    .filter(({ source, target }) => source < target);
  const ticks = Math.max(10, Math.min(300, Math.round(30_000 / count)));
  forceSimulation(bodies)
    .alphaDecay(1 - 0.001 ** (1 / ticks))
    .force(
      'springs',
      forceLink(springs)
        .distance(({ hops }) => hops * SPRING)
        .strength(({ source, hops }) => 1 / hops ** 2 / Math.max(2, degreeOf(source) / 2)),
    )
    .force('apart', count <= ALL_PAIRS ? null : forceManyBody().distanceMax(6 * SPRING))
    .force('collide', forceCollide(0.4 * SPRING))
    .stop()
    .tick(ticks);
  return given.some((point) => point) ? bodies : upright(bodies, links);

  function degreeOf(end: number | SimulationNodeDatum): number {
    return neighbours[typeof end === 'number' ? end : (end.index ?? 0)].size;
  }
}

/** Routers that cannot be reached count as just beyond the furthest that can. */
function hopsFrom(start: number, neighbours: readonly Set<number>[]): number[] {
  const hops = neighbours.map(() => -1);
  const queue = [start];
  hops[start] = 0;
  for (const router of queue) {
    for (const next of neighbours[router]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[router] + 1;
      queue.push(next);
    }
  }
  const beyond = hops[queue[queue.length - 1]] + 1;
  return hops.map((count) => (count < 0 ? beyond : count));
}

/** Each axis runs between two routers that are far apart, which already has the graph's overall shape. */
function firstGuess(neighbours: readonly Set<number>[]): Point[] {
  const fromFurthest = (hops: readonly number[]): number[] =>
    hopsFrom(hops.indexOf(hops.reduce((a, b) => Math.max(a, b))), neighbours);
  const east = fromFurthest(hopsFrom(0, neighbours));
  const west = fromFurthest(east);
  const north = fromFurthest(east.map((hops, router) => Math.min(hops, west[router])));
  const south = fromFurthest(north.map((hops, router) => hops + Math.min(east[router], west[router])));
  // The sine and cosine part routers that would start on one spot.
  return neighbours.map((_, router) => ({
    x: (west[router] - east[router]) / 2 + 0.2 * Math.cos(router),
    y: (north[router] - south[router]) / 2 + 0.2 * Math.sin(router),
  }));
}

/** Turned so that as many links as possible are level or plumb. */
function upright(points: readonly Point[], links: Links): Point[] {
  const angles = links.map(({ from, to }) => 4 * angleTo(points[from], points[to]));
  const sum = (of: (angle: number) => number): number => angles.reduce((total, it) => total + of(it), 0);
  const turn = -Math.atan2(sum(Math.sin), sum(Math.cos)) / 4;
  const [sin, cos] = [Math.sin(turn), Math.cos(turn)];
  return points.map(({ x, y }) => ({ x: x * cos - y * sin, y: x * sin + y * cos }));
}
