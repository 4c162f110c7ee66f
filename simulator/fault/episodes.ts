// Faults that last: where they strike, and when they begin and end.
import { field, Types } from '../inspect/values.ts';
import { Agenda } from '../kernel/agenda.ts';
import type { Emitter } from '../kernel/bus.ts';
import type { Instrument } from '../kernel/instrument.ts';
import { geometric, type RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { fraction, integer, optional } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import type { FaultContext, Site } from './breakage.ts';
import { faultsOf, routerOutage } from './condition.ts';
import { contextOf, cycle, faultRepair, faultStreams, faultStrike, lotsOf } from './fault.ts';

export const episodeSettings = {
  cycle,
  duration: optional(integer('cycles', 1), 'for good', 'How long it lasts.'),
  chance: optional(
    fraction,
    'it strikes once, at `cycle`',
    'The chance that it strikes each of its places in any one cycle.',
  ),
  count: optional(
    integer('count', 0),
    'all of them',
    'How many of the selected places it strikes, drawn at random.',
  ),
};

export type EpisodeBlock = Block<typeof episodeSettings>;

export function routersOf({ at }: Block, topology: Topology): readonly number[] {
  return at ?? [...topology.routers.keys()];
}

export function checkPlaces({ part, settings, at, links }: EpisodeBlock, places: number): Problem[] {
  if (part.routersOnly && links && !at) {
    return [refuse('bad-target', `A ${part.variant} fault names routers: \`fault ${part.variant} at a\`.`)];
  }
  if (places === 0) return [refuse('bad-target', 'Nothing is connected there. Choose another place.')];
  if ((settings.count ?? 0) <= places) return [];
  return [refuse('out-of-range', `Only ${places} places are selected. Lower \`count\`.`, 'count')];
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

/** Begins and ends a lasting fault at each of its sites, whose indices are its places. */
export abstract class Episodes implements Instrument {
  /** By place: whether it is struck now. */
  protected readonly active: Int32Array;
  private readonly agenda: Agenda;
  private readonly random: RandomStreams;
  private readonly timing: EpisodeBlock['settings'];
  private readonly strike: Emitter;
  private readonly repair: Emitter;

  constructor(
    block: EpisodeBlock,
    readonly simulation: Simulation,
    protected readonly sites: readonly Site[],
  ) {
    const places = sites.length;
    this.strike = simulation.emitter(faultStrike);
    this.repair = simulation.emitter(faultRepair);
    this.timing = block.settings;
    this.active = simulation.state.int32(places);
    this.agenda = simulation.state.add(new Agenda(places));
    this.random = faultStreams(block, simulation, places);
    const struck = struckPlaces(contextOf(block, simulation.model), places, this.timing.count);
    for (const place of struck) this.agenda.schedule(place, this.timing.cycle + this.gap(place));
  }

  protected abstract begin(site: Site, forGood: boolean): void;
  protected abstract end(site: Site): void;

  due(): number {
    return this.agenda.due;
  }

  step(): void {
    const { agenda, active, sites } = this;
    const { duration, chance } = this.timing;
    const now = this.simulation.cycle;
    while (agenda.due <= now) {
      const place = agenda.first;
      active[place] ^= 1;
      if (active[place]) {
        agenda.schedule(place, now + (duration ?? Infinity));
        this.begin(sites[place], duration === undefined);
      } else {
        agenda.schedule(place, chance === undefined ? Infinity : now + this.gap(place));
        this.end(sites[place]);
      }
      this.announce(active[place] ? this.strike : this.repair, sites[place]);
    }
  }

  private announce(emitter: Emitter, { router, port, outwards }: Site): void {
    if (!emitter.on) return;
    const { firstLane, firstOutput } = this.simulation.wiring;
    if (outwards) emitter.atOutput(firstLane[firstOutput[router] + port], -1);
    else emitter.atRouter(router, port, -1);
  }

  private gap(place: number): number {
    const { chance } = this.timing;
    return chance === undefined ? 0 : geometric(this.random.next(place), chance);
  }
}
