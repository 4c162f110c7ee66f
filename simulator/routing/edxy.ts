// Enhanced dynamic XY, twice: as logic computes it, and as a ROM holds it. A ROM word depends only on the destination
// and the four stress bits, and a little logic may overrule it with the congestion flags.
import type { RouterHandle } from '../inspect/router-shape.ts';
import { field, Types } from '../inspect/values.ts';
import type { Emitter } from '../kernel/bus.ts';
import { defineEvent } from '../kernel/events.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { fraction, setting } from '../parts/settings.ts';
import type { Grid } from '../topology/grid.ts';
import type { Topology } from '../topology/topology.ts';
import { domains } from './domains.ts';
import { Diverter, divertingXy, reroute, routeDivert } from './dynamic-xy.ts';
import { defineRouting, type RouteQuery, type RouteTable } from './routing.ts';

/** Directions, which are also the bits of a set of stress values or flags. */
const [EAST, WEST, SOUTH, NORTH] = [0, 1, 2, 3];
const DIRECTIONS = 4;

/** A word holds a direction in its two low bits, then the destination's quadrant, then these. */
const DIRECTION = 3;
const [TO_WEST, TO_NORTH, X_COMMITS, Y_COMMITS, STRAIGHT, ARRIVED] = [4, 8, 16, 32, 64, 128];

const bit = (bits: number, direction: number): boolean => ((bits >> direction) & 1) !== 0;

function romWord(dx: number, dy: number, stress: number): number {
  if (dx === 0 && dy === 0) return ARRIVED;
  const quadrant = (dx < 0 ? TO_WEST : 0) | (dy < 0 ? TO_NORTH : 0);
  const [x, y] = [dx < 0 ? WEST : EAST, dy < 0 ? NORTH : SOUTH];
  if (dx === 0 || dy === 0) return STRAIGHT | quadrant | (dx === 0 ? y : x);
  const commits = (Math.abs(dx) === 1 ? X_COMMITS : 0) | (Math.abs(dy) === 1 ? Y_COMMITS : 0);
  return commits | quadrant | (bit(stress, x) && !bit(stress, y) ? y : x);
}

const flagChange = defineEvent(
  'congestion.change',
  'nothing',
  'the congestion flag of an output, its `port`, changes',
  {
    congested: { type: Types.boolean, doc: 'Its new value.' },
  },
);

class Congestion extends Diverter {
  // By router, as the cycle began, so that the order in which routers are visited does not matter.
  readonly stress: Int32Array;
  readonly flags: Int32Array;
  /** By direction: what it adds to a router's id. */
  private readonly steps: readonly number[];
  private readonly change: Emitter;

  constructor(
    simulation: Simulation,
    readonly grid: Grid,
    private readonly threshold: number,
  ) {
    super(simulation);
    const { length } = simulation.model.topology.routers;
    this.stress = simulation.state.int32(length);
    this.flags = simulation.state.int32(length);
    this.steps = [1, -1, grid.sides[0], -grid.sides[0]];
    this.change = simulation.emitter(flagChange);
  }

  observe(): void {
    const { wiring, fabric } = this.simulation;
    const { stress, flags, steps, grid } = this;
    stress.fill(0);
    for (let direction = 0; direction < DIRECTIONS; direction++) {
      const port = grid.firstPort + direction;
      // From the far edge back, so that the neighbour's flag is up to date.
      for (let i = 0; i < flags.length; i++) {
        const router = steps[direction] > 0 ? flags.length - 1 - i : i;
        const channel = wiring.firstOutput[router] + port;
        if (wiring.link[channel] < 0) continue;
        const slots = wiring.vcs[channel] * wiring.depth[wiring.firstLane[channel]];
        if (fabric.outstanding(channel) >= this.threshold * slots) stress[router] |= 1 << direction;
        const flag = bit(stress[router] | flags[router + steps[direction]], direction);
        if (flag === bit(flags[router], direction)) continue;
        flags[router] ^= 1 << direction;
        if (this.change.on) this.change.with(Number(flag)).atRouter(router, port, -1);
      }
    }
  }

