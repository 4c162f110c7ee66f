// Makes a traffic part of a pattern. Sizes, processes, replies and batches work the same with every one.
import { field, orNull, Types } from '../inspect/values.ts';
import type { Model } from '../model.ts';
import type { Block, Problem } from '../parts/part.ts';
import type { Settings } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import { Activity, checkActivity, checkWithinRun } from './activity.ts';
import { ClosedLoop } from './closed-loop.ts';
import { checkData, dataOf } from './data.ts';
import { checkExchange, kindsOf, reacts } from './exchange.ts';
import { meanFlits, Offer, offerSettings, packetsPerCycle, type Pattern } from './offer.ts';
import { OpenLoop } from './open-loop.ts';
import { AmongPresent } from './patterns/present.ts';
import { burstStart, checkProcess } from './processes.ts';
import { checkRefusal, offerRefuse, Refusing } from './refusing.ts';
import { checkResources } from './resources.ts';
import { checkSizes } from './sizes.ts';
import { defineTraffic, type TrafficPart, type Workload } from './traffic.ts';

export interface PatternDefinition<S extends Settings> {
  /** `traffic` where it is missing. */
  readonly keyword?: 'flow';
  readonly variant: string;
  readonly doc: string;
  readonly settings: S;
  readonly fits?: (topology: Topology) => boolean;
  /** Why the pattern does not fit. With an error here, `pattern` is not called. */
  check?(block: Block<S>, topology: Topology): readonly Problem[];
  pattern(block: Block<S>, topology: Topology): Pattern;
}

const ROUND_TRIP = 'time from creating a request to the delivery of its reply, over measured replies.';

const metrics = {
  refused: {
    type: Types.count,
    doc: 'Offers that were refused in the whole run, under `when_full = refuse`.',
  },
  round_trip_mean: { type: Types.cycles, doc: `The mean ${ROUND_TRIP}` },
  round_trip_p99: { type: Types.cycles, doc: `The 99th percentile of the ${ROUND_TRIP}` },
  round_trip_max: { type: Types.cycles, doc: `The longest ${ROUND_TRIP}` },
  batch_time: { type: Types.cycles, doc: 'The mean time that a batch took, in the slowest block.' },
};

const sourceFields = {
  arrival_interval: field<{ workload: Workload; source: number }>(
    Types.cycles,
    'The time between the last two deliveries to its node, where the traffic reacts to those.',
    ({ workload, source }) =>
      workload instanceof ClosedLoop ? orNull(workload.arrivalInterval[workload.nodes[source]]) : null,
  ),
  bursting: field<{ workload: Workload; source: number }>(
    Types.count,
    'Its streams that are in a burst now, under open-loop `self_similar`.',
    ({ workload, source }) => (workload instanceof OpenLoop ? workload.bursting(source) : null),
  ),
  refused: field<{ workload: Workload; source: number }>(
    Types.count,
    'Its offers that were refused, under `when_full = refuse`.',
    ({ workload, source }) => (workload instanceof Refusing ? workload.refused[source] : null),
  ),
  outstanding: field<{ workload: Workload; source: number }>(
    Types.count,
    'Its packets that are not yet answered or delivered, where the traffic reacts to that.',
    ({ workload, source }) =>
      workload instanceof ClosedLoop ? (workload.outstanding.at(source) ?? null) : null,
  ),
};

type OfferBlock = Block<typeof offerSettings>;

export function definePattern<S extends Settings>(definition: PatternDefinition<S>): TrafficPart {
  const { keyword = 'traffic', variant, doc, settings, fits } = definition;
  const own = (block: Block): Block<S> => block as Block<S>;
  const offerOf = (block: OfferBlock, { topology, routing: { absent } }: Model): Offer => {
    const nodes = topology.nodes.length;
    const pattern = definition.pattern(own(block), topology);
    return new Offer(
      block.settings,
      absent?.size ? new AmongPresent(pattern, absent, nodes) : pattern,
      block.at,
      nodes,
    );
  };
  const { rate, ...shared } = offerSettings;
  return defineTraffic<typeof offerSettings, Workload>({
    keyword,
    variant,
    doc,
    fits,
    settings: { rate, ...settings, ...shared },
    events: [burstStart, offerRefuse],
    metrics,
    sourceFields,
    check(block, model) {
      const sizes = checkSizes(block.settings);
      return [
        ...(definition.check?.(own(block), model.topology) ?? []),
        ...(sizes.length > 0 ? sizes : checkProcess(block, packetsPerCycle(block.settings))),
        ...checkActivity(block.settings),
        ...checkWithinRun(block.settings.start, 'start', model),
        ...checkData(block),
        ...checkExchange(block),
        ...(sizes.length > 0 ? [] : checkRefusal(block, model)),
        ...checkResources(block, model),
      ];
    },
    finite: (block) => block.settings.batch !== undefined || new Activity(block.settings).duty === 0,
    packetFlits: (block) => meanFlits(block.settings),
    packetKinds: (block) => kindsOf(block.settings),
    streams: (block, model) => offerOf(block, model).streams(),
    connects(block, model) {
      const offer = offerOf(block, model);
      return (src, dst) => offer.connects(src, dst);
    },
    create(block, index, simulation) {
      const Open = block.settings.when_full === 'refuse' ? Refusing : OpenLoop;
      const Loop = reacts(block.settings) ? ClosedLoop : Open;
      const workload: Workload = new Loop(simulation, index, offerOf(block, simulation.model));
      return Object.assign(workload, dataOf(block.settings, simulation));
    },
  });
}
