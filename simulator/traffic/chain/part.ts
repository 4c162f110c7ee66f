import { Collection, field, listOf, Types } from '../../inspect/values.ts';
import { serialisation } from '../../link/link.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { ROUNDING } from '../../rounding.ts';
import { profilesOf } from '../../router/router.ts';
import { checkResources } from '../resources.ts';
import { checkSizes, Sizes } from '../sizes.ts';
import { defineTraffic } from '../traffic.ts';
import { checkWeights, Weighted } from '../weighted.ts';
import { ChainEvents, chainsOf, loadOf, settings } from './settings.ts';
import { ChainWorkload } from './workload.ts';

type ChainBlock = Block<typeof settings>;

/** An entry takes a step for each idle slot, so finding a packet at a lower load would take too long. */
const LEAST_LOAD = 1e-6;

function entriesOf({ at }: ChainBlock, { topology }: Model): readonly number[] {
  return at ?? [...topology.nodes.keys()];
}

function check(block: ChainBlock, model: Model): Problem[] {
  const chains = chainsOf(block.settings);
  const problems = [
    ...checkSizes(block.settings),
    ...checkWeights(block.settings.through_weights, chains.length, 'through_weights', 'list of engines'),
    ...checkResources(block, model),
  ];
  if (problems.length > 0) return problems;
  if (chains.some(({ length }) => length === 0))
    return [refuse('empty-selection', 'List at least one engine.', 'through')];
  const load = loadOf(block.settings);
  if (load > 1 + ROUNDING || (load > 0 && load < LEAST_LOAD)) {
    return [
      refuse('out-of-range', `An entry offers from ${LEAST_LOAD} to 1 flit/cycle, or nothing.`, 'rate'),
    ];
  }
  if (block.settings.cut_through && !hasNoGaps(model)) {
    const message =
      'An engine could run out of flits, as packets can be held up in their middle here. Use `router crosspoint` with its own links throughout, or remove `cut_through`.';
    return [refuse('incompatible', message, 'cut_through')];
  }
  return [];
}

/** Whether the flits of every packet follow its head cycle by cycle. */
function hasNoGaps(model: Model): boolean {
  return (
    profilesOf(model).every(({ drops, holds }) => drops && holds === 'output') &&
    [...new Set(model.links)].every((block) => block.part.unchecked && serialisation(block, model) === 1)
  );
}

/** The legs from one node to another, for each packet that every entry creates. */
function legsOf(block: ChainBlock, model: Model): (src: number, dst: number) => number {
  const { shuffle, through_weights } = block.settings;
  const chains = chainsOf(block.settings);
  const choice = new Weighted(chains.length, through_weights);
  const entries = new Set(entriesOf(block, model));
  const legs = new Map<number, number>();
  const ENTRY = model.topology.nodes.length;
  const key = (src: number, dst: number): number => src * (ENTRY + 1) + dst;
  const get = (src: number, dst: number): number => legs.get(key(src, dst)) ?? 0;
  chains.forEach((engines, chain) => {
    const stops = [ENTRY, ...engines];
    const share = choice.chance(chain) / (shuffle ? engines.length : 1);
    stops.forEach((src, place) => {
      const next = shuffle ? stops.toSpliced(place, 1) : [stops.at(place + 1) ?? ENTRY];
      for (const dst of next) legs.set(key(src, dst), get(src, dst) + share);
    });
  });
  return (src, dst) =>
    entries.size * get(src, dst) +
    (entries.has(src) ? get(ENTRY, dst) : 0) +
    (entries.has(dst) ? get(src, ENTRY) : 0);
}

export const chain = defineTraffic<typeof settings, ChainWorkload>({
  keyword: 'traffic',
  variant: 'chain',
  doc: 'Each packet goes from its entry through a list of processing engines, and back. To the network every leg is a packet of its own.',
  settings,
  check,
  events: Object.values(ChainEvents),
  metrics: {
    chain_throughput: {
      type: Types.rate,
      doc: 'Flits that completed their chains in a measured cycle, at all entries together.',
    },
    chain_loss: {
      type: Types.fraction,
      doc: 'Of the chains that ended while measuring, those that ended in a drop.',
    },
    chain_latency_mean: {
      type: Types.cycles,
      doc: "The mean time from a packet's creation until it is back: its head with `cut_through`, and otherwise its tail.",
    },
    chain_latency_p99: { type: Types.cycles, doc: 'The 99th percentile of that time.' },
  },
  sourceFields: {
    chains: field(
      listOf(Types.text),
      'The packets of an entry that are under way, each with the engines that it has yet to reach.',
      ({ workload, source }) =>
        Collection.of(
          workload.underWay(source),
          ({ id, engines }) => `chain ${id}: ${[...engines, 'back'].join(', ')}`,
        ),
    ),
  },
  packetFields: {
    engines: field(
      listOf(Types.node),
      'The engines that its chain has yet to reach, in order.',
      ({ workload, tag }) => (tag < 0 ? null : Collection.of(workload.remaining(tag), (node) => node)),
    ),
  },
  finite: (block) => block.settings.batch !== undefined,
  packetFlits: (block) => new Sizes(block.settings).mean,
  streams(block, model) {
    const { mean, shares } = new Sizes(block.settings);
    const { batch, subnet = -1 } = block.settings;
    const legs = legsOf(block, model);
    const rate = loadOf(block.settings) / mean;
    return [
      { steady: batch === undefined, subnet, sizes: shares, packets: (src, dst) => rate * legs(src, dst) },
    ];
  },
  connects(block, model) {
    const legs = legsOf(block, model);
    return (src, dst) => legs(src, dst) > 0;
  },
  create: (block, index, simulation) =>
    new ChainWorkload(block.settings, entriesOf(block, simulation.model), index, simulation),
});
