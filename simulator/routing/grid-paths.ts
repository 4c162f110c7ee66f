// Dimension-order paths on meshes, tori and rings.
import type { Grid } from '../topology/grid.ts';
import type { Paths } from './paths.ts';
import type { RouteOptions } from './routing.ts';

/** The first dimension of `order` in which two routers differ. */
function firstDifference(
  { coordinates, dimensions }: Grid,
  order: readonly number[],
  a: number,
  b: number,
): number {
  let index = 0;
  while (coordinates[a * dimensions + order[index]] === coordinates[b * dimensions + order[index]]) index++;
  return order[index];
}

export class MeshPaths implements Paths {
  readonly classes = 1;
  readonly states = 1;

  constructor(
    private readonly grid: Grid,
    private readonly order: readonly number[],
  ) {}

  hops(router: number, target: number, _: number, options: RouteOptions): void {
    const { grid } = this;
    const dimension = firstDifference(grid, this.order, router, target);
    const upwards = grid.coordinate(target, dimension) > grid.coordinate(router, dimension);
    options.add(grid.port(dimension, upwards), 0, 0);
  }
}

/**
 * The shorter way round each ring, with a coin where both are as long. Routes that cross the wrap-around
 * link keep to one class for the whole ring, and the others to the other, so neither class closes a circle.
 * The state is 1 while a packet finishes a ring whose wrap-around link it crosses.
 */
export class TorusPaths implements Paths {
  readonly classes = 2;
  readonly states = 2;

  constructor(
    private readonly grid: Grid,
    private readonly order: readonly number[],
  ) {}

  hops(router: number, target: number, state: number, options: RouteOptions): void {
    const { grid } = this;
    const dimension = firstDifference(grid, this.order, router, target);
    const side = grid.sides[dimension];
    const offset = grid.coordinate(target, dimension) - grid.coordinate(router, dimension);
    const up = offset < 0 ? offset + side : offset;
    const down = side - up;
    if (up <= down) {
      const wraps = state | (offset < 0 ? 1 : 0);
      options.add(grid.port(dimension, true), wraps, up > 1 ? wraps : 0);
    }
    if (down <= up) {
      const wraps = state | (offset > 0 ? 1 : 0);
      options.add(grid.port(dimension, false), 1 - wraps, down > 1 ? wraps : 0);
    }
  }
}
