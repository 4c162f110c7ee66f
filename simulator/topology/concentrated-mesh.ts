import { refuse } from '../parts/part.ts';
import { boolean, required, setting, size } from '../parts/settings.ts';
import { localPorts, product, TopologyBuilder } from './builder.ts';
import {
  checkLongestLink,
  checkTile,
  concentrationSetting,
  latencyPerPitch,
  spanLatency,
} from './concentration.ts';
import { gridExtent, directionPorts, Grid, linkNeighbours } from './grid.ts';
import { attachTiles } from './lattice.ts';
import { onGrid } from './layout.ts';
import { defineTopology } from './topology.ts';

function linkExpress(builder: TopologyBuilder, grid: Grid, perPitch: number | undefined): void {
  for (let router = 0; router < grid.count; router++) {
    for (const along of [0, 1]) {
      const port = grid.expressPort(router, along);
      if (port < 0) continue;
      const side = grid.sides[along];
      const other = grid.moved(router, along, (grid.coordinate(router, along) + side / 2) % side);
      builder.link(router, port, other, port, spanLatency(side / 2, perPitch));
    }
  }
}

export const concentratedMesh = defineTopology({
  variant: 'concentrated_mesh',
  doc: 'A mesh with a tile of several nodes on each router.',
  settings: {
    size: required(size, 'Routers along each dimension, such as `4x4`.'),
    concentration: concentrationSetting([2, 2]),
    express: setting(
      boolean,
      false,
      'Whether the outward port of each edge router leads to the router half way along that edge.',
    ),
    latency_per_pitch: latencyPerPitch,
  },
  extent: ({ settings }) => gridExtent(settings.size, {}, product(settings.concentration)),
  validate({ settings: { size: sides, concentration, express, latency_per_pitch } }) {
    if (express && (sides.length !== 2 || sides.some((side) => side % 2 !== 0))) {
      return [refuse('bad-topology', 'Express links need two even sides, such as `4x4`.', 'express')];
    }
    return [
      ...checkTile(concentration, sides),
      ...checkLongestLink(express ? Math.max(...sides) / 2 : 1, latency_per_pitch),
    ];
  },
  build({ settings: { size: sides, concentration, express, latency_per_pitch } }) {
    const locals = localPorts(product(concentration));
    const grid = new Grid(sides, { express, firstPort: locals.length });
    const ports = [...locals, ...directionPorts(sides.length)];
    const builder = new TopologyBuilder();
    for (let router = 0; router < grid.count; router++) {
      const coordinates = grid.coordinatesOf(router);
      builder.router(coordinates, ports, onGrid(coordinates, sides));
    }
    linkNeighbours(builder, grid, spanLatency(1, latency_per_pitch));
    if (express) linkExpress(builder, grid, latency_per_pitch);
    return builder.finish(attachTiles(builder, grid, concentration, 0), grid);
  },
  defaultRouting: () => 'xy',
});
