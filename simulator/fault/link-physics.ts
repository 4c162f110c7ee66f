// How likely a wire is to miss its clock edge, from its temperature, its wear and its place on the die.
import { RandomStreams } from '../kernel/random.ts';
import type { Model } from '../model.ts';
import { quantile, upperTail } from './normal.ts';

/** Whole degrees Celsius, both ends included. */
export type Degrees = readonly [low: number, high: number];

/** The temperatures of a link on the way up to a load, in flits a cycle, and while it stays there. */
export interface Phase {
  readonly load: number;
  readonly ramp?: Degrees;
  readonly hold: Degrees;
}

export const phases: readonly Phase[] = [
  { load: 0.01, hold: [75, 77] },
  { load: 0.1, ramp: [76, 80], hold: [78, 82] },
  { load: 0.2, ramp: [80, 89], hold: [87, 93] },
  { load: 0.3, ramp: [90, 99], hold: [95, 101] },
  { load: 0.4, ramp: [97, 101], hold: [98, 104] },
];

export const levels = ['low', 'medium', 'high'] as const;

/** By level of wear: the middle of its range of delay factors. */
const WEAR_DELAY = [(1 + 1.00592) / 2, (1.00592 + 1.0119) / 2, (1.0119 + 1.01796) / 2];

export function nearestPhase(load: number): Phase {
  return phases.reduce((best, it) => (Math.abs(it.load - load) < Math.abs(best.load - load) ? it : best));
}

export function temperatureIn([low, high]: Degrees, draw: number): number {
  return low + Math.floor(draw * (high - low + 1));
}

/**
 * For one wire. `delay` is the mean over the clock period, and `slowness` the link's own, in standard deviations. The
 * constants are fitted, so that at a `delay` of 1.03 a 64-bit flit has 1 or 2 errors in 10% of the phases' cycles
 * and more in 8%.
 */
export function errorChance(temperature: number, wear: number, delay: number, slowness: number): number {
  return upperTail(
    5.09 - 0.248 * (temperature - 90) - 36 * (delay * WEAR_DELAY[wear] - 1.03) - 0.4 * slowness,
  );
}

/** Points of white noise across the distance at which links are unrelated. */
const GRAIN = 8;

/** By link: normal quantiles, ranked by a random field that is uncorrelated beyond `correlation` millimetres. */
export function slownessOf({ topology, network, run }: Model, correlation: number): Float64Array {
  const noise = new RandomStreams(run.settings.seed, 'variation', 0);
  const scale = (GRAIN * network.settings.pitch) / correlation;
  const field = topology.links.map(({ from, to }, link) => {
    const [a, b] = [topology.routers[from].position, topology.routers[to].position];
    if (!a || !b || !Number.isFinite(scale)) return { link, value: noise.at(-1, link) };
    // A third of the way along, which tells the two directions apart.
    const [x, y] = [0, 1].map((axis) => (scale * (2 * a[axis] + b[axis])) / 3);
    let value = 0;
    for (let i = Math.ceil(x - GRAIN / 2); i <= x + GRAIN / 2; i++) {
      for (let j = Math.ceil(y - GRAIN / 2); j <= y + GRAIN / 2; j++) {
        if (Math.hypot(i - x, j - y) <= GRAIN / 2) value += noise.at(i, j) - 0.5;
      }
    }
    return { link, value };
  });
  const slowness = new Float64Array(field.length);
  field
    .sort((a, b) => a.value - b.value)
    .forEach(({ link }, rank) => (slowness[link] = quantile((rank + 0.5) / field.length)));
  return slowness;
}
