// Delay and backlog bounds by network calculus, router by router in the order of the flows. The burst that leaves
// a router is shared equally among its flows, after Bakhouya et al.; that is not a proven worst case.
import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { ROUNDING } from '../rounding.ts';
import { figure } from '../summary.ts';
import { type Flow, flowsOf, type Obstacle, serviceOf, type ServiceCurve } from './curves.ts';

/** Why bounds are infinite: a router that is offered more than it serves, or routers that feed each other. */
export type Cause =
  | { readonly kind: 'overload'; readonly router: number; readonly offered: number; readonly served: number }
  | { readonly kind: 'cycle'; readonly routers: readonly number[] };

/** In flits and cycles. With a `cause`, `delay` and `backlog` are Infinity. */
export interface RouterBound {
  /** The arrival curve of all its flows together. */
  readonly rate: number;
  readonly burst: number;
  readonly delay: number;
  readonly backlog: number;
  readonly cause?: Cause;
}

export interface FlowBound extends Flow {
  /** In cycles, from a packet being due at its first router to its delivery. */
  readonly delay: number;
  /** The burst that reaches its destination. */
  readonly lastBurst: number;
  readonly cause?: Cause;
}

export interface Calculus {
  readonly flows: readonly FlowBound[];
  /** Those that a flow crosses, in ascending order. */
  readonly routers: ReadonlyMap<number, RouterBound>;
}

/** A flow passes a router, having come from `from`, or from its node. */
interface Entry {
  readonly flow: Flow;
  readonly from: number | undefined;
}

export function calculusOf(model: Model): Calculus | Obstacle {
  const flows = flowsOf(model);
  return typeof flows === 'string' ? flows : new Solver(model, flows).solve();
}

class Solver {
  /** By router. */
  private readonly entries = new Map<number, Entry[]>();
  private readonly followers = new Map<number, number[]>();
  private readonly bounds = new Map<number, RouterBound>();

  constructor(
    private readonly model: Model,
    private readonly flows: readonly Flow[],
  ) {
    for (const flow of flows) {
      flow.route.forEach((router, hop) => {
        const from = hop > 0 ? flow.route[hop - 1] : undefined;
        listAt(this.entries, router).push({ flow, from });
        if (from !== undefined) listAt(this.followers, from).push(router);
      });
    }
  }

  solve(): Calculus {
    const { entries, bounds } = this;
    const awaited = new Map<number, number>();
    for (const [router, own] of entries)
      awaited.set(router, own.filter(({ from }) => from !== undefined).length);
    const ready = [...entries.keys()].filter((router) => awaited.get(router) === 0);
    for (const router of ready) {
      bounds.set(router, this.boundAt(router));
      for (const next of listAt(this.followers, router)) {
        awaited.set(next, (awaited.get(next) ?? 0) - 1);
        if (awaited.get(next) === 0) ready.push(next);
      }
    }
    for (const router of entries.keys()) if (!bounds.has(router)) this.blameCycle(router);
    return {
      flows: this.flows.map((flow) => this.boundOf(flow)),
      routers: new Map([...bounds].sort(([a], [b]) => a - b)),
    };
  }

  private boundAt(router: number): RouterBound {
    const entries = listAt(this.entries, router);
    const service = serviceOf(this.model, router) as ServiceCurve;
    const rate = this.rateAt(router);
    const burst = sum(
      entries.map(({ flow, from }) => (from === undefined ? flow.burst : this.shareAfter(from))),
    );
    const cause: Cause | undefined =
      rate > service.rate * (1 + ROUNDING)
        ? { kind: 'overload', router, offered: rate, served: service.rate }
        : entries.map(({ from }) => this.bounds.get(from ?? -1)?.cause).find(Boolean);
    if (cause) return { rate, burst, delay: Infinity, backlog: Infinity, cause };
    return {
      rate,
      burst,
      delay: burst / service.rate + service.latency,
      backlog: burst + rate * service.latency,
    };
  }

  private rateAt(router: number): number {
    return sum(listAt(this.entries, router).map(({ flow }) => flow.rate));
  }

  /** The burst of each flow that leaves a router. */
  private shareAfter(router: number): number {
    return (this.bounds.get(router)?.backlog ?? Infinity) / listAt(this.entries, router).length;
  }

  /** A router that was never ready lies on a cycle or behind one, so going upstream from it finds that cycle. */
  private blameCycle(start: number): void {
    const { bounds } = this;
    const upstream = new Set<number>();
    let router = start;
    while (!upstream.has(router) && !bounds.has(router)) {
      upstream.add(router);
      const feeders = listAt(this.entries, router).flatMap(({ from }) => from ?? []);
      [router] = feeders.filter((from) => !bounds.has(from) || bounds.get(from)?.cause?.kind === 'cycle');
    }
    const walked = [...upstream];
    const cause = bounds.get(router)?.cause ?? {
      kind: 'cycle',
      routers: walked.slice(walked.indexOf(router)).reverse(),
    };
    for (const it of walked)
      bounds.set(it, { rate: this.rateAt(it), burst: Infinity, delay: Infinity, backlog: Infinity, cause });
  }

  private boundOf(flow: Flow): FlowBound {
    const { latency } = wiringOf(this.model);
    const along = flow.route.flatMap((router) => this.bounds.get(router) ?? []);
    // A router's latency covers one cycle of its link.
    const wire = sum(flow.channels.map((channel) => latency[channel] - 1));
    return {
      ...flow,
      delay: sum(along.map(({ delay }) => delay)) + wire,
      lastBurst: this.shareAfter(flow.route[flow.route.length - 1]),
      cause: along.find(({ cause }) => cause)?.cause,
    };
  }
}

/** Completes "There is no finite bound, because ...". */
export function causeText(cause: Cause, { topology: { routers } }: Model): string {
  if (cause.kind === 'overload') {
    return `router ${routers[cause.router].name} is offered ${figure(cause.offered)} flits/cycle and serves ${figure(cause.served)}. Lower the rates, or route a flow round it`;
  }
  const names = [...cause.routers, cause.routers[0]].map((router) => routers[router].name);
  return `the flows make routers feed each other, ${names.join(' -> ')}, so that the burst of each depends on itself. Give one of those flows another route`;
}

function listAt<T>(lists: Map<number, T[]>, key: number): T[] {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  return list;
}

function sum(values: readonly number[]): number {
  return values.reduce((a, b) => a + b, 0);
}
