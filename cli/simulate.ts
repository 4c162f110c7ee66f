import { setImmediate } from 'node:timers/promises';
import type { Simulation } from '../simulator/kernel/simulation.ts';
import type { Result } from '../simulator/result.ts';
import { figure } from '../simulator/summary.ts';
import { Progress } from './progress.ts';

const SLICE_MS = 50;

/** Runs to the end in short slices, between which progress is shown and `between` has its turn. */
export async function simulate(
  simulation: Simulation,
  progress = new Progress(),
  between: () => Promise<void> = setImmediate,
): Promise<Result> {
  let stride = 16;
  while (!simulation.finished) {
    const [start, last] = [performance.now(), simulation.cycle + stride];
    simulation.runUntil(last);
    const elapsed = performance.now() - start;
    if (elapsed > SLICE_MS) stride = Math.ceil(stride / 2);
    else if (simulation.cycle === last) stride *= 2;
    const { planned, progress: schedule } = simulation.schedule;
    const cycle = `cycle ${figure(simulation.cycle)}`;
    if (planned === undefined) progress.update(0, cycle);
    else progress.update(Math.min(1, simulation.cycle / planned), `${cycle}, ${schedule.phase}`);
    await between();
  }
  progress.clear();
  return simulation.result();
}
