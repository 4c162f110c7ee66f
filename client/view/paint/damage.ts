// What faults have broken. Each mark has a shape of its own, so that none depends on colour.
import type { Scene } from '../scene.ts';
import { laneWidth } from './network.ts';
import type { Pen } from './pen.ts';

/** A link that is down is dashed and crossed out. */
export function paintDeadLinks(pen: Pen, scene: Scene): void {
  const { lanes, gap, drawing } = scene.layout;
  const { fault, paper } = pen.palette;
  const { links = [], routers = [] } = scene.frame?.damage ?? {};
  const down = new Set(routers.filter(({ state }) => state === 'down').map(({ router }) => router));
  const width = laneWidth(pen, scene);
  for (const { link } of links) {
    pen.line(lanes[link], paper, Math.max(width + 1, Math.min(10, gap * pen.scale * 0.7)));
    pen.dashed([2 * width + 1, 2 * width], () => pen.trace(lanes[link], fault, width));
  }
  const arm = Math.min(6, Math.max(2.5, gap * pen.scale * 0.42));
  for (const { link } of links) {
    // The cross on a router stands for all of its links.
    if (down.has(drawing.links[link].from) || down.has(drawing.links[link].to)) continue;
    const centre = lanes[link].at(lanes[link].length * 0.4);
    pen.cross(centre, arm, paper, width + 3.5);
    pen.cross(centre, arm, fault, width + 0.5);
  }
}

export function paintDamagedRouters(pen: Pen, { layout, frame }: Scene): void {
  const { fault, paper, outline } = pen.palette;
  const half = layout.half * pen.scale;
  const width = Math.min(2, Math.max(1, half / 5));
  for (const { router, state } of frame?.damage?.routers ?? []) {
    const centre = layout.routers[router];
    if (state === 'down') {
      pen.square(centre, half, { fill: paper, stroke: fault, width });
      pen.cross(centre, half * 0.55, fault, width);
    } else if (state === 'unused') {
      pen.square(centre, half + 1, { fill: paper });
      pen.dashed([3, 3], () => pen.square(centre, half, { stroke: outline }));
    } else {
      const size = Math.min(16, Math.max(7, half));
      const corner = { x: centre.x + layout.half, y: centre.y + layout.half, dx: 0, dy: -1 };
      pen.arrow(corner, size, size * 0.6, { fill: fault, stroke: paper });
      pen.setFont(size * 0.65, 700);
      if (size >= 11) pen.text('!', corner, paper);
    }
  }
}
