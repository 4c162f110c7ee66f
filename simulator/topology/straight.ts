import { directionPorts, ringPorts } from './grid.ts';
import type { RouterSite } from './topology.ts';

/** Enough for any grid within the limits that has sides of two or more. */
const DIMENSIONS = 18;
/** Opposites stand side by side. */
const directions = [...directionPorts(DIMENSIONS), ...ringPorts(DIMENSIONS)];

/** The output by which a flit from `input` goes straight on, or -1. */
export function straightOn({ ports }: RouterSite, input: number): number {
  const direction = directions.indexOf(ports[input]);
  return direction < 0 ? -1 : ports.indexOf(directions[direction ^ 1]);
}
