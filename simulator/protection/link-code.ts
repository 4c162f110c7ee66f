// Each flit crosses a link plain, under a SECDED code, or slowly. The mode is fixed, drawn, or predicted.
import { TimingErrors, timingFault } from '../fault/timing.ts';
import { byLink } from '../inspect/link-fields.ts';
import { oneOf, Types } from '../inspect/values.ts';
import { defineEvent } from '../kernel/events.ts';
import type { Guard, Word } from '../kernel/guards.ts';
import { blockOf } from '../kernel/instrument.ts';
import { RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse, withoutEffect } from '../parts/part.ts';
import { boolean, choice, integer, setting } from '../parts/settings.ts';
import { bufferCode } from './buffer-code.ts';
import { codeCorrect, CodedWords, codeMiss, detailsOf, type Reading } from './coded-words.ts';
import { secded } from './codes.ts';
import { classify, type Confusion } from './decision-tree.ts';
import { type Crossing, linkModeShape, Mode, modes } from './link-modes.ts';
import { errorClass, featureNames, featuresOf, type Predictor, train } from './predictor.ts';
import { counter, defineProtection, flitResend, Protection } from './protection.ts';

const settings = {
  mode: setting(
    choice({
      plain: 'Unprotected.',
      secded: 'Coded: one wrong bit is corrected, and two have the flit sent again.',
      relaxed: 'Slowly, so that no wire is late.',
      random: 'One of those three, drawn for each flit.',
      predicted: "The one that the link's decision tree expects to be enough. It needs a `fault timing`.",
    }),
    'secded',
    'How flits cross.',
  ),
  relaxed_delay: setting(
    integer('cycles', 1, limits.delay),
    2,
    'Further cycles for which a relaxed flit has its link.',
  ),
  flags_many: setting(
    boolean,
    false,
    'Whether a flit with over two wrong bits is sent again when the decoder notices, as a real one often does.',
  ),
};

export const linkSend = defineEvent('link.send', 'flit', 'a flit has crossed a link in one of its modes', {
  mode: { type: oneOf(modes), doc: 'How it was sent.' },
  needed: { type: oneOf(modes), doc: 'The cheapest mode that copes with its late wires.' },
  fit: {
    type: oneOf(['under', 'exact', 'over']),
    doc: 'How its mode compares with the one that was needed.',
  },
  errors: { type: Types.count, doc: 'Wrong bits that reached the SECDED decoder.' },
});
const linkFeature = defineEvent(
  'link.feature',
  'flit',
  "a feature has changed class since the link's last flit",
  {
    feature: { type: oneOf(featureNames), doc: 'The feature that has changed.' },
  },
);

const metrics = {
  plain_flits: counter('Crossings of links without protection.'),
  secded_flits: counter('Crossings under the code.'),
  relaxed_flits: counter('Crossings with relaxed timing.'),
  under_predictions: counter('Crossings with more late wires than their mode copes with.'),
  over_predictions: counter('Crossings for which a cheaper mode would have done.'),
  link_corrections: counter('Flits that the code of the links repaired.'),
  link_resends: counter('Flits that it had sent again over a link.'),
};

type LinkCodeBlock = Block<typeof settings>;

/** Training is the same in every run of a model. */
const trained = new WeakMap<Model, Map<number, Predictor>>();

export class LinkCode extends Protection<keyof typeof metrics> implements Guard {
  /** By flit while it is on a link, and by link for the latest that has crossed. */
  private readonly state: { crossing: Map<number, Crossing>; latest: Map<number, Crossing> };
  /** By link, mode needed and mode used. */
  private readonly tally: Float64Array;
  private readonly words: CodedWords;
  private readonly random: RandomStreams;

  constructor(
    private readonly block: LinkCodeBlock,
    simulation: Simulation,
  ) {
    super(simulation, metrics);
    const { state, model, seed } = simulation;
    const links = model.topology.links.length;
    this.state = state.add({ crossing: new Map(), latest: new Map() });
    this.tally = state.float64(links * modes.length ** 2);
    this.words = new CodedWords(secded(model.network.settings.flit), simulation);
    this.random = state.add(new RandomStreams(seed, 'link modes', links));
  }

  latest(link: number): Crossing | undefined {
    return this.state.latest.get(link);
  }

  confusion(link: number): Confusion {
    return modes.map((_, needed) => modes.map((_, mode) => this.tally[cellOf(link, needed, mode)]));
  }

  /** Trained when it is first asked for, so that links without traffic cost nothing. */
  predictor(link: number): Predictor | undefined {
    const { model } = this.simulation;
    const fault = this.faultOn(link);
    if (!fault) return undefined;
    const predictors = trained.get(model) ?? new Map<number, Predictor>();
    const predictor = predictors.get(link) ?? train(fault, link);
    trained.set(model, predictors.set(link, predictor));
    return predictor;
  }

  /** Those of the cycle before, which are all that a flit's sender can know. */
  features(link: number): number[] | undefined {
    const fault = this.faultOn(link);
    const previous = errorClass(this.latest(link)?.late ?? 0);
    return (
      fault &&
      featuresOf(fault.temperature(link, this.simulation.cycle - 1), fault.load(link), fault.wear, previous)
    );
  }

