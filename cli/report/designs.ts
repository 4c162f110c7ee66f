// A sweep's points as curves. A design is one combination of all that was varied besides the load.
import type { Assignments, Knee, Point, SweepReport } from '../report-data.ts';
import { type Bounds, boundsAt } from './bounds.ts';
import { metrics } from './metrics.ts';
import { assignmentsText } from './page.ts';

/** Bounds take a compilation and an analysis each, and only so many designs are drawn. */
export const MOST_DRAWN = 32;

export interface Sample extends Point {
  /** The number of its load; 0 where the sweep has none. */
  readonly x: number;
  readonly sustained: boolean;
  /** What the editor needs to debug its first run. */
  readonly run: string | undefined;
}

export interface Design {
  /** Empty where only the load was varied. */
  readonly label: string;
  /** By rising load. */
  readonly samples: readonly Sample[];
  readonly knee: Knee | undefined;
  /** Each is missing unless it is the same at both ends of the curve. `load` is `loadBound` on the x axis. */
  readonly bounds: Omit<Bounds, 'offered'> & { readonly load?: number };
}

export async function designsOf(report: SweepReport): Promise<Design[]> {
  const { names, load, points, knees, set } = report;
  const others = names.filter((name) => name !== load);
  const labelOf = (values: Assignments): string =>
    assignmentsText(Object.fromEntries(others.map((name) => [name, values[name]])));
  const curves = new Map<string, Sample[]>();
  for (const point of points) {
    const { values, runs } = point;
    const seed = runs[0]?.seed ?? null;
    const samples = curves.get(labelOf(values)) ?? [];
    curves.set(labelOf(values), samples);
    samples.push({
      ...point,
      x: load === undefined ? 0 : parseFloat(values[load]),
      sustained: runs.every((run) => run.sustained),
      run: seed === null ? undefined : JSON.stringify({ set: { ...set, ...values }, seed }),
    });
  }
  const kneeOf = new Map(knees.map((knee) => [labelOf(knee.values), knee]));
  const designs: Design[] = [];
  for (const [label, samples] of curves) {
    samples.sort((a, b) => a.x - b.x);
    const bounds = designs.length < MOST_DRAWN ? await boundsAlong(samples, report) : {};
    designs.push({ label, samples, knee: kneeOf.get(label), bounds });
  }
  return designs;
}

async function boundsAlong(samples: readonly Sample[], report: SweepReport): Promise<Design['bounds']> {
  const usable = samples.filter(({ verdict, x }) => verdict !== 'error' && (x > 0 || samples.length === 1));
  if (usable.length === 0) return {};
  const [low, high] = [usable[0], usable[usable.length - 1]];
  const first = boundsAt(await report.modelAt(low.values));
  const last = low === high ? first : boundsAt(await report.modelAt(high.values));
  const loadOf = ({ offered, loadBound }: Bounds, x: number): number | undefined =>
    offered && loadBound && low !== high ? (x * loadBound) / offered : undefined;
  return {
    zeroLoadLatency: agreed(first.zeroLoadLatency, last.zeroLoadLatency),
    loadBound: agreed(first.loadBound, last.loadBound),
    load: agreed(loadOf(first, low.x), loadOf(last, high.x)),
  };
}

/** Whether the offered load rises along the curves, which it does not where `vcs` is varied. */
export function loadRises(designs: readonly Design[]): boolean {
  return designs.some(({ samples }) => {
    const offered = samples.flatMap(({ estimates }) => estimates[metrics.offered.path]?.mean ?? []);
    return offered[offered.length - 1] > 1.1 * offered[0];
  });
}

function agreed(a: number | undefined, b: number | undefined): number | undefined {
  return a !== undefined && b !== undefined && Math.abs(a - b) <= 1e-6 * a ? a : undefined;
}
