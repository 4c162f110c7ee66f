import { availableParallelism, constants } from 'node:os';
import { basename } from 'node:path';
import { counted, figure } from '../../simulator/summary.ts';
import { Refused, Status } from '../exit.ts';
import { writeResults } from '../output/results.ts';
import { Progress } from '../progress.ts';
import type { SweepReport } from '../report-data.ts';
import { SweepFolder } from '../sweep/folder.ts';
import { compilePoint } from '../sweep/perform.ts';
import { type Plan, type PlanOptions, planSweep } from '../sweep/plan.ts';
import { Runner } from '../sweep/runner.ts';
import { findKnees } from '../sweep/saturation.ts';
import { checkSlurm, Slurm, type SlurmOptions } from '../sweep/slurm.ts';
import { overviewOf, tablesOf } from '../sweep/tables.ts';
import { Threads } from '../sweep/threads.ts';

const REDRAW_MS = 250;

export interface SweepOptions extends PlanOptions, SlurmOptions {
  readonly out: string;
  readonly slurm?: boolean;
}

export async function sweep(options: SweepOptions): Promise<number> {
  if (!options.slurm && (options.sbatch || options.batch))
    throw new Refused('--sbatch and --batch need --slurm.');
  const plan = await planSweep(options);
  const arrayLimit = options.slurm ? await checkSlurm(options) : undefined;
  const folder = new SweepFolder(options.out, plan.job, plan.names, plan.inputs);
  const progress = new Progress();
  const executor = arrayLimit
    ? new Slurm(plan.job, folder.store, options, arrayLimit, progress)
    : new Threads(plan.job, folder.store, options.jobs ?? availableParallelism());
  const runner = new Runner(folder, executor, options.seeds, progress);

  const redraw = setInterval(() => runner.showProgress(), REDRAW_MS);
  const report = await untilSignal(measure(plan, runner, options)).finally(async () => {
    clearInterval(redraw);
    progress.clear();
    await executor.stop();
  });
  if (typeof report === 'string') {
    progress.note(
      `Stopped with ${counted(runner.rows.size, 'run')} saved. The same command goes on from there.`,
    );
    return 128 + constants.signals[report];
  }

  await writeResults(folder.path, tablesOf(report), ({ reportOfSweep }) => reportOfSweep(report));
  process.stdout.write(overviewOf(report));
  const failed = [...runner.rows.values()].filter(({ success }) => !success).length;
  const remarks = [
    ...(runner.reused > 0 ? [`, ${figure(runner.reused)} of them done earlier`] : []),
    ...(failed > 0 ? [`, ${figure(failed)} failed`] : []),
  ];
  progress.note(`${counted(runner.rows.size, 'run')}${remarks.join('')}. The results are in ${folder.path}.`);
  return failed > 0 ? Status.networkFailed : Status.done;
}

async function measure(plan: Plan, runner: Runner, { saturation }: SweepOptions): Promise<SweepReport> {
  const { job, names, load } = plan;
  const points = await runner.measure(plan.points);
  return {
    title: basename(job.file),
    set: job.set,
    names,
    load: load?.name,
    ...(saturation && load
      ? await findKnees(points, load, (more) => runner.measure(more))
      : { points, knees: [] }),
    modelAt: async (point) => (await compilePoint(job, point)).model,
  };
}

/** Gives the signal's name if one comes first. A second one ends the process as usual. */
async function untilSignal<T>(work: Promise<T>): Promise<T | NodeJS.Signals> {
  let heard!: (signal: NodeJS.Signals) => void;
  const signal = new Promise<NodeJS.Signals>((resolve) => (heard = resolve));
  process.on('SIGINT', heard).on('SIGTERM', heard);
  try {
    return await Promise.race([work, signal]);
  } finally {
    process.off('SIGINT', heard).off('SIGTERM', heard);
  }
}
