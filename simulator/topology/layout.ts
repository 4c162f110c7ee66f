// Drawing positions, in router pitches.
import type { Position } from './topology.ts';

/** Layers are drawn wider than they are deep, to leave room for the links between them. */
const LAYER_WIDTH = 1.6;

/** A row, a grid, or a stack of slanted layers. Further dimensions repeat the picture across, then down. */
export function onGrid(coordinates: readonly number[], sides: readonly number[]): Position {
  const [column, row = 0] = coordinates;
  if (sides.slice(2).every((side) => side === 1)) return [column, row];
  // Each row is shifted by its own fraction of a column, so no link between layers runs through a router.
  let x = (column + (sides[1] - 1 - row) / sides[1]) * LAYER_WIDTH;
  let y = row;
  let width = (sides[0] + 1) * LAYER_WIDTH;
  let height = sides[1] + 0.5;
  for (let dimension = 2; dimension < sides.length; dimension++) {
    if (dimension % 2 === 0) {
      y += (sides[dimension] - 1 - coordinates[dimension]) * height;
      height = height * sides[dimension] + 1;
    } else {
      x += coordinates[dimension] * width;
      width = width * sides[dimension] + 1;
      // Half a row lower, so that the links between the copies do not run along the rows.
      y += coordinates[dimension] / 2;
      height += (sides[dimension] - 1) / 2;
    }
  }
  return [x, y];
}

/** The radius at which `count` points on a circle are `spacing` apart. */
export function circleRadius(count: number, spacing = 1): number {
  return count > 1 ? spacing / (2 * Math.sin(Math.PI / count)) : 0;
}

/** Clockwise from the top. */
export function onCircle(
  index: number,
  count: number,
  radius = circleRadius(count),
  [x, y]: Position = [radius, radius],
): Position {
  const angle = (2 * Math.PI * index) / count;
  return [x + radius * Math.sin(angle), y - radius * Math.cos(angle)];
}

/**
 * The first dimension on a circle, such circles on a larger one for the second, and so on. With `facingIn`,
 * each is turned so that its first point faces the centre of the next.
 */
export function onNestedCircles(
  coordinates: readonly number[],
  sides: readonly number[],
  facingIn = true,
): Position {
  let [x, y, extent] = [0, 0, 0];
  sides.forEach((side, dimension) => {
    const radius = circleRadius(side, 2 * extent + 1);
    const [centreX, centreY] = onCircle(coordinates[dimension], side, radius, [0, 0]);
    const turn = facingIn ? Math.PI * (1 + (2 * coordinates[dimension]) / side) : 0;
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    [x, y] = [centreX + x * cos - y * sin, centreY + x * sin + y * cos];
    extent += radius;
  });
  return [x + extent, y + extent];
}

/** The distance between the levels of a tree or the stages of a butterfly, so that links do not lie flat. */
export function levelGap(width: number): number {
  return Math.max(1.5, width / 5);
}
