import type { Block } from '../parts/part.ts';
import { Dragonfly } from '../topology/dragonfly.ts';
import { CliqueGrid } from '../topology/flattened-butterfly.ts';
import { Grid } from '../topology/grid.ts';
import type { Topology } from '../topology/topology.ts';
import { DragonflyPaths } from './dragonfly.ts';
import { dimensionOrderPaths } from './grid-paths.ts';
import type { Paths } from './paths.ts';
import { searchBytes } from './table-paths.ts';
import { upDownPaths } from './up-down.ts';

/** The deadlock-free paths that other routings build on: those of the topology's default routing. */
export function safePaths(topology: Topology): Paths {
  const { geometry } = topology;
  if (geometry instanceof Grid || geometry instanceof CliqueGrid) return dimensionOrderPaths(geometry);
  return geometry instanceof Dragonfly ? new DragonflyPaths(geometry) : upDownPaths(topology);
}

export function safePathBytes(block: Block, topology: Topology): number {
  const computed = [Grid, CliqueGrid, Dragonfly].some((kind) => topology.geometry instanceof kind);
  return computed ? 0 : searchBytes(block, topology);
}
