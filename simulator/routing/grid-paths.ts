// Dimension-order paths on meshes, tori and their relatives.
import { CliqueGrid } from '../topology/flattened-butterfly.ts';
import type { Grid } from '../topology/grid.ts';
import type { Lattice } from '../topology/lattice.ts';
import type { Paths } from './paths.ts';
import type { RouteOptions } from './routing.ts';

/** Settles one dimension after another. */
abstract class OrderedPaths<G extends Lattice = Grid> implements Paths {
  readonly classes: number = 1;
  readonly states: number = 1;
  private readonly first: number;
  private readonly step: number;

  constructor(
    protected readonly grid: G,
    descending = false,
  ) {
    this.first = descending ? grid.dimensions - 1 : 0;
    this.step = descending ? -1 : 1;
  }

  hops(router: number, target: number, state: number, options: RouteOptions): void {
    const { coordinates, dimensions } = this.grid;
    for (let dimension = this.first; dimension >= 0 && dimension < dimensions; dimension += this.step) {
      const here = coordinates[router * dimensions + dimension];
      const there = coordinates[target * dimensions + dimension];
      if (here !== there) return this.along(dimension, here, there, options, router, state);
    }
  }

  /** Adds the hops from coordinate `here` towards `there`. */
  protected abstract along(
    dimension: number,
    here: number,
    there: number,
    options: RouteOptions,
    router: number,
    state: number,
  ): void;
}

class MeshPaths extends OrderedPaths {
  protected along(
    dimension: number,
    here: number,
    there: number,
    options: RouteOptions,
    router: number,
  ): void {
    const { grid } = this;
    const far = grid.express && 2 * Math.abs(there - here) >= grid.sides[dimension];
    const express = far ? grid.expressPort(router, dimension) : -1;
    options.add(express < 0 ? grid.port(dimension, there > here) : express, 0, 0);
  }
}

/**
 * The shorter way round each ring, with a coin where both are as long. Routes that cross the wrap-around
 * link keep to one class for the whole ring, and the others to the other, so neither class closes a circle.
 * The state is 1 while a packet finishes a ring whose wrap-around link it crosses.
 */
class TorusPaths extends OrderedPaths {
  override readonly classes = 2;
  override readonly states = 2;

  protected along(
    dimension: number,
    here: number,
    there: number,
    options: RouteOptions,
    _: number,
    state: number,
  ): void {
    const { grid } = this;
    const side = grid.sides[dimension];
    const up = there < here ? there - here + side : there - here;
    const down = side - up;
    if (grid.across && 4 * Math.min(up, down) > side) {
      // A cross link starts its dimension, so it closes no circle, and its traffic can spread over both classes.
      options.add(grid.acrossPort(dimension), 0, 0, 0.5);
      options.add(grid.acrossPort(dimension), 1, 0, 0.5);
      return;
    }
    const chance = up === down ? 0.5 : 1;
    if (up <= down) {
      const wraps = there < here ? 1 : state;
      options.add(grid.port(dimension, true), wraps, up > 1 ? wraps : 0, chance);
    }
    if (down <= up) {
      const wraps = there > here ? 1 : state;
      options.add(grid.port(dimension, false), 1 - wraps, down > 1 ? wraps : 0, chance);
    }
  }
}

/**
 * Class 1 up to a dateline at coordinate 0, and class 0 beyond. The class follows from where a packet is, so
 * these also suit one-way rings, and packets that join on the way.
 */
export class DatelinePaths extends OrderedPaths {
  override readonly classes = 2;

  protected along(dimension: number, here: number, there: number, options: RouteOptions): void {
    const { grid } = this;
    const side = grid.sides[dimension];
    const upwards = grid.oneWay || 2 * ((there - here + side) % side) <= side;
    const beforeDateline = upwards ? there < here : here > 0 && (there === 0 || there > here);
    options.add(grid.port(dimension, upwards), beforeDateline ? 1 : 0, 0);
  }
}

/** Up to the ring that joins both ends, then down. Packets change level at the datelines, so two classes do. */
class NestedRingPaths extends DatelinePaths {
  constructor(grid: Grid) {
    super(grid, true);
  }

  override hops(router: number, target: number, state: number, options: RouteOptions): void {
    const { grid } = this;
    // The highest ring that the router is on, and the number of routers on and under that ring.
    let level = 0;
    while (level < grid.dimensions - 1 && grid.coordinate(router, level) === 0) level++;
    const below = grid.strides[level] * grid.sides[level];
    if (Math.floor(router / below) === Math.floor(target / below)) super.hops(router, target, state, options);
    else this.along(level, grid.coordinate(router, level), 0, options);
  }
}

/** One hop for each dimension of a flattened butterfly. */
class CliquePaths extends OrderedPaths<CliqueGrid> {
  protected along(dimension: number, here: number, there: number, options: RouteOptions): void {
    options.add(this.grid.port(dimension, here, there), 0, 0);
  }
}

export function dimensionOrderPaths(grid: Grid | CliqueGrid, descending = false): Paths {
  if (grid instanceof CliqueGrid) return new CliquePaths(grid, descending);
  if (grid.nested) return new NestedRingPaths(grid);
  if (grid.oneWay) return new DatelinePaths(grid);
  return grid.wraps ? new TorusPaths(grid, descending) : new MeshPaths(grid, descending);
}
