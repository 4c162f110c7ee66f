// The fields that `expect` tests, and those of `stats` during a run.
import { phases } from '../kernel/schedule.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import {
  type Distribution,
  type LinkFigures,
  outcomes,
  type Result,
  type TrafficFigures,
  verdicts,
} from '../result.ts';
import { figure } from '../summary.ts';
import { trafficName } from '../traffic/traffic.ts';
import { energyShape } from './energy-shape.ts';
import {
  Collection,
  type Field,
  field,
  type FieldInfo,
  type Fields,
  listOf,
  oneOf,
  Shape,
  Types,
  type Value,
  type ValueType,
} from './values.ts';

/** A shape over plain data, from the type and sentence of each field. */
function record<H extends object>(
  name: string,
  fields: { readonly [K in keyof H & string]?: readonly [ValueType, string] },
  summary?: (handle: H) => string,
): Shape<H> {
  const entries = Object.entries(fields as Record<string, readonly [ValueType, string]>).map(
    ([key, [type, doc]]): [string, Field<H>] => [
      key,
      field(type, doc, (it) => (it as Record<string, Value | undefined>)[key] ?? null),
    ],
  );
  return new Shape(name, Object.fromEntries(entries), summary);
}

function nested<H, T>(shape: Shape<T>, doc: string, get: (handle: H) => T | null | undefined): Field<H> {
  return field(shape.type, doc, (it) => shape.of(get(it) ?? undefined));
}

const distribution = record<Distribution>(
  'latency',
  {
    mean: [Types.cycles, 'The mean over measured packets.'],
    p50: [Types.cycles, 'The median.'],
    p99: [Types.cycles, 'The 99th percentile.'],
    max: [Types.cycles, 'The largest.'],
  },
  ({ mean, p99 }) => (mean === null ? 'none measured' : `mean ${mean.toFixed(1)} cycles, p99 ${p99}`),
);

const latency = new Shape<TrafficFigures['latency']>(
  'latencies',
  {
    packet: nested(distribution, "From creation to the tail's delivery.", (it) => it.packet),
    network: nested(
      distribution,
      "From the head leaving its source to the tail's delivery.",
      (it) => it.network,
    ),
    head: nested(distribution, 'From creation until the last router forwards the head.', (it) => it.head),
  },
  (it) => distribution.summary(it.packet),
);

const throughput = record<TrafficFigures['throughput']>(
  'throughput',
  {
    offered: [Types.rate, 'Flits created, per node and measured cycle.'],
    accepted: [Types.rate, 'Flits delivered, per node and measured cycle.'],
  },
  ({ offered, accepted }) => `${accepted.toFixed(3)} of ${offered.toFixed(3)} flits/node/cycle`,
);

const packets = record<TrafficFigures['packets']>('packets', {
  created: [Types.count, 'Packets created in the whole run.'],
  delivered: [Types.count, 'Packets delivered in the whole run.'],
  dropped: [Types.count, 'Packets discarded in the whole run.'],
  inFlight: [Types.count, 'Packets at their sources or in the network.'],
});

function measuredFields<H>(figuresOf: (handle: H) => TrafficFigures): Fields<H> {
  return {
    latency: nested(latency, 'Of the packets created during measurement.', (it) => figuresOf(it).latency),
    hops: field(Types.count, 'Mean links between routers.', (it) => figuresOf(it).hops),
    throughput: nested(throughput, 'During measurement.', (it) => figuresOf(it).throughput),
  };
}

const figureFields: Fields<TrafficFigures> = {
  packets: nested(packets, 'Counts over the whole run.', (it) => it.packets),
  ...measuredFields((it: TrafficFigures) => it),
};

const link = record<LinkFigures>('link', {
  from: [Types.router, 'The router that it leaves.'],
  to: [Types.router, 'The router that it enters.'],
  flits: [Types.flits, 'Flits carried during measurement.'],
  utilization: [Types.fraction, 'Flits carried per measured cycle.'],
});

const FATES: Readonly<Record<(typeof outcomes)[number], string>> = {
  intact: 'arrived as they were sent',
  corrected: 'arrived right, because a code repaired them',
  resent: 'arrived right, because they were sent again',
  corrupted: 'arrived with wrong bits',
  misdelivered: 'left the network at another node',
  dropped: 'were discarded',
  stranded: 'can never get past a fault',
};

const scoreboard = record<NonNullable<Result['scoreboard']>>(
  'scoreboard',
  Object.fromEntries(
    outcomes.map((outcome) => [outcome, [Types.count, `Packets that ${FATES[outcome]}.`] as const]),
  ),
);

