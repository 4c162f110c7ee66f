import { product, type TopologyBuilder } from './builder.ts';

/** Points with coordinates, numbered with the first dimension fastest. */
export class Lattice {
  readonly dimensions: number;
  readonly count: number;
  readonly strides: readonly number[];
  /** The coordinate of point `p` in dimension `d` is at `p * dimensions + d`. */
  readonly coordinates: Int32Array;

  constructor(readonly sides: readonly number[]) {
    this.dimensions = sides.length;
    this.count = product(sides);
    this.strides = sides.map((_, dimension) => product(sides.slice(0, dimension)));
    this.coordinates = new Int32Array(this.count * this.dimensions);
    for (let point = 0, index = 0; point < this.count; point++) {
      for (let dimension = 0; dimension < this.dimensions; dimension++) {
        this.coordinates[index++] = Math.floor(point / this.strides[dimension]) % sides[dimension];
      }
    }
  }

  coordinate(point: number, dimension: number): number {
    return this.coordinates[point * this.dimensions + dimension];
  }

  coordinatesOf(point: number): number[] {
    return this.sides.map((_, dimension) => this.coordinate(point, dimension));
  }

  pointAt(coordinates: readonly number[]): number {
    return coordinates.reduce((sum, value, dimension) => sum + value * this.strides[dimension], 0);
  }

  /** The point that differs from `point` only by having `value` in one dimension. */
  moved(point: number, dimension: number, value: number): number {
    return point + (value - this.coordinate(point, dimension)) * this.strides[dimension];
  }
}

/**
 * Gives each router a tile of nodes, on consecutive ports. Nodes are numbered over the whole grid of tiles,
 * whose sides are returned.
 */
export function attachTiles(
  builder: TopologyBuilder,
  routers: Lattice,
  tileSides: readonly number[],
  firstPort: number,
): readonly number[] {
  const tile = new Lattice(routers.sides.map((_, dimension) => tileSides[dimension] ?? 1));
  const nodes = new Lattice(routers.sides.map((side, dimension) => side * tile.sides[dimension]));
  for (let node = 0; node < nodes.count; node++) {
    const coordinates = nodes.coordinatesOf(node);
    builder.node(coordinates, {
      router: routers.pointAt(coordinates.map((value, d) => Math.floor(value / tile.sides[d]))),
      port: firstPort + tile.pointAt(coordinates.map((value, d) => value % tile.sides[d])),
    });
  }
  return nodes.sides;
}
