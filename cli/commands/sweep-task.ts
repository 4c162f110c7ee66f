// One task of a Slurm job array.
import { readFileSync } from 'node:fs';
import { Status } from '../exit.ts';
import type { ArrayPlan } from '../sweep/slurm.ts';
import { RunStore } from '../sweep/store.ts';
import { Threads } from '../sweep/threads.ts';

export async function sweepTask(plan: string, index: number): Promise<number> {
  const { job, folder, batches } = JSON.parse(readFileSync(plan, 'utf8')) as ArrayPlan;
  const store = new RunStore(folder);
  const threads = new Threads(job, store, Number(process.env.SLURM_CPUS_PER_TASK) || 1);
  // A task that Slurm has requeued goes on where it was.
  const missing = batches[index].filter((task) => !store.read(task));
  await threads.run(missing, (task, { error }) => console.log(`${JSON.stringify(task)}: ${error ?? 'done'}`));
  await threads.stop();
  return Status.done;
}
