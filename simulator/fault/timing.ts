// Links that are clocked too tightly: at each crossing, every wire may be late and be read wrong.
import { type AtLink, byLink } from '../inspect/link-fields.ts';
import { Collection, field, listOf, oneOf, Shape, Types } from '../inspect/values.ts';
import { defineIncident } from '../kernel/events.ts';
import { type Instrument, refuseSecond } from '../kernel/instrument.ts';
import { geometric, RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Block } from '../parts/part.ts';
import { boolean, choice, optional, real, setting } from '../parts/settings.ts';
import { defineFault, faultStreams } from './fault.ts';
import { errorChance, levels, nearestPhase, slownessOf, temperatureIn } from './link-physics.ts';
import { crossings, wordOf } from './words.ts';

const settings = {
  delay_ratio: setting(real('count', 0.5, 1.5), 1.03, 'The mean delay of a link over the clock period.'),
  wear: setting(
    choice({
      low: 'The threshold voltage has shifted by up to 3.3%.',
      medium: 'By 3.3% to 6.6%.',
      high: 'By 6.6% to 10%.',
    }),
    'low',
    'How far its transistors have aged.',
  ),
  pinned_load: optional(
    real('fraction', 0, 1),
    'the load of each link, over the last 500 cycles',
    'Every link is as hot as if it were busy in this share of cycles.',
  ),
  misroutes: setting(
    boolean,
    true,
    'Whether a head with a late wire in its address goes where that says, or keeps its route.',
  ),
  correlation: setting(
    real('length', 0.001),
    10,
    'The distance at which the speeds of two links are unrelated.',
  ),
};

export const faultLate = defineIncident(
  'fault.late',
  'flit',
  'wires of a link are late, and are read wrong',
  {
    wires: { type: Types.count, doc: 'How many wires are late.' },
  },
);

const LOAD_WINDOW = 500;

export class TimingErrors implements Instrument {
  readonly wear: number;
  /** By link. */
  readonly slowness: Float64Array;
  private readonly loads: Float64Array;
  private readonly carriedBefore: Float64Array;
  /** `late` has the wires of each link's latest crossing, if it had any. */
  readonly state: { window: number; late: Map<number, number[]> };
  private readonly links: ReadonlySet<number> | undefined;
  private readonly random: RandomStreams;
  /** Read by cycle. */
  private readonly heat: RandomStreams;
  private readonly chances = new Map<number, number>();

  constructor(
    readonly block: Block<typeof settings>,
    readonly simulation: Simulation,
  ) {
    const { model, state, seed, wiring } = simulation;
    const links = model.topology.links.length;
    this.wear = levels.indexOf(block.settings.wear);
    this.slowness = slownessOf(model, block.settings.correlation);
    this.loads = state.float64(links, block.settings.pinned_load);
    this.carriedBefore = state.float64(links);
    this.state = state.add({ window: 0, late: new Map() });
    this.links = block.links && new Set(block.links);
    this.random = faultStreams(block, simulation, links);
    this.heat = new RandomStreams(seed, 'temperatures', 0);
    simulation.requireData();
    const crossing = crossings(simulation);
    crossing.listen(({ link, router, port, vc }) => {
      if (link >= 0 && this.covers(link))
        this.strike(link, wiring.inputLane(router, port, vc), crossing.flitNumber);
    });
  }

  covers(link: number): boolean {
    return this.links?.has(link) ?? true;
  }

  load(link: number): number {
    return this.loads[link];
  }

  temperature(link: number, cycle = this.simulation.cycle): number {
    return temperatureIn(nearestPhase(this.loads[link]).hold, this.heat.at(link, cycle));
  }

  /** That one wire is late. */
  chance(link: number, temperature = this.temperature(link), wear = this.wear): number {
    const key = (temperature * levels.length + wear) * this.slowness.length + link;
    const chance =
      this.chances.get(key) ??
      errorChance(temperature, wear, this.block.settings.delay_ratio, this.slowness[link]);
    this.chances.set(key, chance);
    return chance;
  }

  step(): void {
    const { fabric, wiring, cycle } = this.simulation;
    const window = Math.floor(cycle / LOAD_WINDOW);
    if (window === this.state.window || this.block.settings.pinned_load !== undefined) return;
    wiring.linkChannel.forEach((channel, link) => {
      const flits = fabric.carried[channel] - this.carriedBefore[link];
      // A window that was skipped was empty.
      this.loads[link] = window === this.state.window + 1 ? flits / LOAD_WINDOW / wiring.wires[channel] : 0;
      this.carriedBefore[link] += flits;
    });
    this.state.window = window;
  }

  private strike(link: number, lane: number, flit: number): void {
    const { simulation } = this;
    const word = wordOf(simulation, lane, flit);
    const chance = this.chance(link);
    const gap = (): number => geometric(this.random.next(link), chance);
    const late: number[] = [];
    for (let wire = gap(); wire < word.bits; wire += 1 + gap()) late.push(wire);
    if (late.length === 0) return void this.state.late.delete(link);
    this.state.late.set(link, late);
    if (simulation.guards?.waitsFor(flit, late.length)) return;
    for (const wire of late) word.invert(flit, wire, this.block.settings.misroutes);
    simulation.emitter(faultLate).with(late.length).atInput(lane, flit);
  }
}

const linkShape = new Shape<AtLink<TimingErrors>>(
  'link timing',
  {
    load: field(Types.fraction, 'The load that sets its temperature.', (it) => it.instrument.load(it.link)),
    temperature: field(Types.count, 'In degrees Celsius.', (it) => it.instrument.temperature(it.link)),
    wear: field(oneOf(levels), 'How far it has aged.', (it) => levels[it.instrument.wear]),
    slowness: field(
      Types.count,
      'From its place on the die, in standard deviations.',
      (it) => it.instrument.slowness[it.link],
    ),
    chance: field(Types.fraction, 'That one wire is late in this cycle.', ({ instrument, link }) =>
      instrument.covers(link) ? instrument.chance(link) : 0,
    ),
    late: field(listOf(Types.count), 'The wires that were late for its latest flit.', (it) =>
      Collection.of(it.instrument.state.late.get(it.link) ?? [], (wire) => wire),
    ),
  },
  ({ instrument, link }) =>
    instrument.covers(link)
      ? `${instrument.temperature(link)} °C  ${instrument.chance(link).toExponential(1)} a wire`
      : 'never late',
);

export const timingFault = defineFault<typeof settings, TimingErrors>({
  variant: 'timing',
  doc: 'Each wire of a link may be late, the more so the hotter and the more worn it is.',
  settings,
  events: [faultLate],
  breakOn: faultLate,
  routerFields: { timing: byLink(linkShape, 'What makes the wires of each output late.') },
  check: (block, model) => [refuseSecond(block, model) ?? []].flat(),
  create: (block, simulation) => new TimingErrors(block, simulation),
});
