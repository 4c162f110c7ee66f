import { Simulation } from '../../simulator/kernel/simulation.ts';
import { summaryOf } from '../../simulator/summary.ts';
import { Status } from '../exit.ts';
import { type InputOptions, load } from '../input.ts';
import { simulate } from '../simulate.ts';

export interface RunOptions extends InputOptions {
  readonly json?: boolean;
}

export async function run(file: string, options: RunOptions): Promise<number> {
  const { model } = await load(file, options);
  const result = await simulate(new Simulation(model));
  console.log(options.json ? JSON.stringify(result, null, 2) : summaryOf(result, model));
  return result.success ? Status.done : Status.networkFailed;
}
