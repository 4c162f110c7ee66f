// The network itself, and what is in it. Detail appears as the zoom makes room for it.
import { isWord, ownName, shortName } from '../../../layout/names.ts';
import type { Polyline } from '../../../layout/polyline.ts';
import { fillAt, flitsOf, gaugeLength, heatOf, poseOf, type Scene } from '../scene.ts';
import { heatStep, topOfScale } from './palette.ts';
import type { Pen } from './pen.ts';

/** Pixels per router pitch from which small marks can be told apart. */
const DETAIL = 34;
/** Likewise for nodes. */
const NODES = 22;

export function laneWidth(pen: Pen, { layout }: Scene): number {
  return Math.min(2.5, Math.max(0.75, layout.gap * pen.scale * 0.17));
}

/** The step on the heat scale of each link or router, if the layer covers those. */
function heatSteps(scene: Scene, over: 'links' | 'routers'): number[] | undefined {
  const heat = heatOf(scene);
  if (heat?.over !== over) return undefined;
  const top = topOfScale(heat.values);
  return heat.values.map((value) => heatStep(value, top));
}

export function paintLanes(pen: Pen, scene: Scene): void {
  const { lanes, terminals, gap, drawing } = scene.layout;
  const { heat, wire, paper } = pen.palette;
  const thin = laneWidth(pen, scene);
  const thick = Math.max(thin * 2.5, Math.min(9, gap * pen.scale * 0.6));
  const steps = heatSteps(scene, 'links');
  const tip = scene.frame ? 0 : Math.min(11, gap * pen.scale * 0.8);
  const widest = drawing.links.reduce((most, { wires = 1 }) => Math.max(most, wires), 1);
  const paintLane = (lane: Polyline, link: number): void => {
    // A hot lane is wider too, which survives printing in grey. Where there are trunks, width shows those.
    const share =
      widest > 1
        ? Math.log(drawing.links[link].wires ?? 1) / Math.log(Math.max(widest, 4))
        : (steps?.[link] ?? 0) / heat.length;
    pen.line(lane, steps ? heat[steps[link]] : wire, thin + (thick - thin) * share);
    if (tip >= 3.5) pen.arrow(lane.at(lane.length), tip, 0, { fill: wire });
  };
  // Straight lanes bridge over the curved ones, so that a crossing never looks like a junction.
  lanes.forEach((lane, link) => lane.straight || paintLane(lane, link));
  if (pen.scale >= DETAIL && !lanes.every(({ straight }) => straight)) {
    for (const lane of lanes) if (lane.straight) pen.line(lane, paper, gap * pen.scale + 1);
  }
  lanes.forEach((lane, link) => lane.straight && paintLane(lane, link));
  if (pen.scale >= NODES) for (const { stub } of terminals) pen.line(stub, wire, thin);
}

/** Each input's fill is a queue that backs up from the router along the lane that feeds it. */
export function paintBuffers(pen: Pen, scene: Scene): void {
  if (!scene.frame) return;
  const { lanes, terminals, gap, drawing } = scene.layout;
  const { ink, paper, wire } = pen.palette;
  const width = Math.max(1.5, Math.min(14, gap * pen.scale * 0.78));
  const gauge = (lane: Polyline, percent: number): void => {
    if (!pen.sees(lane.end)) return;
    const length = gaugeLength(lane);
    const back = (by: number): ReturnType<Polyline['at']> => lane.at(lane.length - by);
    if (width >= 3.5) {
      pen.bar(back(length), lane.end, wire, width);
      pen.bar(back(length - 1 / pen.scale), lane.end, paper, width - 2);
    }
    if (percent > 0) pen.bar(back(Math.max((length * percent) / 100, 1.5 / pen.scale)), lane.end, ink, width);
  };
  drawing.links.forEach(({ to, toPort }, link) => gauge(lanes[link], fillAt(scene, to, toPort)));
  for (const { stub, router, port } of terminals) {
    if (port !== undefined && pen.scale >= NODES) gauge(stub, fillAt(scene, router, port));
  }
}

