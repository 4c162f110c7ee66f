// What every fault shares: when it strikes, and the event that says so.
import { field, Types } from '../inspect/values.ts';
import { defineEvent, defineIncident } from '../kernel/events.ts';
import type { Instrument, InstrumentPart } from '../kernel/instrument.ts';
import { geometric, RandomStreams } from '../kernel/random.ts';
import { packetScore } from '../kernel/scoreboard.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { Agenda } from '../kernel/agenda.ts';
import type { Model } from '../model.ts';
import type { Block } from '../parts/part.ts';
import { fraction, integer, optional, setting, type Settings, type ValuesOf } from '../parts/settings.ts';
import { type FaultContext, faultsAmong } from './breakage.ts';
import { faultsOf, routerOutage } from './condition.ts';

export const faultStrike = defineEvent('fault.strike', 'nothing', 'a fault begins');
export const faultRepair = defineEvent('fault.repair', 'nothing', 'a fault ends');
export const faultFlip = defineIncident('fault.flip', 'flit', 'a fault inverts bits of a flit', {
  bit: { type: Types.count, doc: 'The lowest of them.' },
  burst: { type: Types.count, doc: 'How many.' },
});

export const cycle = setting(integer('cycles', 0), 0, 'When it strikes; with `chance`, from when it may.');

/** For faults that last. */
export const episodeSettings = {
  cycle,
  duration: optional(integer('cycles', 1), 'for good', 'How long it lasts.'),
  chance: optional(
    fraction,
    'it strikes once, at `cycle`',
    'That it strikes each of its places in any one cycle.',
  ),
  count: optional(
    integer('count', 0),
    'all of them',
    'How many of the selected places it strikes, drawn at random.',
  ),
};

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

/** `count` of the places, or all. */
export function struckPlaces(context: FaultContext, places: number, count: number | undefined): number[] {
  const lots = lotsOf(context, 'places');
  return Array.from({ length: places }, (_, place) => ({ place, lot: lots.at(place, 0) }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, count)
    .map(({ place }) => place);
}

/** For a part whose instrument is `Episodes`. Every such part shows the faults of all. */
export const episodeFields = {
  faults: field<{ readonly instrument: Episodes; readonly router: number }>(
    Types.text,
    'Its ports that are down now, and its control wires that are faulty.',
    ({ instrument: { simulation }, router }) =>
      routerOutage(simulation, router) ?? (faultsOf(simulation, router).join(', ') || null),
  ),
};

/** Begins and ends a lasting fault at each of its places, which are numbered from 0. */
export abstract class Episodes implements Instrument {
  /** By place: whether it is struck now. */
  readonly active: Int32Array;
  private readonly agenda: Agenda;
  private readonly random: RandomStreams;
  private readonly timing: ValuesOf<typeof episodeSettings>;

  constructor(
    block: Block<typeof episodeSettings>,
    readonly simulation: Simulation,
    places: number,
  ) {
    this.timing = block.settings;
    this.active = simulation.state.int32(places);
    this.agenda = simulation.state.add(new Agenda(places));
    this.random = faultStreams(block, simulation, places);
    const struck = struckPlaces(contextOf(block, simulation.model), places, this.timing.count);
    for (const place of struck) this.agenda.schedule(place, this.timing.cycle + this.gap(place));
  }

  protected abstract begin(place: number, forGood: boolean): void;
  protected abstract end(place: number): void;

  due(): number {
    return this.agenda.due;
  }

  step(): void {
    const { agenda, active } = this;
    const { duration, chance } = this.timing;
    const now = this.simulation.cycle;
    while (agenda.due <= now) {
      const place = agenda.first;
      active[place] ^= 1;
      if (active[place]) {
        agenda.schedule(place, now + (duration ?? Infinity));
        this.begin(place, duration === undefined);
      } else {
        agenda.schedule(place, chance === undefined ? Infinity : now + this.gap(place));
        this.end(place);
      }
    }
  }

  private gap(place: number): number {
    const { chance } = this.timing;
    return chance === undefined ? 0 : geometric(this.random.next(place), chance);
  }
}
