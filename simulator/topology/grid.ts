// What meshes, tori and rings share.
import { product, TopologyBuilder } from './builder.ts';
import { attachTiles, Lattice } from './lattice.ts';
import { onGrid } from './layout.ts';
import type { Extent, Position, Topology } from './topology.ts';

export interface GridShape {
  readonly wraps?: boolean;
  /** Links only lead towards higher coordinates. */
  readonly oneWay?: boolean;
  /** The outward ports of edge routers lead half way along their edge. */
  readonly express?: boolean;
  /** Each router is also joined to the one opposite it on every ring. */
  readonly across?: boolean;
  /** A ring exists only where all lower coordinates are 0. */
  readonly nested?: boolean;
  /** The two halves of each ring are laid out interleaved: 0, 5, 1, 4, 2, 3. */
  readonly folded?: boolean;
  /** The port of the first direction. The others follow: up each dimension, then down it. */
  readonly firstPort?: number;
}

export class Grid extends Lattice {
  readonly wraps: boolean;
  readonly oneWay: boolean;
  readonly express: boolean;
  readonly across: boolean;
  readonly nested: boolean;
  readonly folded: boolean;
  readonly firstPort: number;

  constructor(sides: readonly number[], shape: GridShape = {}) {
    super(sides);
    this.wraps = shape.wraps ?? false;
    this.oneWay = shape.oneWay ?? false;
    this.express = shape.express ?? false;
    this.across = shape.across ?? false;
    this.nested = shape.nested ?? false;
    this.folded = shape.folded ?? false;
    this.firstPort = shape.firstPort ?? 0;
  }

  port(dimension: number, upwards: boolean): number {
    return this.firstPort + 2 * dimension + (upwards ? 0 : 1);
  }

  /** The port that leads the other way along the same dimension. */
  opposite(port: number): number {
    return this.firstPort + ((port - this.firstPort) ^ 1);
  }

  acrossPort(dimension: number): number {
    return this.firstPort + 2 * this.dimensions + dimension;
  }

  /** The port of a router's express link along a dimension, or -1 away from the edges that run that way. */
  expressPort(router: number, along: number): number {
    const outwards = 1 - along;
    const here = this.coordinate(router, outwards);
    return here === 0 || here === this.sides[outwards] - 1 ? this.port(outwards, here > 0) : -1;
  }

  /** Where the router with these coordinates stands along each dimension, in pitches. */
  slotsOf(coordinates: readonly number[]): readonly number[] {
    if (!this.folded) return coordinates;
    return coordinates.map((at, dimension) => Math.min(2 * at, 2 * (this.sides[dimension] - at) - 1));
  }

  /** Whether it is just a mesh or a torus, so that distances follow from coordinates. */
  get plain(): boolean {
    return !this.express && !this.across && !this.nested;
  }
}

const compass = ['east', 'west', 'south', 'north', 'up', 'down'];

export function directionPorts(dimensions: number): string[] {
  return Array.from(
    { length: 2 * dimensions },
    (_, port) => compass[port] ?? `${port % 2 ? 'minus' : 'plus'}${port >> 1}`,
  );
}

/** A name for each dimension: the stem alone for the first, then `stem1`, `stem2`. */
export function perDimension(stem: string, dimension: number): string {
  return dimension === 0 ? stem : `${stem}${dimension}`;
}

export function ringPorts(dimensions: number): string[] {
  return Array.from({ length: 2 * dimensions }, (_, port) =>
    perDimension(port % 2 ? 'counterclockwise' : 'clockwise', port >> 1),
  );
}

export function gridExtent(
  sides: readonly number[],
  { wraps, across, oneWay, nested }: GridShape = {},
  nodesPerRouter = 1,
): Extent {
  const routers = product(sides);
  let [links, stride] = [0, 1];
  for (const side of sides) {
    const perRow = (oneWay ? 1 : 2) * (wraps && side > 1 ? side : side - 1) + (across ? side : 0);
    links += (perRow * routers) / side / (nested ? stride : 1);
    stride *= side;
  }
  const ports = (across ? 3 : 2) * sides.length + nodesPerRouter;
  return { routers, nodes: routers * nodesPerRouter, ports, links, setting: 'size' };
}

export function linkNeighbours(builder: TopologyBuilder, grid: Grid, latency = 1): void {
  for (let router = 0; router < grid.count; router++) {
    grid.sides.forEach((side, dimension) => {
      if (grid.nested && router % grid.strides[dimension] !== 0) return;
      const here = grid.coordinate(router, dimension);
      if (grid.across) {
        const opposite = grid.moved(router, dimension, (here + side / 2) % side);
        builder.link(router, grid.acrossPort(dimension), opposite, grid.acrossPort(dimension), latency);
      }
      for (const upwards of grid.oneWay ? [true] : [true, false]) {
        const next = here + (upwards ? 1 : -1);
        if (side === 1 || (!grid.wraps && (next < 0 || next === side))) continue;
        const neighbour = grid.moved(router, dimension, (next + side) % side);
        builder.link(
          router,
          grid.port(dimension, upwards),
          neighbour,
          grid.port(dimension, !upwards),
          latency,
        );
      }
    });
  }
}

/** A grid with one node on each router, on its last port. */
export function buildGrid(
  grid: Grid,
  place = (coordinates: readonly number[]): Position => onGrid(grid.slotsOf(coordinates), grid.sides),
  directions = directionPorts(grid.dimensions),
): Topology {
  const builder = new TopologyBuilder();
  const ports = [...directions, 'local'];
  for (let router = 0; router < grid.count; router++) {
    const coordinates = grid.coordinatesOf(router);
    builder.router(coordinates, ports, place(coordinates));
  }
  linkNeighbours(builder, grid);
  return builder.finish(attachTiles(builder, grid, [], directions.length), grid);
}