  /** Whether the row or column that runs `along` from the neighbour `towards` is congested. */
  flagged(router: number, towards: number, along: number): boolean {
    return bit(this.flags[router + this.steps[towards]], along);
  }

  /** Both offsets are not 0 here. The first option is along x. */
  protected prefer({ router, dst }: Readonly<RouteQuery>): number {
    const { stress } = this;
    const { topology } = this.simulation.model;
    const dx = offset(topology, router, dst, 0);
    const dy = offset(topology, router, dst, 1);
    const x = dx < 0 ? WEST : EAST;
    const y = dy < 0 ? NORTH : SOUTH;
    const avoidX = Math.abs(dx) === 1 && this.flagged(router, x, y);
    const avoidY = Math.abs(dy) === 1 && this.flagged(router, y, x);
    if (avoidX !== avoidY) return Number(avoidX);
    return Number(bit(stress[router], x) && !bit(stress[router], y));
  }
}

/** From a router to that of the node `dst`. */
function offset({ nodes, geometry }: Topology, router: number, dst: number, dimension: number): number {
  const grid = geometry as Grid;
  return (
    grid.coordinate(nodes[dst].ejects[0].router, dimension) - grid.coordinate(router % grid.count, dimension)
  );
}

function congestionOf({ routes }: Simulation): Congestion {
  return routes.selector as Congestion;
}

function tableFor(topology: Topology): RouteTable {
  const grid = topology.geometry as Grid;
  return {
    statusBits: DIRECTIONS,
    word: (router, dst, stress) =>
      romWord(offset(topology, router, dst, 0), offset(topology, router, dst, 1), stress),
    status: (simulation, router) => congestionOf(simulation).stress[router],
    output(simulation, query, word, packet) {
      if (word & ARRIVED) return topology.nodes[query.dst].ejects[0].port;
      const congestion = congestionOf(simulation);
      const x = word & TO_WEST ? WEST : EAST;
      const y = word & TO_NORTH ? NORTH : SOUTH;
      const avoidX = (word & X_COMMITS) !== 0 && congestion.flagged(query.router, x, y);
      const avoidY = (word & Y_COMMITS) !== 0 && congestion.flagged(query.router, y, x);
      const direction = avoidX === avoidY ? word & DIRECTION : avoidX ? y : x;
      const port = grid.firstPort + direction;
      if (direction === y && !(word & STRAIGHT)) congestion.announce(query, port, packet);
      return port;
    },
  };
}

function bitOfOutput(it: RouterHandle, bits: 'stress' | 'flags'): boolean {
  const congestion = congestionOf(it.simulation);
  const direction = it.port - congestion.grid.firstPort;
  return direction >= 0 && direction < DIRECTIONS && bit(congestion[bits][it.router], direction);
}

export const edxy = defineRouting({
  variant: 'edxy',
  doc: 'Towards the less stressed of the two useful neighbours, but not into a last row or column that is congested. It forbids no turn, so it can deadlock.',
  settings: {
    threshold: setting(fraction, 0.75, 'How full an input must be to count as stressed.', flagChange),
    reroute,
  },
  events: [routeDivert, flagChange],
  fields: {
    output: {
      stressed: field(Types.boolean, "Whether the neighbour's input is full to the `threshold`.", (it) =>
        bitOfOutput(it, 'stress'),
      ),
      congested: field(Types.boolean, 'Whether any input is stressed from here to the edge.', (it) =>
        bitOfOutput(it, 'flags'),
      ),
    },
  },
  domain: domains.plainFlatMeshes,
  build: ({ settings }, topology) => ({
    ...divertingXy(
      topology,
      (simulation) => new Congestion(simulation, topology.geometry as Grid, settings.threshold),
    ),
    table: tableFor(topology),
  }),
});
