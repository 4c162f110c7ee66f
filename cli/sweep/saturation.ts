// `--saturation`: for each design, bisects between the last load that it carries and the first that it does not.
import type { Assignments, Knee, Point } from '../report-data.ts';
import { type Axis, unitOf } from './axes.ts';

/** The search ends when its two ends are within this share of the upper one. */
const TOLERANCE = 0.01;
/** Or after so many steps, as for a design that carries no load at all. */
export const BISECTION_STEPS = 12;

/** The points that differ only in their load. */
class Curve {
  readonly points: Point[] = [];

  constructor(
    readonly values: Assignments,
    private readonly axis: Axis,
  ) {}

  sorted(): Point[] {
    return this.points.toSorted((a, b) => this.load(a) - this.load(b));
  }

  knee(): Knee {
    const judged = this.sorted().filter(({ verdict }) => verdict !== 'error');
    const above = judged.find(({ runs }) => 2 * runs.filter((run) => run.sustained).length <= runs.length);
    const below = judged.findLast((point) => !above || this.load(point) < this.load(above));
    return {
      values: this.values,
      sustained: below ? this.load(below) : null,
      saturated: above ? this.load(above) : null,
      throughput: below?.estimates['throughput.accepted']?.mean ?? null,
    };
  }

  /** The load to try next, if any. */
  next(): number | undefined {
    const { sustained, saturated } = this.knee();
    const low = sustained ?? 0;
    if (saturated === null || saturated - low <= TOLERANCE * saturated) return undefined;
    const middle = (low + saturated) / 2;
    // A setting that counts things refuses fractions, and then gets whole numbers.
    const counts = this.points.some((it) => it.verdict === 'error' && !Number.isInteger(this.load(it)));
    const load = counts ? Math.floor(middle) : Number(middle.toPrecision(4));
    return load <= low || this.points.some((point) => this.load(point) === load) ? undefined : load;
  }

  private load({ values }: Point): number {
    return parseFloat(values[this.axis.name]);
  }
}

/** All curves take each step together, so their runs go side by side. */
export async function findKnees(
  grid: readonly Point[],
  axis: Axis,
  measure: (points: readonly Assignments[]) => Promise<Point[]>,
): Promise<{ points: Point[]; knees: Knee[] }> {
  const byDesign = new Map<string, Curve>();
  const add = (point: Point): void => {
    const design = Object.entries(point.values).filter(([name]) => name !== axis.name);
    const key = JSON.stringify(design);
    const curve = byDesign.get(key) ?? new Curve(Object.fromEntries(design), axis);
    byDesign.set(key, curve);
    curve.points.push(point);
  };
  grid.forEach(add);
  const [curves, unit] = [[...byDesign.values()], unitOf(axis)];
  for (let step = 0; step < BISECTION_STEPS; step++) {
    const trials = curves.flatMap((curve): Assignments[] => {
      const load = curve.next();
      return load === undefined ? [] : [{ ...curve.points[0].values, [axis.name]: `${load}${unit}` }];
    });
    (await measure(trials)).forEach(add);
  }
  return { points: curves.flatMap((curve) => curve.sorted()), knees: curves.map((curve) => curve.knee()) };
}
