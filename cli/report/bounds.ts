import { boundsOf } from '../../simulator/analysis/index.ts';
import type { Model } from '../../simulator/model.ts';

export const BOUNDS_FILE = 'bounds.csv';

export interface Bounds {
  readonly zeroLoadLatency?: number;
  /** Both in flits per node per cycle: what the traffic offers, and what would fill the busiest channel. */
  readonly offered?: number;
  readonly loadBound?: number;
}

/** None unless the load is steady: the analysis then assumes other traffic than was run. */
export function boundsAt(model: Model | undefined): Bounds {
  if (!model) return {};
  const { zeroLoadLatency, offered, loadBound } = boundsOf(model);
  if (offered === null) return {};
  return { offered, zeroLoadLatency: zeroLoadLatency ?? undefined, loadBound: loadBound ?? undefined };
}