const deadlock = record<NonNullable<Result['deadlock']>>('deadlock', {
  frozenAt: [Types.cycles, 'The last cycle in which the knot moved.'],
  packets: [Types.count, 'Packets that can never move again.'],
});

type Counters = Readonly<Record<string, number | null>>;

function counters(name: string, fields: Iterable<[string, FieldInfo]>): Shape<Counters> {
  const described = Array.from(fields, ([key, { type, doc }]) => [key, [type, doc] as const] as const);
  const summary = (values: Counters): string =>
    Object.entries(values)
      .flatMap(([key, value]) => (value === null ? [] : `${key} ${figure(value)}`))
      .join(';  ') || 'none';
  return record<Counters>(name, Object.fromEntries(described), summary);
}

function counterFields<H>(
  model: Model,
  probes: (it: H) => Counters,
  metrics: (it: H) => Counters,
): Fields<H> {
  const parts = new Set([...model.routers, ...model.traffic, ...model.instruments].map(({ part }) => part));
  const metricFields = [...parts].flatMap((part) => Object.entries(part.metrics ?? {}));
  const probeFields = model.probes.map(({ name, trigger }): [string, FieldInfo] => [
    name,
    { type: Types.count, doc: `How often \`${trigger.text}\` held.` },
  ]);
  return {
    ...(probeFields.length > 0 && {
      probes: nested(counters('probes', probeFields), 'Hits of each probe.', probes),
    }),
    ...(metricFields.length > 0 && {
      metrics: nested(counters('metrics', metricFields), "The parts' own figures.", metrics),
    }),
  };
}

export function resultShape(model: Model): Shape<Result> {
  const figures = new Shape('traffic figures', figureFields);
  const names = new Set(
    model.traffic.map((block) => trafficName(block, model)).filter((name) => /^\w+$/.test(name)),
  );
  const byName = Array.from(names, (name): [string, Field<Result>] => [
    name,
    nested(figures, `The packets of \`${name}\` alone.`, (it) =>
      it.traffic.find((group) => group.name === name),
    ),
  ]);
  return new Shape<Result>('result', {
    verdict: field(oneOf(verdicts), 'How the run ended.', (it) => it.verdict),
    cycles: field(Types.cycles, 'All cycles that were simulated.', (it) => it.cycles),
    seed: field(Types.count, 'The seed of the run.', (it) => it.seed),
    ...figureFields,
    stranded: field(Types.count, 'Measured packets that never arrived.', (it) => it.stranded),
    scoreboard: nested(scoreboard, 'What became of the packets; null without faults.', (it) => it.scoreboard),
    deadlock: nested(deadlock, 'Null unless the network deadlocked.', (it) => it.deadlock),
    traffic: nested(
      new Shape('traffic', Object.fromEntries(byName)),
      'The figures of each traffic name.',
      (it) => it,
    ),
    links: field(listOf(link.type), 'Every link, by id.', (it) =>
      Collection.of(it.links, (one) => link.of(one)),
    ),
    energy: nested(energyShape(model), 'Spent during measurement.', (it) => it.energy),
    ...counterFields<Result>(
      model,
      (it) => it.probes,
      (it) => it.metrics,
    ),
  });
}

export function statsShapeOf(model: Model): Shape<Simulation> {
  const count = (name: 'created' | 'delivered' | 'dropped'): Field<Simulation> =>
    field(Types.count, `Packets ${name} so far.`, (it) => it.statistics.total(name));
  const inFlight = ({ statistics }: Simulation): number =>
    statistics.total('created') - statistics.total('delivered') - statistics.total('dropped');
  return new Shape<Simulation>(
    'statistics',
    {
      phase: field(oneOf(phases), 'The phase of the run.', (it) => it.schedule.progress.phase),
      time: field(
        { kind: 'number', dimension: 'time' },
        "The present cycle in ns, where the file sets the network's `clock`.",
        (it) =>
          model.network.written.has('clock')
            ? (1e9 * Math.max(0, it.cycle)) / model.network.settings.clock
            : null,
      ),
      created: count('created'),
      delivered: count('delivered'),
      dropped: count('dropped'),
      inFlight: field(Types.count, 'Packets at their sources or in the network.', inFlight),
      ...measuredFields((it: Simulation) => it.statistics.figures()),
      energy: nested(energyShape(model), 'Spent during measurement.', (it) => it.energy.figures()),
      ...counterFields<Simulation>(
        model,
        (it) => it.monitors.probes(),
        (it) => it.metrics(),
      ),
    },
    (it) => `${it.statistics.total('delivered')} delivered, ${inFlight(it)} in flight`,
  );
}
