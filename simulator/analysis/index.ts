// What can be known of a network without running it. It follows the routing relation that the simulation follows.
import type { Model } from '../model.ts';
import type { BadRoute } from './bad-routes.ts';
import { type Bisection, bisection } from './cuts.ts';
import { type DeadlockVerdict, judgeDeadlock } from './deadlock.ts';
import { type ZeroLoad, zeroLoad } from './latency.ts';
import { bottleneckName, type LoadBound, loadBound } from './load.ts';
import { Offered } from './offered.ts';
import { fitsAnalysis, type Survey, survey } from './survey.ts';
import { finish, type Work } from './work.ts';

export interface Findings {
  readonly offered: Offered;
  readonly survey: Survey;
  readonly badRoutes: readonly BadRoute[];
  readonly deadlock: DeadlockVerdict;
  readonly bisection: Bisection | undefined;
  /** Both are missing where the traffic is empty, or some of it does not arrive. */
  readonly zeroLoad: ZeroLoad | undefined;
  readonly load: LoadBound | undefined;
}

/** The figures alone. Null where the network is too large, or has no such figure. */
export interface Bounds {
  readonly deadlockFree: boolean | null;
  readonly hops: number | null;
  /** In cycles. */
  readonly zeroLoadLatency: number | null;
  /** In links, one way. */
  readonly bisection: number | null;
  /** Both in flits per node per cycle. */
  readonly offered: number | null;
  readonly loadBound: number | null;
  readonly bottleneck: string | null;
}

/** Nothing where the network is too large to analyse. */
export function* examine(model: Model): Work<Findings | undefined> {
  if (!fitsAnalysis(model)) return undefined;
  const offered = yield* Offered.of(model);
  const surveyed = yield* survey(model, offered);
  if (!surveyed) return undefined;
  const flows = offered.packets > 0 ? surveyed.flows : undefined;
  return {
    offered,
    survey: surveyed,
    badRoutes: surveyed.badRoutes,
    deadlock: yield* judgeDeadlock(model, surveyed),
    bisection: yield* bisection(model),
    zeroLoad: flows && (yield* zeroLoad(model, offered, flows)),
    load: flows && (yield* loadBound(model, offered, flows)),
  };
}

export function boundsFrom(model: Model, findings: Findings | undefined): Bounds {
  const load = findings?.load;
  // Sums over all pairs gather rounding errors, which nobody wants to read.
  const tidy = (value: number | undefined): number | null =>
    value === undefined ? null : Number(value.toPrecision(10));
  return {
    deadlockFree: findings?.deadlock.safe ?? null,
    hops: tidy(findings?.zeroLoad?.hops),
    zeroLoadLatency: tidy(findings?.zeroLoad?.latency),
    bisection: findings?.bisection?.links ?? null,
    offered: tidy(findings?.offered.basis === 'steady' ? load?.offered : undefined),
    loadBound: tidy(load?.bound),
    bottleneck: load ? bottleneckName(model, load) : null,
  };
}

export function boundsOf(model: Model): Bounds {
  return boundsFrom(model, finish(examine(model)));
}
