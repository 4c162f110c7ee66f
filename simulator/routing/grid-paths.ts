// Dimension-order paths on meshes, tori and their relatives.
import { CliqueGrid } from '../topology/flattened-butterfly.ts';
import type { Grid } from '../topology/grid.ts';
import type { Lattice } from '../topology/lattice.ts';
import type { Paths } from './paths.ts';
import type { RouteOptions } from './routing.ts';

/** The first dimension of `order` in which two routers differ. */
function firstDifference(
  { coordinates, dimensions }: Lattice,
  order: readonly number[],
  a: number,
  b: number,
): number {
  let index = 0;
  while (coordinates[a * dimensions + order[index]] === coordinates[b * dimensions + order[index]]) index++;
  return order[index];
}

class MeshPaths implements Paths {
  readonly classes = 1;
  readonly states = 1;

  constructor(
    private readonly grid: Grid,
    private readonly order: readonly number[],
  ) {}

  hops(router: number, target: number, _: number, options: RouteOptions): void {
    const { grid } = this;
    const dimension = firstDifference(grid, this.order, router, target);
    const offset = grid.coordinate(target, dimension) - grid.coordinate(router, dimension);
    const far = grid.express && 2 * Math.abs(offset) >= grid.sides[dimension];
    const express = far ? grid.expressPort(router, dimension) : -1;
    options.add(express < 0 ? grid.port(dimension, offset > 0) : express, 0, 0);
  }
}

/**
 * The shorter way round each ring, with a coin where both are as long. Routes that cross the wrap-around
 * link keep to one class for the whole ring, and the others to the other, so neither class closes a circle.
 * The state is 1 while a packet finishes a ring whose wrap-around link it crosses.
 */
class TorusPaths implements Paths {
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
    if (grid.across && 4 * Math.min(up, down) > side) {
      // A cross link starts its dimension, so it closes no circle, and its traffic can spread over both classes.
      options.add(grid.acrossPort(dimension), 0, 0, 0.5);
      options.add(grid.acrossPort(dimension), 1, 0, 0.5);
      return;
    }
    const chance = up === down ? 0.5 : 1;
    if (up <= down) {
      const wraps = state | (offset < 0 ? 1 : 0);
      options.add(grid.port(dimension, true), wraps, up > 1 ? wraps : 0, chance);
    }
    if (down <= up) {
      const wraps = state | (offset > 0 ? 1 : 0);
      options.add(grid.port(dimension, false), 1 - wraps, down > 1 ? wraps : 0, chance);
    }
  }
}

/** One hop round a ring whose dateline is at coordinate 0: class 1 up to there, and class 0 beyond. */
function addRingHop(grid: Grid, dimension: number, here: number, there: number, options: RouteOptions): void {
  const side = grid.sides[dimension];
  const upwards = grid.oneWay || 2 * ((there - here + side) % side) <= side;
  const beforeDateline = upwards ? there < here : here > 0 && (there === 0 || there > here);
  options.add(grid.port(dimension, upwards), beforeDateline ? 1 : 0, 0);
}

/** The class follows from where a packet is, so these also suit one-way rings, and packets that join on the way. */
export class DatelinePaths implements Paths {
  readonly classes = 2;
  readonly states = 1;

  constructor(
    private readonly grid: Grid,
    private readonly order: readonly number[],
  ) {}

  hops(router: number, target: number, _: number, options: RouteOptions): void {
    const { grid } = this;
    const dimension = firstDifference(grid, this.order, router, target);
    addRingHop(
      grid,
      dimension,
      grid.coordinate(router, dimension),
      grid.coordinate(target, dimension),
      options,
    );
  }
}

/** Up to the ring that joins both ends, then down. Packets change level at the datelines, so two classes do. */
class NestedRingPaths implements Paths {
  readonly classes = 2;
  readonly states = 1;
  private readonly topDown: readonly number[];

  constructor(private readonly grid: Grid) {
    this.topDown = [...grid.sides.keys()].reverse();
  }

  hops(router: number, target: number, _: number, options: RouteOptions): void {
    const { grid } = this;
    const top = firstDifference(grid, this.topDown, router, target);
    let level = 0;
    while (level < top && grid.coordinate(router, level) === 0) level++;
    const there = level < top ? 0 : grid.coordinate(target, level);
    addRingHop(grid, level, grid.coordinate(router, level), there, options);
  }
}

/** One hop for each dimension of a flattened butterfly. */
class CliquePaths implements Paths {
  readonly classes = 1;
  readonly states = 1;

  constructor(
    private readonly grid: CliqueGrid,
    private readonly order: readonly number[],
  ) {}

  hops(router: number, target: number, _: number, options: RouteOptions): void {
    const { grid } = this;
    const dimension = firstDifference(grid, this.order, router, target);
    options.add(
      grid.port(dimension, grid.coordinate(router, dimension), grid.coordinate(target, dimension)),
      0,
      0,
    );
  }
}

export function dimensionOrderPaths(grid: Grid | CliqueGrid, descending = false): Paths {
  const order = [...grid.sides.keys()];
  if (descending) order.reverse();
  if (grid instanceof CliqueGrid) return new CliquePaths(grid, order);
  if (grid.nested) return new NestedRingPaths(grid);
  if (grid.oneWay) return new DatelinePaths(grid, order);
  return grid.wraps ? new TorusPaths(grid, order) : new MeshPaths(grid, order);
}
