// What every fault shares: when it strikes, the events that say so, and its random streams.
import { Types } from '../inspect/values.ts';
import { defineEvent, defineIncident } from '../kernel/events.ts';
import type { Instrument, InstrumentPart } from '../kernel/instrument.ts';
import { RandomStreams } from '../kernel/random.ts';
import { packetScore } from '../kernel/scoreboard.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import type { Block } from '../parts/part.ts';
import { integer, setting, type Settings } from '../parts/settings.ts';
import { type FaultContext, faultsAmong } from './breakage.ts';

export const faultStrike = defineEvent('fault.strike', 'nothing', 'a fault begins');
export const faultRepair = defineEvent('fault.repair', 'nothing', 'a fault ends');
export const faultFlip = defineIncident('fault.flip', 'flit', 'a fault inverts bits of a flit', {
  bit: { type: Types.count, doc: 'The lowest bit that is inverted.' },
  burst: { type: Types.count, doc: 'How many neighbouring bits are inverted.' },
});

export const cycle = setting(integer('cycles', 0), 0, 'When it strikes; with `chance`, from when it may.');

export function defineFault<S extends Settings, I extends Instrument>(
  part: Omit<InstrumentPart<S, I>, 'keyword'>,
): InstrumentPart<S, I> {
  return { keyword: 'fault', breakOn: faultStrike, ...part, events: [...(part.events ?? []), packetScore] };
}

export function contextOf(block: Block, { topology, instruments, run }: Model): FaultContext {
  return {
    topology,
    seed: run.settings.seed,
    index: faultsAmong(instruments).findIndex((it) => it === block),
  };
}

/** Streams apart from those of traffic, of routing and of every other fault. */
export function faultStreams(block: Block, simulation: Simulation, streams: number): RandomStreams {
  const { seed, index } = contextOf(block, simulation.model);
  return simulation.state.add(new RandomStreams(seed, `fault ${index}`, streams));
}

/** For what is drawn once, before the run. Read them by position. */
export function lotsOf({ seed, index }: FaultContext, purpose: string): RandomStreams {
  return new RandomStreams(seed, `fault ${index} ${purpose}`, 0);
}
