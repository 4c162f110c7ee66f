import { basename } from 'node:path';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Result } from '../../simulator/result.ts';
import { summaryOf } from '../../simulator/summary.ts';
import { Status } from '../exit.ts';
import { accept, compileInput, type Input } from '../input.ts';
import { json } from '../output/formats.ts';
import { Progress } from '../progress.ts';
import { simulate } from '../simulate.ts';

export interface RunOptions extends Input {
  readonly json?: boolean;
  readonly out?: string;
}

export async function run(options: RunOptions): Promise<number> {
  const { model } = accept(await compileInput(options));
  const simulation = new Simulation(model);
  const print = (result: Result): number => {
    process.stdout.write(options.json ? json(result) : `${summaryOf(result, model)}\n`);
    return result.success ? Status.done : Status.networkFailed;
  };
  if (options.out === undefined) return print(await simulate(simulation, new Progress()));

  const { claimRunFolder, writeRunFolder } = await import('../output/run-folder.ts');
  const { DetailCollector } = await import('../details.ts');
  claimRunFolder(options.out);
  const collector = new DetailCollector(simulation);
  const result = await simulate(simulation, new Progress(), collector);
  const [title, set, details] = [basename(options.file), options.set ?? {}, collector.details(result)];
  try {
    await writeRunFolder(options.out, { title, set, model, result, details });
  } catch (error) {
    // The run is not lost with the disk.
    print(result);
    throw error;
  }
  return print(result);
}
