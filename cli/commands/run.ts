import { basename } from 'node:path';
import { isError } from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Result } from '../../simulator/result.ts';
import { summaryOf } from '../../simulator/summary.ts';
import { Status } from '../exit.ts';
import { accept, type Compiled, compileInput, describe, type Input } from '../input.ts';
import { json } from '../output/formats.ts';
import { Progress } from '../progress.ts';
import { simulate } from '../simulate.ts';

export interface RunOptions extends Input {
  readonly json?: boolean;
  readonly out?: string;
}

/** A run starts without the analyses. Where packets never arrive, they may know why. */
async function reportBadRoutes(compilation: Compiled): Promise<void> {
  const { analyse, finish } = await import('../../server/language/design/index.ts');
  const errors = finish(analyse(compilation)).diagnostics.filter(isError);
  const placed = errors.map((error) => compilation.relocate?.(error) ?? error);
  if (placed.length > 0) process.stderr.write(`${describe(placed, compilation)}\n`);
}

const WHAT_CHECK_TELLS: Partial<Record<Result['verdict'], string>> = {
  deadlocked: 'looks for the cycle of dependencies behind this, and for a change that is safe',
  saturated: 'tells whether the load is above what the links can carry, and whether the design may deadlock',
};

/** The analyses would delay every run, so a run that they could explain only points to them. */
function advice({ verdict }: Result, { file, set, overrides }: Input): string {
  const tells = WHAT_CHECK_TELLS[verdict];
  if (!tells) return '';
  const changed = set
    ? ', with the same `--set`,'
    : overrides?.length
      ? ', with the overrides in the file,'
      : '';
  return `\n\`noc check ${file}\`${changed} ${tells}.\n`;
}

export async function run(options: RunOptions): Promise<number> {
  const compilation = accept(await compileInput(options));
  const { model } = compilation;
  const simulation = new Simulation(model);
  const print = async (result: Result): Promise<number> => {
    process.stdout.write(
      options.json ? json(result) : `${summaryOf(result, model)}\n${advice(result, options)}`,
    );
    if (result.verdict === 'stranded') await reportBadRoutes(compilation);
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
    await print(result);
    throw error;
  }
  return print(result);
}
