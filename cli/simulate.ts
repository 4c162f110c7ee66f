import { setImmediate } from 'node:timers/promises';
import type { Simulation } from '../simulator/kernel/simulation.ts';
import type { Result } from '../simulator/result.ts';
import { figure } from '../simulator/summary.ts';
import type { Progress } from './progress.ts';

const SLICE_MS = 50;

/** Looks at a run between its cycles. */
export interface Observer {
  /** The latest cycle after which it must look again. */
  due(): number;
  /** The run waits for a promise. */
  look(): Promise<void> | void;
}

/** Runs to the end in slices, short enough for progress to show and for signals to be heard. */
export async function simulate(
  simulation: Simulation,
  progress: Progress,
  observer?: Observer,
): Promise<Result> {
  let stride = 16;
  let rested = performance.now();
  while (!simulation.finished) {
    const [start, last] = [performance.now(), simulation.cycle + stride];
    simulation.runUntil(Math.min(last, observer?.due() ?? Infinity));
    const end = performance.now();
    if (end - start > SLICE_MS) stride = Math.ceil(stride / 2);
    else if (simulation.cycle === last) stride *= 2;
    await observer?.look();
    if (end - rested < SLICE_MS) continue;
    show(simulation, progress);
    await setImmediate();
    rested = performance.now();
  }
  progress.clear();
  return simulation.result();
}

function show({ cycle, schedule }: Simulation, progress: Progress): void {
  const text = `cycle ${figure(cycle)}`;
  if (schedule.planned === undefined) progress.update(undefined, text);
  else progress.update(Math.min(1, cycle / schedule.planned), `${text}, ${schedule.progress.phase}`);
}
