// A run's worst delays and backlogs beside their bounds, where network calculus gives any.
import { calculusOf, causeText } from '../simulator/analysis/calculus.ts';
import { BoundsMonitor, exceeds, wholeFlits, finite } from '../simulator/bounds/monitor.ts';
import { orNull } from '../simulator/inspect/values.ts';
import type { Simulation } from '../simulator/kernel/simulation.ts';

/** In cycles and flits, over the whole run. A bound that is not finite is null, and so is whether it `held`. */
export interface Guarantees {
  readonly flows: readonly {
    readonly name: string;
    readonly route: readonly number[];
    readonly bound: number | null;
    readonly worst: number | null;
    readonly held: boolean | null;
    /** Why it has no bound. */
    readonly cause: string | null;
  }[];
  readonly routers: readonly {
    readonly router: number;
    readonly rate: number;
    readonly burst: number | null;
    readonly delay: number | null;
    readonly backlog: number | null;
    readonly peak: number;
    readonly held: boolean | null;
  }[];
}

/** Call it before the run. It returns the function that reads them afterwards. */
export function watchGuarantees(simulation: Simulation): () => Guarantees | undefined {
  const { model, instruments } = simulation;
  const calculus = calculusOf(model);
  if (typeof calculus === 'string') return () => undefined;
  const { flows, routers } =
    instruments.find((it) => it instanceof BoundsMonitor) ?? new BoundsMonitor(calculus, simulation);
  return () => ({
    flows: flows.map(({ bound: { name, route, delay, cause }, seen: { worst } }) => ({
      name,
      route,
      bound: finite(delay),
      worst: orNull(worst),
      held: cause ? null : !exceeds(worst, delay),
      cause: cause ? causeText(cause, model) : null,
    })),
    routers: Array.from(routers, ([router, { bound, seen }]) => ({
      router,
      rate: bound.rate,
      burst: finite(bound.burst),
      delay: finite(bound.delay),
      backlog: finite(bound.backlog),
      peak: seen.peak,
      held: bound.cause ? null : seen.peak <= wholeFlits(bound.backlog),
    })),
  });
}