  launch(lane: number, flit: number): number {
    const link = this.linkOf(lane);
    const features = this.features(link);
    const mode = this.choose(link, features);
    const change = this.simulation.emitter(linkFeature);
    if (change.on) {
      this.latest(link)?.features?.forEach((level, feature) => {
        if (level !== features?.[feature]) change.with(feature).atOutput(lane, flit);
      });
    }
    this.state.crossing.set(flit, { mode, features, late: 0, syndrome: 0 });
    return mode === Mode.Relaxed ? this.block.settings.relaxed_delay : 0;
  }

  word(lane: number, flit: number): Word | undefined {
    return lane >= 0 && this.state.crossing.get(flit)?.mode === Mode.Secded ? this.words : undefined;
  }

  waitsFor(flit: number, wires: number): boolean {
    const crossing = this.state.crossing.get(flit);
    if (crossing) crossing.late += wires;
    return crossing?.mode === Mode.Relaxed;
  }

  accept(lane: number, flit: number): boolean {
    const crossing = this.state.crossing.get(flit);
    if (!crossing) return true;
    const link = this.linkOf(lane);
    const reading = this.words.take(flit);
    const [mode, needed] = [crossing.mode, errorClass(crossing.late)];
    crossing.syndrome = reading?.syndromes[0] ?? 0;
    this.state.crossing.delete(flit);
    this.state.latest.set(link, crossing);
    this.tally[cellOf(link, needed, mode)]++;
    this.count(`${modes[mode]}_flits`);
    if (mode !== needed) this.count(mode < needed ? 'under_predictions' : 'over_predictions');
    const send = this.simulation.emitter(linkSend);
    if (send.on)
      send.with(mode, needed, 1 + Math.sign(mode - needed), reading?.errors.length ?? 0).atOutput(lane, flit);
    return !reading || this.decode(lane, flit, reading);
  }

  private decode(lane: number, flit: number, reading: Reading): boolean {
    const { simulation } = this;
    if (
      reading.status === 'uncorrectable' &&
      (reading.errors.length === 2 || this.block.settings.flags_many)
    ) {
      this.note(flit, 'resent');
      this.count('link_resends');
      simulation.emitter(flitResend).atInput(lane, flit);
      return false;
    }
    const repaired = reading.wrong.length === 0;
    this.words.adopt(flit, reading);
    if (repaired) {
      this.note(flit, 'corrected');
      this.count('link_corrections');
    }
    simulation
      .emitter(repaired ? codeCorrect : codeMiss)
      .with(...detailsOf(reading))
      .atInput(lane, flit);
    return true;
  }

  private choose(link: number, features: readonly number[] | undefined): number {
    const { mode } = this.block.settings;
    if (mode === 'random') return this.random.below(link, modes.length);
    if (mode !== 'predicted') return modes.indexOf(mode);
    const tree = this.predictor(link)?.tree;
    return tree && features ? classify(tree, features) : Mode.Plain;
  }

  /** Only where the mode is predicted. */
  private faultOn(link: number): TimingErrors | undefined {
    if (this.block.settings.mode !== 'predicted') return undefined;
    const fault = this.simulation.instruments.find((it) => it instanceof TimingErrors);
    return fault?.covers(link) ? fault : undefined;
  }

  private linkOf(lane: number): number {
    const { wiring } = this.simulation;
    return wiring.link[wiring.channel[lane]];
  }
}

function cellOf(link: number, needed: number, mode: number): number {
  return (link * modes.length + needed) * modes.length + mode;
}

function check(block: LinkCodeBlock, model: Model): Problem[] {
  const { mode } = block.settings;
  if (blockOf(bufferCode, model)?.settings.across_links) {
    return [
      refuse(
        'incompatible',
        'Flits cross links in the code of the buffers already. Remove its `across_links`.',
      ),
    ];
  }
  const unused = [
    ...(mode === 'plain' || mode === 'secded' ? ['relaxed_delay'] : []),
    ...(mode === 'plain' || mode === 'relaxed' ? ['flags_many'] : []),
  ];
  if (mode !== 'predicted' || blockOf(timingFault, model))
    return withoutEffect(block, unused, `the mode is \`${mode}\``);
  return [
    refuse(
      'incompatible',
      'The trees learn from timing errors. Add `fault timing`, or fix the mode.',
      'mode',
    ),
  ];
}

export const linkCode = defineProtection<typeof settings, LinkCode>({
  variant: 'link_code',
  doc: 'Flits cross each link between routers plain, under a SECDED code, or with relaxed timing.',
  settings,
  events: [linkSend, linkFeature, codeCorrect, codeMiss, flitResend],
  breakOn: linkSend,
  metrics,
  routerFields: { modes: byLink(linkModeShape, 'How flits cross the link of each output.') },
  check,
  codedBits: ({ settings: { mode } }, { network }, site) =>
    site === 'link' && mode !== 'plain' && mode !== 'relaxed' ? secded(network.settings.flit).bits : 0,
  delay: ({ settings: { mode } }) => ({ cycles: 0, varies: mode !== 'plain' && mode !== 'secded' }),
  create: (block, simulation) => new LinkCode(block, simulation),
});
