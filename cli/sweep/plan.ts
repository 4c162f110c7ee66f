// Checks a sweep's options and its file, before anything is written.
import { resolve } from 'node:path';
import { Refused } from '../exit.ts';
import { isConfigKey } from '../foreign.ts';
import { accept, type Checked, type Input } from '../input.ts';
import type { Assignments } from '../report-data.ts';
import { type Axis, checkSize, grid, loadAxis, parseAxis, unitOf } from './axes.ts';
import { digestsOf } from './digests.ts';
import type { Digests, Job } from './job.ts';
import { compilePoint } from './perform.ts';
import { BISECTION_STEPS } from './saturation.ts';

/** A sweep is refused if none of so many points, spread over its grid, is accepted. */
const TRIAL_POINTS = 50;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export interface PlanOptions extends Input {
  readonly vary?: readonly (readonly [name: string, list: string])[];
  readonly seeds: number;
  /** The name to bisect on, or true for the one that is most like a load. */
  readonly saturation?: string | true;
}

export interface Plan {
  readonly job: Job;
  readonly inputs: Digests;
  readonly names: readonly string[];
  readonly load: Axis | undefined;
  readonly points: readonly Assignments[];
}

export async function planSweep(options: PlanOptions): Promise<Plan> {
  const { vary = [], seeds, seed, saturation, overrides = [] } = options;
  const set = { ...options.set, ...(seed !== undefined && { 'run.seed': String(seed) }) };
  const names = vary.map(([name]) => name);
  if (names.length === 0 && seeds === 1)
    throw new Refused('Say what to vary, as in `--vary load=0.1,0.2,0.3`.');
  for (const [index, name] of names.entries()) {
    if (names.indexOf(name) < index)
      throw new Refused(`\`${name}\` is varied twice. Give its values in one list.`);
    if (Object.hasOwn(set, name)) throw new Refused(`\`${name}\` is both set and varied.`);
  }
  const axes = vary.map(([name, list]) => parseAxis(name, list, saturation === true || saturation === name));
  const load = typeof saturation === 'string' ? axes.find(({ name }) => name === saturation) : loadAxis(axes);
  if (saturation && (!load || unitOf(load) === undefined)) {
    throw new Refused('--saturation searches a --vary of numbers in one unit, as in `--vary load=0.05..1`.');
  }
  const steps = (axis: Axis): number =>
    axis.values.length + (saturation && axis === load ? BISECTION_STEPS : 0);
  checkSize(axes.reduce((runs, axis) => runs * steps(axis), seeds));

  const points = grid(axes);
  const isKey = await Promise.all(names.map((name) => isConfigKey(options.file, name, points[0][name])));
  const configKeys = names.filter((_, index) => isKey[index]);
  const live: Job = { file: resolve(options.file), overrides, set, configKeys, texts: {} };
  const { files, trees, sources } = await acceptedPoint(live, points);
  const read = [...sources].filter(
    ([path]) => path === live.file || (trees.has(path) && files.includes(path)),
  );
  const job = { ...live, texts: Object.fromEntries(read.map(([path, { text }]) => [path, text])) };
  return { job, inputs: digestsOf(job, files), names, load, points };
}

/** A mistake in the file or in a name is refused at once. A value that only some points have is not. */
async function acceptedPoint(job: Job, points: readonly Assignments[]): Promise<Checked> {
  const first = await compilePoint(job, points[0]);
  for (let trial = 1; !first.model && trial < Math.min(TRIAL_POINTS, points.length); trial++) {
    const spread = Math.floor(((trial * GOLDEN_RATIO) % 1) * points.length);
    const other = await compilePoint(job, points[points.length > TRIAL_POINTS ? spread : trial]);
    if (other.model) return accept(other);
  }
  return accept(first);
}
