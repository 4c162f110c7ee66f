// Enhanced dynamic XY. The choice is split as it is in hardware: a ROM word that depends only on the destination
// and the four stress bits, and a little logic that may overrule it with the congestion flags.
import type { RouterHandle } from '../inspect/router-shape.ts';
import { field, orNull, Types } from '../inspect/values.ts';
import type { Emitter } from '../kernel/bus.ts';
import { defineEvent } from '../kernel/events.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { fraction, setting } from '../parts/settings.ts';
import type { Grid } from '../topology/grid.ts';
import { domains } from './domains.ts';
import { Diverter, divertingXy, reroute, routeDivert } from './dynamic-xy.ts';
import { defineRouting, type RouteOptions, type RouteQuery } from './routing.ts';

/** Directions, which are also the bits of a set of stress values or flags. */
const [EAST, WEST, SOUTH, NORTH] = [0, 1, 2, 3];
const DIRECTIONS = 4;

/** A word holds an output in its two low bits, then the destination's quadrant, then which moves commit. */
const OUTPUT = 3;
const [TO_WEST, TO_NORTH, X_COMMITS, Y_COMMITS] = [4, 8, 16, 32];

const alongX = (word: number): number => (word & TO_WEST ? WEST : EAST);
const alongY = (word: number): number => (word & TO_NORTH ? NORTH : SOUTH);
const bit = (bits: number, direction: number): number => (bits >> direction) & 1;

/** For a destination at these offsets, not both 0. */
export function romWord(dx: number, dy: number, stress: number): number {
  const quadrant = (dx < 0 ? TO_WEST : 0) | (dy < 0 ? TO_NORTH : 0);
  const [x, y] = [alongX(quadrant), alongY(quadrant)];
  if (dx === 0 || dy === 0) return quadrant | (dx === 0 ? y : x);
  const commits = (Math.abs(dx) === 1 ? X_COMMITS : 0) | (Math.abs(dy) === 1 ? Y_COMMITS : 0);
  return commits | quadrant | (bit(stress, y) < bit(stress, x) ? y : x);
}

/** The direction to take, given the flags of the neighbours along x and along y. */
export function resolve(word: number, flagsAfterX: number, flagsAfterY: number): number {
  const avoidX = (word & X_COMMITS) !== 0 && bit(flagsAfterX, alongY(word)) === 1;
  const avoidY = (word & Y_COMMITS) !== 0 && bit(flagsAfterY, alongX(word)) === 1;
  if (avoidX === avoidY) return word & OUTPUT;
  return avoidX ? alongY(word) : alongX(word);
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
  // By router. The first two are as the cycle began, so the order in which routers are visited does not matter.
  readonly stress: Int32Array;
  readonly flags: Int32Array;
  readonly address: Int32Array;
  readonly word: Int32Array;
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
    this.address = simulation.state.int32(length, -1);
    this.word = simulation.state.int32(length, -1);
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
        if (this.change.on) this.change.with(flag).atRouter(router, port, -1);
      }
    }
  }

  protected prefer({ router, dst }: Readonly<RouteQuery>, options: RouteOptions): number {
    const { grid, flags, steps, stress } = this;
    const target = this.simulation.model.topology.nodes[dst].ejects[0].router;
    const offset = (dimension: number): number =>
      grid.coordinate(target, dimension) - grid.coordinate(router % grid.count, dimension);
    const word = (this.word[router] = romWord(offset(0), offset(1), stress[router]));
    this.address[router] = (target << DIRECTIONS) | stress[router];
    const direction = resolve(word, flags[router + steps[alongX(word)]], flags[router + steps[alongY(word)]]);
    return options.port[1] === grid.firstPort + direction ? 1 : 0;
  }
}

function congestionOf({ simulation }: RouterHandle): Congestion {
  return simulation.routes.selector as Congestion;
}

function bitOfOutput(it: RouterHandle, bits: 'stress' | 'flags'): boolean {
  const congestion = congestionOf(it);
  const direction = it.port - congestion.grid.firstPort;
  return direction >= 0 && direction < DIRECTIONS && bit(congestion[bits][it.router], direction) === 1;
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
    router: {
      rom_address: field(
        Types.count,
        'Of its last choice of two ways: the destination, then four stress bits.',
        (it) => orNull(congestionOf(it).address[it.router]),
      ),
      rom_word: field(
        Types.count,
        'The word there. From the low end: two bits for east, west, south or north; to the west; to the north; x commits; y commits.',
        (it) => orNull(congestionOf(it).word[it.router]),
      ),
    },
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
  build: ({ settings }, topology) =>
    divertingXy(
      topology,
      (simulation) => new Congestion(simulation, topology.geometry as Grid, settings.threshold),
    ),
});
