import { append } from '../lists.ts';
import { type Problem, refuse } from '../parts/part.ts';
import { boolean, list, name, required, setting } from '../parts/settings.ts';
import { TopologyBuilder } from './builder.ts';
import { ringPorts } from './grid.ts';
import { circleRadius } from './layout.ts';
import { defineTopology, type Position } from './topology.ts';

type Names = readonly (readonly string[])[];

/** Between neighbours on a ring, in router pitches. */
const SPACING = 1.5;

/** Ports come in pairs, clockwise and counterclockwise, for each ring that a router is on. */
export class BridgedRings {
  /** By router name, in the order of the routers' ids. */
  readonly ringsAt = new Map<string, number[]>();

  constructor(readonly rings: Names) {
    rings.forEach((ring, index) => ring.forEach((name) => append(this.ringsAt, name, index)));
  }

  ringsOf(name: string): readonly number[] {
    return this.ringsAt.get(name) ?? [];
  }

  /** The routers of a ring that earlier rings have too. */
  bridgesAbove(ring: number): string[] {
    return this.rings[ring].filter((name) => this.ringsOf(name)[0] < ring);
  }
}

function flawOf(shape: BridgedRings): string | undefined {
  const { rings, ringsAt } = shape;
  if (rings.length === 0 || rings.some((ring) => ring.length < 2))
    return 'A ring needs at least two routers. Write each ring as a list, such as `[[a, b, c]]`.';
  for (const [name, on] of ringsAt) {
    if (new Set(on).size < on.length) return `\`${name}\` is on one ring twice. Rename one.`;
    if (on.length > 2) return `\`${name}\` is on ${on.length} rings, but a bridge joins two. Add a bridge.`;
  }
  const loose = rings.findIndex((_, ring) => ring > 0 && shape.bridgesAbove(ring).length !== 1);
  if (loose < 0) return undefined;
  return `Ring ${loose + 1} shares ${shape.bridgesAbove(loose).length} routers with the rings before it. It must share one, its bridge.`;
}

/** Each ring is a circle that touches the one above it at their bridge. */
function positionsOf(shape: BridgedRings): Map<string, Position> {
  const { rings } = shape;
  const [radii, reach] = [rings.map(() => 0), rings.map(() => 0)];
  for (let ring = rings.length - 1; ring >= 0; ring--) {
    const below = rings[ring].flatMap((name) => shape.ringsOf(name).filter((other) => other > ring));
    const furthest = below.reduce((most, other) => Math.max(most, reach[other]), 0);
    radii[ring] = circleRadius(rings[ring].length, SPACING + (below.length > 1 ? 2 * furthest : 0));
    reach[ring] = radii[ring] + 2 * furthest;
  }
  // A bearing is the direction from the centre of a router's first ring, clockwise from north.
  const placed = new Map<string, { position: Position; bearing: number }>();
  const moved = ([x, y]: Position, bearing: number, by: number): Position => [
    x + by * Math.sin(bearing),
    y - by * Math.cos(bearing),
  ];
  rings.forEach((names, ring) => {
    const anchor = ring > 0 ? shape.bridgesAbove(ring)[0] : shape.rings[1] && shape.bridgesAbove(1)[0];
    const above = placed.get(anchor);
    const centre = above ? moved(above.position, above.bearing, radii[ring]) : ([0, 0] as const);
    const start = above ? above.bearing + Math.PI : anchor ? Math.PI / 2 : 0;
    const first = Math.max(0, names.indexOf(anchor));
    names.forEach((name, index) => {
      const bearing = start + (2 * Math.PI * (index - first)) / names.length;
      if (!placed.has(name)) placed.set(name, { position: moved(centre, bearing, radii[ring]), bearing });
    });
  });
  const all = [...placed.values()].map(({ position }) => position);
  const [left, top] = [0, 1].map((axis) => all.reduce((least, it) => Math.min(least, it[axis]), 0));
  return new Map(
    Array.from(placed, ([name, { position }]) => [name, [position[0] - left, position[1] - top]]),
  );
}

export const bridgedRings = defineTopology({
  variant: 'bridged_rings',
  doc: 'A ring of named routers, or a tree of such rings. A router on two rings is a bridge; every other has a node of its name.',
  settings: {
    rings: required(
      list(list(name)),
      'The routers of each ring, clockwise and top ring first, such as `[[cpu, dma, b], [b, dsp, ram]]`.',
    ),
    one_way: setting(boolean, false, 'Whether there are clockwise links only.'),
  },
  extent({ settings: { rings, one_way } }) {
    const stops = [...new BridgedRings(rings).ringsAt.values()];
    const nodes = stops.filter((on) => on.length === 1).length;
    const links = (one_way ? 1 : 2) * rings.flat().length;
    return { routers: stops.length, nodes, ports: 4, links, setting: 'rings' };
  },
  validate({ settings: { rings } }): readonly Problem[] {
    const flaw = flawOf(new BridgedRings(rings));
    return flaw ? [refuse('bad-topology', flaw, 'rings')] : [];
  },
  build({ settings: { rings, one_way } }) {
    const shape = new BridgedRings(rings);
    const positions = positionsOf(shape);
    const builder = new TopologyBuilder();
    const ids = new Map<string, number>();
    for (const [name, on] of shape.ringsAt) {
      const router = ids.size;
      ids.set(name, router);
      builder.router(
        [],
        on.length > 1 ? ringPorts(2) : [...ringPorts(1), 'local'],
        positions.get(name),
        name,
      );
      if (on.length === 1) builder.node([], { router, port: 2 }, undefined, name);
    }
    rings.forEach((names, ring) => {
      const stops = names.map((name) => [ids.get(name) ?? 0, 2 * shape.ringsOf(name).indexOf(ring)]);
      stops.forEach(([from, fromPort], index) => {
        const [to, toPort] = stops[(index + 1) % stops.length];
        builder.link(from, fromPort, to, toPort + 1);
        if (!one_way) builder.link(to, toPort + 1, from, fromPort);
      });
    });
    return builder.finish(undefined, shape);
  },
  // One way there is no choice of route, and only routers that never block on the ring are safe.
  defaultRouting: ({ settings }) => (settings.one_way ? 'shortest' : 'up_down'),
});
