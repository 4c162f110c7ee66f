// What meshes, tori and rings share.
import type { Problem } from '../parts/part.ts';
import { checkExtent, product, TopologyBuilder } from './builder.ts';
import { attachTiles, Lattice } from './lattice.ts';
import { onGrid } from './layout.ts';
import type { Position, Topology } from './topology.ts';

export interface GridShape {
  readonly wraps?: boolean;
  /** Links only lead towards higher coordinates. */
  readonly oneWay?: boolean;
  /** The outward ports of edge routers lead half way along their edge. */
  readonly express?: boolean;
  /** The port of the first direction. The others follow: up each dimension, then down it. */
  readonly firstPort?: number;
}

export class Grid extends Lattice {
  readonly wraps: boolean;
  readonly oneWay: boolean;
  readonly express: boolean;
  readonly firstPort: number;

  constructor(sides: readonly number[], shape: GridShape = {}) {
    super(sides);
    this.wraps = shape.wraps ?? false;
    this.oneWay = shape.oneWay ?? false;
    this.express = shape.express ?? false;
    this.firstPort = shape.firstPort ?? 0;
  }

  port(dimension: number, upwards: boolean): number {
    return this.firstPort + 2 * dimension + (upwards ? 0 : 1);
  }
}

const compass = ['east', 'west', 'south', 'north', 'up', 'down'];

export function directionPorts(dimensions: number): string[] {
  return Array.from(
    { length: 2 * dimensions },
    (_, port) => compass[port] ?? `${port % 2 ? 'minus' : 'plus'}${port >> 1}`,
  );
}

export function checkGrid(sides: readonly number[], wraps: boolean, nodesPerRouter = 1): Problem[] {
  const routers = product(sides);
  const linksAlong = (side: number): number => 2 * (routers / side) * (wraps && side > 1 ? side : side - 1);
  const links = sides.reduce((sum, side) => sum + linksAlong(side), 0);
  const ports = 2 * sides.length + nodesPerRouter;
  return checkExtent({ routers, nodes: routers * nodesPerRouter, ports, links }, 'size');
}

export function linkNeighbours(builder: TopologyBuilder, grid: Grid, latency = 1): void {
  for (let router = 0; router < grid.count; router++) {
    grid.sides.forEach((side, dimension) => {
      const here = grid.coordinate(router, dimension);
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
  place = (coordinates: readonly number[]): Position => onGrid(coordinates, grid.sides),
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
