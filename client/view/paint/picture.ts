// The whole picture, from back to front: the network, and the marks that point things out in it.
import { type Point, Polyline } from '../../../layout/polyline.ts';
import { gaugeLength, type Scene } from '../scene.ts';
import { paintDamagedRouters, paintDeadLinks } from './damage.ts';
import { laneWidth, paintBuffers, paintFlits, paintLabels, paintLanes, paintRouters } from './network.ts';
import type { Pen } from './pen.ts';

export function paint(pen: Pen, scene: Scene): void {
  paintLanes(pen, scene);
  paintSelectedLinks(pen, scene);
  paintPath(pen, scene);
  paintWaits(pen, scene);
  paintDeadLinks(pen, scene);
  paintBuffers(pen, scene);
  paintRouters(pen, scene);
  paintDamagedRouters(pen, scene);
  paintRings(pen, scene);
  paintLabels(pen, scene);
  paintFlits(pen, scene);
  paintBadges(pen, scene);
}

/** What waits for what: in a preview the dependency cycle, and otherwise the frame's chain. */
function stepsOf({ cycle, frame, layout }: Scene): readonly { router: number; link?: number }[] {
  const channels = cycle?.channels.map(({ link }) => ({ link, router: layout.drawing.links[link].to }));
  return channels ?? frame?.waits?.steps ?? [];
}

function boldWidth(pen: Pen, scene: Scene): number {
  return Math.max(2, laneWidth(pen, scene) * 2.4);
}

/** A bold lane with an arrowhead, which stops short of the buffer's gauge. */
function paintBoldLane(pen: Pen, scene: Scene, link: number, colour: string, dashed = false): void {
  const lane = scene.layout.lanes[link];
  const width = boldWidth(pen, scene);
  const tip = lane.length - (scene.frame ? gaugeLength(lane) : 0);
  const head = Math.min(width * 2.8, (tip * pen.scale) / 2);
  pen.line(lane.slice(0, tip), pen.palette.paper, width + 2.5);
  const shaft = lane.slice(0, tip - (0.9 * head) / pen.scale);
  if (dashed) pen.dashed([4, 2], () => pen.trace(shaft, colour, 0.75 * width));
  else pen.line(shaft, colour, width);
  pen.arrow(lane.at(tip), head, 0, { fill: colour });
}

function paintSelectedLinks(pen: Pen, scene: Scene): void {
  const { selection, pointed } = scene;
  const links = [...(selection?.links ?? []), ...(pointed && 'link' in pointed ? [pointed.link] : [])];
  for (const link of links) paintBoldLane(pen, scene, link, pen.palette.accent);
}

/** The focused packet's path is solid, and those of the rest of its exchange are dashed. */
function paintPath(pen: Pen, scene: Scene): void {
  const focus = scene.frame?.focus;
  if (!focus) return;
  const isTree = focus.related?.packets.length === 1;
  const own = new Set(focus.path.flatMap(({ link }) => link ?? []));
  for (const link of new Set([...(focus.related?.links ?? []), ...own]))
    paintBoldLane(pen, scene, link, pen.palette.focus, !isTree && !own.has(link));
}

function paintWaits(pen: Pen, scene: Scene): void {
  for (const { link } of stepsOf(scene)) {
    if (link !== undefined) paintBoldLane(pen, scene, link, pen.palette.alarm);
  }
}

function paintRings(pen: Pen, scene: Scene): void {
  const { layout, selection, frame, current, pointed } = scene;
  const { accent, focus, alarm, paper } = pen.palette;
  const half = layout.half * pen.scale;
  const outline = (router: number, stroke: string, beyond = 0): void =>
    pen.square(layout.routers[router], half + beyond, { stroke, width: half < 5 ? 1.25 : 2 });
  /** A source is a solid disc, and a destination a target. */
  const markNodes = (sources: readonly number[], destinations: readonly number[], colour: string): void => {
    const [sends, receives] = [new Set(sources), new Set(destinations)];
    for (const it of layout.terminals) {
      const radius = Math.max(2, it.radius * pen.scale);
      if (it.receives && receives.has(it.node)) {
        pen.disc(it, radius + 3, { fill: paper, stroke: colour, width: 2 });
        pen.disc(it, radius, { stroke: colour, width: 1.5 });
      } else if (it.port !== undefined && sends.has(it.node)) {
        pen.faded(0.35, () => pen.disc(it, radius, { fill: colour }));
        pen.disc(it, radius, { stroke: colour, width: 2 });
      }
    }
  };

  for (const router of selection?.routers ?? []) {
    pen.faded(0.25, () => pen.square(layout.routers[router], half, { fill: accent }));
    outline(router, accent);
  }
  if (selection) markNodes(selection.sources, selection.destinations, accent);
  for (const { router } of frame?.focus?.path ?? []) outline(router, focus);
  for (const router of frame?.focus?.related?.routers ?? []) outline(router, focus);
  if (frame?.focus)
    markNodes([frame.focus.src], frame.focus.related?.destinations ?? [frame.focus.dst], focus);
  for (const { router } of stepsOf(scene)) outline(router, alarm);
  if (current !== undefined) outline(current, accent, 3.5);
  if (pointed?.kind === 'router') pen.dashed([4, 3], () => outline(pointed.router, accent, 3.5));
}

/** The numbers of the list beside the picture. Steps that share a place stand in a row. */
function paintBadges(pen: Pen, scene: Scene): void {
  const { lanes, routers, half } = scene.layout;
  const radius = 8;
  if (pen.scale < 3 * radius) return;
  const taken = new Map<Polyline | Point, number>();
  pen.setFont(10, 700);
  stepsOf(scene).forEach(({ router, link }, index) => {
    const place = link === undefined ? routers[router] : lanes[link];
    const earlier = taken.get(place) ?? 0;
    taken.set(place, earlier + 1);
    const away = (radius + 5 + 2 * radius * earlier) / pen.scale;
    const corner = half + (radius + 5) / 2 / pen.scale;
    const along = (2 * radius * earlier) / pen.scale;
    let centre: Point = { x: routers[router].x + corner + along, y: routers[router].y - corner };
    if (place instanceof Polyline) {
      const { x, y, dx, dy } = place.at(place.length * 0.4);
      centre = { x: x - dy * away, y: y + dx * away };
    }
    pen.disc(centre, radius, { fill: pen.palette.alarm, stroke: pen.palette.paper });
    pen.text(String(index + 1), centre, pen.palette.paper);
  });
}
