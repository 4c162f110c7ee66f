import { type Calculus, calculusOf, causeText } from '../analysis/calculus.ts';
import { Collection, field, listOf, orNull, Shape, Types } from '../inspect/values.ts';
import { type InstrumentPart, refuseSecond } from '../kernel/instrument.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse, warn } from '../parts/part.ts';
import type { Settings } from '../parts/settings.ts';
import { figure } from '../summary.ts';
import {
  backlogPeak,
  boundExceed,
  BoundsMonitor,
  finite,
  type WatchedFlow,
  type WatchedRouter,
} from './monitor.ts';

function against(seen: number | null, bound: number, unit: string): string {
  return `${seen ?? 'none'} at worst  ${bound < Infinity ? `bound ${figure(bound)} ${unit}` : 'no bound'}`;
}

const flowShape = new Shape<WatchedFlow>(
  'flow',
  {
    name: field(Types.text, 'The name of its block.', (it) => it.bound.name),
    route: field(listOf(Types.router), 'Its routers.', (it) =>
      Collection.of(it.bound.route, (router) => router),
    ),
    bound: field(Types.cycles, 'Its delay bound.', (it) => finite(it.bound.delay)),
    worst: field(Types.cycles, 'Its longest delay so far.', (it) => orNull(it.seen.worst)),
    slack: field(Types.cycles, 'The bound less that delay.', ({ bound, seen }) =>
      seen.worst < 0 ? null : finite(bound.delay - seen.worst),
    ),
    created: field(Types.count, 'Its packets so far.', (it) => it.seen.created),
    delivered: field(Types.count, 'Those that have arrived.', (it) => it.seen.delivered),
  },
  ({ bound, seen }) => `${bound.name}  ${against(orNull(seen.worst), bound.delay, 'cycles')}`,
);

const routerShape = new Shape<WatchedRouter & { readonly flows: () => WatchedFlow[] }>(
  'bounds',
  {
    rate: field(Types.rate, 'The rates of its flows together.', (it) => finite(it.bound.rate)),
    burst: field(Types.flits, 'Their bursts together, as they reach it.', (it) => finite(it.bound.burst)),
    delay: field(Types.cycles, 'The bound on the time from here to the next router.', (it) =>
      finite(it.bound.delay),
    ),
    backlog: field(Types.flits, 'The bound on its occupancy.', (it) => finite(it.bound.backlog)),
    peak: field(Types.flits, 'Its highest occupancy so far, before it serves a flit.', (it) => it.seen.peak),
    arrivals: field(Types.flits, 'Flits that it has taken in.', (it) => it.seen.arrivals),
    departures: field(Types.flits, 'Flits that it has sent on.', (it) => it.seen.departures),
    flows: field(listOf(flowShape.type), 'The flows that cross it.', (it) =>
      Collection.of(it.flows(), (flow) => flowShape.of(flow)),
    ),
  },
  ({ bound, seen }) => `backlog ${against(seen.peak, bound.backlog, 'flits')}`,
);

function check(block: Block, model: Model): Problem[] {
  const second = refuseSecond(block, model);
  if (second) return [second];
  const calculus = calculusOf(model);
  if (typeof calculus === 'string')
    return [refuse('incompatible', `There are no bounds, because ${calculus}.`)];
  const { name, cause } = calculus.flows.find((flow) => flow.cause) ?? {};
  return cause
    ? [warn('unbounded-flow', `\`${name}\` has no finite bound, because ${causeText(cause, model)}.`)]
    : [];
}

export const bounds: InstrumentPart<Settings, BoundsMonitor> = {
  keyword: 'bounds',
  variant: '',
  doc: "Holds the run against each flow's delay bound and each router's backlog bound, from network calculus.",
  settings: {},
  events: [boundExceed, backlogPeak],
  breakOn: boundExceed,
  metrics: {
    bounds_exceeded: {
      type: Types.count,
      doc: 'How often a delay, a backlog or a burst was above its bound.',
    },
    delay_bound_mean: { type: Types.cycles, doc: "The mean of the flows' delay bounds, if all are finite." },
    link_utilization: {
      type: Types.fraction,
      doc: 'The mean utilisation of the links between routers that the flows take.',
    },
    link_utilization_offered: {
      type: Types.fraction,
      doc: 'The mean utilisation of the links that the flows take, worked out from their rates and routes.',
    },
  },
  routerFields: {
    bounds: field(routerShape.type, 'Its bounds, if a flow crosses it.', ({ instrument, router }) => {
      const watched = instrument.routers.get(router);
      const flows = (): WatchedFlow[] => instrument.flows.filter(({ bound }) => bound.route.includes(router));
      return routerShape.of(watched && { ...watched, flows });
    }),
  },
  check,
  // `check` has refused a model with no calculus.
  create: (_, simulation) => new BoundsMonitor(calculusOf(simulation.model) as Calculus, simulation),
};
