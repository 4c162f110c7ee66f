// From outcomes to rows, and from the rows of a point's seeds to its estimates.
import { type Result, verdicts } from '../../simulator/result.ts';
import { figuresOf } from '../output/figures.ts';
import type { Assignments, Estimate, Point, RunRow } from '../report-data.ts';
import type { Outcome } from './job.ts';
import { estimate } from './statistics.ts';

const GRAVEST_FIRST = ['error', ...verdicts] as const;

export function rowOf(outcome: Outcome, file: string): RunRow {
  if (outcome.error !== undefined) {
    return {
      seed: null,
      verdict: 'error',
      success: false,
      sustained: false,
      figures: {},
      note: outcome.error,
      file,
    };
  }
  const { result } = outcome;
  const { seed, verdict, success } = result;
  const sustained = !result.saturation && !result.deadlock && result.stranded === 0;
  return { seed, verdict, success, sustained, figures: figuresOf(result), note: noteOn(result), file };
}

export function pointOf(values: Assignments, runs: readonly RunRow[]): Point {
  const estimates: Record<string, Estimate> = {};
  for (const name of Object.keys(runs[0].figures)) {
    const samples = runs.map(({ figures }) => figures[name]);
    // The seeds that did not saturate are the lucky ones: their mean would flatter the design.
    if (samples.every((sample) => typeof sample === 'number')) estimates[name] = estimate(samples);
  }
  const verdict = GRAVEST_FIRST.find((it) => runs.some((run) => run.verdict === it)) ?? 'completed';
  return { values, runs, verdict, estimates };
}

function noteOn({ deadlock, failures, saturation, stranded }: Result): string {
  if (deadlock) return `frozen since cycle ${deadlock.frozenAt}`;
  if (failures.length > 0) return failures[0].message;
  if (stranded > 0) return `${stranded} packets had not arrived`;
  return saturation ? `bottleneck: ${saturation.bottleneck}` : '';
}