export function paintRouters(pen: Pen, scene: Scene): void {
  const { routers, terminals, half } = scene.layout;
  const { body, outline, heat, paper } = pen.palette;
  const steps = heatSteps(scene, 'routers');
  const width = pen.scale >= 2 * DETAIL ? 1.25 : 1;
  routers.forEach((centre, router) => {
    const fill = steps?.[router] ? heat[steps[router]] : body;
    pen.square(centre, half * pen.scale, { fill, stroke: outline, width });
  });
  if (pen.scale < NODES) return;
  for (const it of terminals) pen.disc(it, it.radius * pen.scale, { fill: paper, stroke: outline, width });
}

export function paintLabels(pen: Pen, scene: Scene): void {
  const { routers, captions, half, drawing } = scene.layout;
  const { ink, faint, paper, heat } = pen.palette;
  pen.setFont(12);
  for (const caption of captions) pen.text(caption.text, caption, faint);
  if (pen.scale < DETAIL) return;

  const perSubnet = routers.length / drawing.subnets;
  const labels = drawing.routers.slice(0, perSubnet).map(({ name }) => shortName(name));
  const longest = labels.reduce((a, b) => (b.length > a.length ? b : a));
  const side = 2 * half * pen.scale;
  const size = Math.min(15, side * 0.5, (12 * side * 0.84) / pen.context.measureText(longest).width);
  const steps = heatSteps(scene, 'routers');
  if (size >= 7.5) {
    pen.setFont(size);
    const states = new Map(scene.frame?.damage?.routers.map(({ router, state }) => [router, state]));
    routers.forEach((centre, router) => {
      const [label, state] = [labels[router % perSubnet], states.get(router)];
      if (state === 'unused') pen.text(label, centre, faint);
      else if (state !== 'down')
        pen.text(label, centre, (steps?.[router] ?? 0) > heat.length * 0.45 ? paper : ink);
    });
  } else if (isWord(longest)) {
    // Names that the user chose are worth the room outside.
    pen.setFont(11);
    routers.forEach(({ x, y }, router) => {
      pen.text(labels[router % perSubnet], { x, y: y - half - 9 / pen.scale }, ink, true);
    });
  }

  paintNodeLabels(pen, scene);
}

function paintNodeLabels(pen: Pen, { layout: { terminals, drawing } }: Scene): void {
  const { ink, faint } = pen.palette;
  pen.setFont(11);
  for (const { node, stub, radius } of terminals) {
    const name = ownName(drawing, node);
    if (name === '') continue;
    const { dx, dy } = stub.at(0);
    const clearance = 4 + (Math.abs(dx) * pen.context.measureText(name).width) / 2 + Math.abs(dy) * 6;
    pen.text(name, stub.at(-2 * radius - clearance / pen.scale), ink, true);
  }
  const radius = terminals.reduce((least, it) => Math.min(least, it.radius), 1) * pen.scale;
  const nodeSize = Math.min(12, radius * 1.3, (radius * 2.9) / String(drawing.nodes.length - 1).length);
  if (nodeSize < 7.5) return;
  pen.setFont(nodeSize);
  for (const terminal of terminals) pen.text(String(terminal.node), terminal, faint);
}

/** A head is an arrow, and the flits behind it are dots. */
export function paintFlits(pen: Pen, scene: Scene): void {
  const { ink, faint, paper, focus, fault } = pen.palette;
  const size = Math.min(8, Math.max(1, Math.max(scene.layout.gap * 0.45, 0.028) * pen.scale));
  const packets = scene.frame?.focus?.related?.packets ?? [scene.frame?.focus?.packet];
  for (const flit of flitsOf(scene.frame)) {
    const pose = poseOf(scene.layout, flit);
    const followed = packets.includes(flit.packet);
    const radius = followed ? Math.max(4, size * 1.35) : size;
    const style = followed ? { fill: focus, stroke: ink } : { fill: ink, stroke: paper };
    if (radius < 2) pen.square(pose, radius * 0.8, { fill: faint });
    else if (flit.head) pen.arrow(pose, radius * 2.8, radius * 1.6, style);
    else pen.disc(pose, radius * 0.9, style);
    if (flit.damaged) pen.disc(pose, radius * 1.6 + 2, { stroke: fault, width: 2 });
  }
}
