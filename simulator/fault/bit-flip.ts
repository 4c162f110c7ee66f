// Upsets in buffers and crosstalk on links: neighbouring bits of one flit are inverted.
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents, type EventFacts } from '../kernel/events.ts';
import type { FlitFacts } from '../kernel/facts.ts';
import type { Instrument } from '../kernel/instrument.ts';
import { LiveFlit } from '../kernel/packets.ts';
import type { RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { boolean, choice, fraction, integer, list, optional, real, setting } from '../parts/settings.ts';
import { cycle, defineFault, faultFlip, faultStreams } from './fault.ts';
import { crossings, wordOf } from './words.ts';

const settings = {
  site: setting(
    choice({
      link: 'A flit that crosses one of the links named, or one that leaves a router after `at`.',
      buffer: 'A flit in an input buffer of a router after `at`.',
    }),
    'link',
    'Where it strikes.',
  ),
  cycle,
  chance: optional(
    fraction,
    'it strikes once, the first flit from `cycle` on',
    'The chance that it strikes a flit, at each hop.',
  ),
  packet: optional(integer('count', 0), 'any', 'The id of the packet that it strikes.'),
  flit: optional(integer('count', 0), 'any', 'The index of the flit that it strikes; 0 is the head.'),
  bit: optional(
    integer('bits', 0),
    'drawn at random',
    "The lowest bit, of the coded word where there is one. A head's lowest bits hold its destination.",
  ),
  burst: setting(
    list(integer('bits', 1)),
    [1],
    'How many neighbouring bits; of several lengths, one is drawn.',
  ),
  burst_weights: optional(list(real('count', 0)), 'all alike', 'The relative chance of each length.'),
  timing: setting(
    boolean,
    false,
    'Whether the bits are wrong because their wires are late, so that a link in `relaxed` mode avoids the error.',
  ),
};

type FlipBlock = Block<typeof settings>;

class BitFlips implements Instrument {
  private readonly state: { spent: boolean };
  /** One stream for each router, so that the order in which they are visited does not matter. */
  private readonly random: RandomStreams;
  private readonly places: ReadonlySet<number> | undefined;
  private readonly flip: Emitter;

  constructor(
    private readonly block: FlipBlock,
    private readonly simulation: Simulation,
  ) {
    const places = block.settings.site === 'link' ? block.links : block.at;
    this.places = places && new Set(places);
    this.state = simulation.state.add({ spent: false });
    this.random = faultStreams(block, simulation, simulation.model.topology.routers.length);
    this.flip = simulation.emitter(faultFlip);
    simulation.requireData();
    const arrive =
      block.settings.site === 'link' ? crossings(simulation) : simulation.emitter(CoreEvents.flitArrive);
    arrive.listen((event) => this.arrive(event, arrive.flitNumber));
  }

  /** A scripted upset first looks among the flits that already lie in the buffers. */
  step(): void {
    const { simulation, block } = this;
    const { site, chance, cycle } = block.settings;
    if (site !== 'buffer' || chance !== undefined || cycle !== simulation.cycle) return;
    for (const router of block.at ?? simulation.model.topology.routers.keys()) {
      for (const queue of simulation.bankOf[router].queues(router)) {
        const flit = queue.flits().find((it) => this.aimsAt(it));
        if (flit instanceof LiveFlit) return this.strike(flit.flit, router, queue.port, -1);
      }
    }
  }

  private arrive({ cycle, link, router, port, vc, flit }: EventFacts, number: number): void {
    const { site, chance, cycle: from } = this.block.settings;
    const place = site === 'link' ? link : router;
    if (this.state.spent || cycle < from || place < 0 || this.places?.has(place) === false) return;
    if (!flit || !this.aimsAt(flit) || (chance !== undefined && this.random.next(router) >= chance)) return;
    this.strike(number, router, port, vc);
  }

  private aimsAt({ packet, index }: FlitFacts): boolean {
    const { settings } = this.block;
    return (settings.packet ?? packet.id) === packet.id && (settings.flit ?? index) === index;
  }

  private strike(flit: number, router: number, port: number, vc: number): void {
    const { guards, wiring } = this.simulation;
    const { site, chance, burst, burst_weights, bit, timing } = this.block.settings;
    const word = wordOf(this.simulation, site === 'link' ? wiring.inputLane(router, port, vc) : -1, flit);
    const drawn = burst[this.random.weighted(router, burst_weights ?? burst.map(() => 1))];
    const first = bit ?? this.random.below(router, Math.max(1, word.bits - drawn + 1));
    // A burst that is aimed at a coded word may reach past the end of a plain one.
    const length = Math.min(drawn, word.bits - first);
    if (length <= 0) return;
    this.state.spent = chance === undefined;
    if (timing && guards?.waitsFor(flit, length)) return;
    for (let place = first; place < first + length; place++) word.invert(flit, place, true);
    if (!this.flip.on) return;
    this.flip.with(first, length);
    if (vc < 0) this.flip.atRouter(router, port, flit);
    else this.flip.atInput(wiring.inputLane(router, port, vc), flit);
  }
}

function check({ settings: s, at, links }: FlipBlock, model: Model): Problem[] {
  if (s.site === 'buffer' && s.timing) {
    return [refuse('incompatible', 'Timing errors strike links. Remove it, or set `site = link`.', 'timing')];
  }
  if (s.site === 'buffer' && links && !at) {
    return [refuse('bad-target', 'Buffers are in routers: write `fault bit_flip at a`.')];
  }
  if (s.burst.length === 0) return [refuse('out-of-range', 'Give at least one length.', 'burst')];
  if (s.burst_weights && (s.burst_weights.length !== s.burst.length || !s.burst_weights.some(Boolean))) {
    return [
      refuse('incompatible', 'Give one weight for each length in `burst`, not all zero.', 'burst_weights'),
    ];
  }
  const coded = model.instruments.map((it) => it.part.codedBits?.(it, model, s.site) ?? 0);
  const bits = Math.max(model.network.settings.flit, ...coded);
  if ((s.bit ?? 0) + Math.max(...s.burst) <= bits) return [];
  const message = `A flit has bits 0 to ${bits - 1}. Lower \`bit\` or \`burst\`, or widen \`flit\` in the \`network\` block.`;
  return [refuse('out-of-range', message, s.bit === undefined ? 'burst' : 'bit')];
}

export const bitFlip = defineFault({
  variant: 'bit_flip',
  doc: 'Inverts bits of a flit. A packet whose destination bits are hit goes to the wrong node.',
  settings,
  events: [faultFlip],
  breakOn: faultFlip,
  check,
  create: (block, simulation) => new BitFlips(block, simulation),
});
