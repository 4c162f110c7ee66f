import { choice, required, setting, size } from '../parts/settings.ts';
import { localPorts, numbered, product, rankWithout, TopologyBuilder } from './builder.ts';
import {
  checkLongestLink,
  checkTile,
  concentrationSetting,
  latencyPerPitch,
  spanLatency,
} from './concentration.ts';
import { attachTiles, Lattice } from './lattice.ts';
import { onGrid } from './layout.ts';
import { defineTopology } from './topology.ts';

/** A lattice in which routers that differ in one coordinate are joined. */
export class CliqueGrid extends Lattice {
  private readonly firstPorts: readonly number[];

  constructor(sides: readonly number[], locals: number) {
    super(sides);
    this.firstPorts = sides.map((_, dimension) => locals + countPeers(sides.slice(0, dimension)));
  }

  /** The port that leads from coordinate `here` to `there`. */
  port(dimension: number, here: number, there: number): number {
    return this.firstPorts[dimension] + rankWithout(here, there);
  }
}

function countPeers(sides: readonly number[]): number {
  return sides.reduce((sum, side) => sum + side - 1, 0);
}

/** The rank of a router's peer, which is at `there` in one dimension, among all its peers by id. */
function rankById(
  coordinates: readonly number[],
  sides: readonly number[],
  dimension: number,
  there: number,
): number {
  const lowerPeers = (from: number): number => coordinates.slice(from).reduce((a, b) => a + b, 0);
  if (there < coordinates[dimension]) return lowerPeers(dimension + 1) + there;
  return lowerPeers(dimension + 1) + countPeers(sides.slice(0, dimension)) + there - 1;
}

export const flattenedButterfly = defineTopology({
  variant: 'flattened_butterfly',
  doc: 'A grid in which every router has a link to every other in its row, in its column, and so on.',
  settings: {
    size: required(size, 'Routers along each dimension, such as `4x4`.'),
    concentration: concentrationSetting([1]),
    latency_per_pitch: latencyPerPitch,
    input_order: setting(
      choice({
        outputs: 'As the outputs, by dimension. A port is named for where it leads: `x2`, `y0`.',
        routers: "By the sender's id, as in BookSim. Ports are named `peer0`, `peer1` and so on.",
      }),
      'outputs',
      'The order of the inputs from other routers, which is the order of round-robin arbitration.',
    ),
  },
  extent({ settings: { size: sides, concentration } }) {
    const [routers, locals, peers] = [product(sides), product(concentration), countPeers(sides)];
    return {
      routers,
      nodes: routers * locals,
      ports: locals + peers,
      links: routers * peers,
      setting: 'size',
    };
  },
  validate({ settings: { size: sides, concentration, latency_per_pitch } }) {
    return [
      ...checkTile(concentration, sides),
      ...checkLongestLink(Math.max(...sides) - 1, latency_per_pitch),
    ];
  },
  build({ settings: { size: sides, concentration, latency_per_pitch, input_order } }) {
    const locals = localPorts(product(concentration));
    const grid = new CliqueGrid(sides, locals.length);
    const byId = input_order === 'routers';
    const peerPorts = [...locals, ...numbered('peer', countPeers(sides))];
    const names = sides.map((side, dimension) => numbered('xyz'[dimension] ?? `d${dimension}_`, side));
    const builder = new TopologyBuilder();
    for (let router = 0; router < grid.count; router++) {
      const coordinates = grid.coordinatesOf(router);
      const ports = byId
        ? peerPorts
        : locals.concat(...names.map((all, d) => all.toSpliced(coordinates[d], 1)));
      builder.router(coordinates, ports, onGrid(coordinates, sides));
      coordinates.forEach((here, dimension) => {
        for (let there = 0; there < sides[dimension]; there++) {
          if (there === here) continue;
          const input = byId
            ? locals.length + rankById(coordinates.with(dimension, there), sides, dimension, here)
            : grid.port(dimension, there, here);
          const latency = spanLatency(Math.abs(there - here), latency_per_pitch);
          builder.link(
            router,
            grid.port(dimension, here, there),
            grid.moved(router, dimension, there),
            input,
            latency,
          );
        }
      });
    }
    return builder.finish(attachTiles(builder, grid, concentration, 0), grid);
  },
  defaultRouting: () => 'xy',
});
