import { append } from '../lists.ts';

/** What any running part may add to the result's `metrics`. */
export interface Measuring {
  /** The measuring window opens or closes before this cycle. */
  window?(open: boolean): void;
  /** Values for the names in the part's `metrics`. Those of one name add up. */
  metrics?(): Readonly<Record<string, number | null>>;
  /** Likewise for values that do not add up. Only the first of its class is asked, and it is given them all. */
  jointMetrics?(all: readonly Measuring[]): Readonly<Record<string, number | null>>;
}

export function metricsOf(parts: readonly Measuring[]): Record<string, number | null> {
  const classes = new Map<unknown, Measuring[]>();
  for (const part of parts) append(classes, part.constructor, part);
  const metrics: Record<string, number | null> = {};
  for (const part of parts) {
    const all = classes.get(part.constructor);
    const joint = all?.[0] === part ? part.jointMetrics?.(all) : undefined;
    for (const [name, value] of Object.entries({ ...joint, ...part.metrics?.() })) {
      metrics[name] = value === null ? (metrics[name] ?? null) : (metrics[name] ?? 0) + value;
    }
  }
  return metrics;
}
