import type { Model } from '../../simulator/model.ts';

export interface Bounds {
  readonly zeroLoad?: number;
  /** In flits per node per cycle: what the traffic offers, and what would fill the busiest channel. */
  readonly offered?: number;
  readonly saturation?: number;
}

export function boundsOf(model: Model | undefined): Bounds {
  return model ? {} : {};
}
