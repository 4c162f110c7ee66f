// A link's predictor of timing errors, and its training on the fault's own model before the run.
import { type Degrees, levels, phases, temperatureIn } from '../fault/link-physics.ts';
import type { TimingErrors } from '../fault/timing.ts';
import { RandomStreams } from '../kernel/random.ts';
import { balanced, classify, type Confusion, type Example, id3, type Tree } from './decision-tree.ts';

export const featureNames = ['temperature', 'utilization', 'wear', 'previous'] as const;
/** The label of a flit: no late wires, one or two, or more. */
export const errorClasses = ['none', 'few', 'many'] as const;

const [RAMP_CYCLES, HOLD_CYCLES] = [500, 3000];
/** The rest, a fifth, is the validation set, which nothing needs since trees are not pruned. */
const [TRAINING_SHARE, TEST_SHARE] = [0.6, 0.2];
const MOST_TESTS = 3;
const LEVELS = levels.length;

export function errorClass(wires: number): number {
  return Math.min(2, Math.ceil(wires / 2));
}

export function featuresOf(temperature: number, load: number, wear: number, previous: number): number[] {
  return [
    temperature < 85 ? 0 : temperature < 95 ? 1 : 2,
    load <= 0.1 ? 0 : load < 0.3 ? 1 : 2,
    wear,
    previous,
  ];
}

export function levelName(feature: number, level: number): string {
  return (featureNames[feature] === 'previous' ? errorClasses : levels)[level];
}

export interface Predictor {
  readonly tree: Tree;
  /** On samples that it was not trained on. */
  readonly test: Confusion;
}

/** Samples, counted by their features and label as the digits of a number. */
class Samples {
  private readonly counts = new Int32Array(LEVELS ** (featureNames.length + 1));

  add(features: readonly number[], label: number): void {
    let cell = 0;
    for (const level of features) cell = cell * LEVELS + level;
    this.counts[cell * LEVELS + label]++;
  }

  examples(): Example[] {
    return Array.from(this.counts, (weight, cell) => ({
      features: featureNames.map((_, it) => Math.floor(cell / LEVELS ** (featureNames.length - it)) % LEVELS),
      label: cell % LEVELS,
      weight,
    })).filter(({ weight }) => weight > 0);
  }
}

/** The chances of no late wire among so many, and of at most two. */
function bounds(chance: number, wires: number): [none: number, few: number] {
  const exactly = (late: number, ways: number): number =>
    ways > 0 ? ways * chance ** late * (1 - chance) ** (wires - late) : 0;
  return [exactly(0, 1), exactly(0, 1) + exactly(1, wires) + exactly(2, (wires * (wires - 1)) / 2)];
}

/** Takes a link through every phase at every level of wear. A sample is one cycle's features and the next one's errors. */
export function train(fault: TimingErrors, link: number): Predictor {
  const { seed, model } = fault.simulation;
  const random = new RandomStreams(seed, `training ${link}`, 1);
  const [training, test] = [new Samples(), new Samples()];
  for (const wear of levels.keys()) {
    let features: number[] | undefined;
    const run = (load: number, degrees: Degrees, cycles: number): void => {
      const [low, high] = degrees;
      const table = Array.from({ length: high - low + 1 }, (_, above) =>
        bounds(fault.chance(link, low + above, wear), model.network.settings.flit),
      );
      for (let cycle = 0; cycle < cycles; cycle++) {
        const temperature = temperatureIn(degrees, random.next(0));
        const [draw, share, bound] = [random.next(0), random.next(0), table[temperature - low]];
        const label = draw < bound[0] ? 0 : draw < bound[1] ? 1 : 2;
        if (features && share < TRAINING_SHARE + TEST_SHARE)
          (share < TRAINING_SHARE ? training : test).add(features, label);
        features = featuresOf(temperature, load, wear, label);
      }
    };
    for (const { load, ramp, hold } of phases) {
      if (ramp) run(load, ramp, RAMP_CYCLES);
      run(load, hold, HOLD_CYCLES);
    }
  }
  const tree = id3(balanced(training.examples()), LEVELS, MOST_TESTS);
  const matrix = errorClasses.map(() => errorClasses.map(() => 0));
  for (const { features, label, weight } of test.examples())
    matrix[label][classify(tree, features)] += weight;
  return { tree, test: matrix };
}
