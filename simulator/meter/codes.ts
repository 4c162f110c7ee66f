// The energy of the link code and the CRC. It counts as that of the links, and is also reported by codec.
import type { FieldInfo } from '../inspect/values.ts';
import { CoreEvents, type EventFacts, type EventType } from '../kernel/events.ts';
import { blockOf } from '../kernel/instrument.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, warn } from '../parts/part.ts';
import { real, type Setting, setting } from '../parts/settings.ts';
import { linkCode, linkSend } from '../protection/link-code.ts';
import { Mode } from '../protection/link-modes.ts';
import { crcFail, packetCrc } from '../protection/packet-crc.ts';
import {
  type ChannelComponent,
  defineMeter,
  isRelative,
  type Meter,
  meterSettings,
  payerOf,
  scalesOf,
  type Span,
} from './meter.ts';

const energy = (doc: string): Setting<number> => setting(real('energy', 0), 0, doc);

const settings = {
  crc: energy("Computing a packet's CRC, at its source and at each check."),
  encoder: energy('Coding a flit for a link.'),
  check_wires: energy("Driving a coded flit's further wires."),
  decoder: energy('Decoding a flit that has no errors.'),
  correction: energy('Decoding one that has, in the place of `decoder`.'),
  predictor: energy("A link's decision tree, in each cycle."),
  ...meterSettings,
};

const codecs = ['crc', 'secded', 'predictor'] as const;
type Codec = (typeof codecs)[number];

const total = (doc: string): FieldInfo => ({ type: { kind: 'number', dimension: 'energy' }, doc });
const metrics = {
  crc_energy: total('Spent on CRCs.'),
  secded_energy: total('Spent on the code of the links, its wires included.'),
  predictor_energy: total('Spent by the decision trees.'),
};

class CodecMeter implements Meter {
  readonly leakage = 0;
  /** By channel. A channel to or from a node has only CRCs, and a link only SECDED. */
  private readonly sums: Record<Span, Float64Array>;
  private readonly mode: string | undefined;
  private readonly checksCrc: boolean;

  constructor(
    private readonly block: Block<typeof settings>,
    private readonly simulation: Simulation,
  ) {
    const { state, wiring, model } = simulation;
    const { crc, encoder, check_wires, decoder, correction } = block.settings;
    this.sums = { run: state.float64(wiring.channels), window: state.float64(wiring.channels) };
    this.mode = blockOf(linkCode, model)?.settings.mode;
    this.checksCrc = blockOf(packetCrc, model) !== undefined;
    const on = (type: EventType, act: (event: EventFacts) => void): unknown =>
      simulation.emitter(type).listen(act);
    on(linkSend, ({ link, details: [mode, , , errors] }) => {
      if (mode !== Mode.Secded) return;
      this.charge(wiring.linkChannel[link], encoder + check_wires + (errors > 0 ? correction : decoder));
    });
    if (!this.checksCrc) return;
    on(CoreEvents.packetCreate, ({ node }) => this.charge(wiring.injectionChannel(node, 0), crc));
    for (const type of [CoreEvents.packetDeliver, crcFail]) {
      on(type, ({ router, port }) => this.charge(wiring.firstOutput[router] + port, crc));
    }
  }

  spent(component: ChannelComponent, channel: number, span: Span): number {
    return component === 'link'
      ? codecs.reduce((sum, codec) => sum + this.spentBy(codec, channel, span), 0)
      : 0;
  }

  most(component: ChannelComponent, channel: number): number {
    const { crc, encoder, check_wires, decoder } = this.block.settings;
    if (component !== 'link') return 0;
    if (this.simulation.wiring.link[channel] < 0) return this.checksCrc ? crc : 0;
    return ['plain', 'relaxed', undefined].includes(this.mode) ? 0 : encoder + check_wires + decoder;
  }

  metrics(): Record<string, number> {
    const { wiring, model } = this.simulation;
    const scales = scalesOf(this.block, model);
    const spentOn = (codec: Codec): number =>
      wiring.vcs.reduce((sum, vcs, channel) => {
        const scale = vcs > 0 ? scales[payerOf(wiring, 'link', channel)] : 0;
        return sum + scale * this.spentBy(codec, channel, 'window');
      }, 0);
    return Object.fromEntries(codecs.map((codec) => [`${codec}_energy`, spentOn(codec)]));
  }

  private spentBy(codec: Codec, channel: number, span: Span): number {
    const { wiring, statistics, cycle } = this.simulation;
    if ((codec === 'crc') !== wiring.link[channel] < 0) return 0;
    if (codec !== 'predictor') return this.sums[span][channel];
    const cycles = span === 'run' ? cycle + 1 : statistics.cycles;
    return this.mode === 'predicted' ? cycles * this.block.settings.predictor : 0;
  }

  private charge(channel: number, energy: number): void {
    this.sums.run[channel] += energy;
    if (this.simulation.statistics.window.open) this.sums.window[channel] += energy;
  }
}

function check(block: Block<typeof settings>, model: Model): Problem[] {
  if (isRelative(block))
    return [warn('no-effect', 'It charges nothing. Give at least one energy, such as `crc = 0.62 pJ`.')];
  if (blockOf(linkCode, model) ?? blockOf(packetCrc, model)) return [];
  return [
    warn(
      'no-effect',
      'Nothing is coded. Add `protection link_code` or `protection crc`, or remove the meter.',
    ),
  ];
}

export const codecMeter = defineMeter({
  variant: 'codes',
  doc: 'Charges for the CRCs of packets, the code of the links and its predictors. It adds to the energy of the links.',
  settings,
  metrics,
  check,
  create: (block, simulation) => new CodecMeter(block, simulation),
});
