// Body and tail flits lie in buffers as interleaved Hamming codewords, and are repaired as they are read.
import { Collection, field, listOf, Shape, Types } from '../inspect/values.ts';
import { CoreEvents } from '../kernel/events.ts';
import { flitLabel } from '../kernel/facts.ts';
import type { Guard, Word } from '../kernel/guards.ts';
import { HEAD, LiveFlit } from '../kernel/packets.ts';
import { RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { boolean, choice, integer, setting } from '../parts/settings.ts';
import { codeCorrect, CodedWords, codeMiss, detailsOf, type Reading } from './coded-words.ts';
import { type Code, type CodeBit, interleaved } from './codes.ts';
import { counter, defineProtection, Protection } from './protection.ts';

const settings = {
  codewords: setting(
    integer('count', 1),
    8,
    'How many a flit is cut into, which is the longest burst repaired.',
  ),
  interleave: setting(
    choice({
      split: 'The first bit of each codeword, then the second of each, and so on.',
      block: 'One codeword after another.',
      random: "An order drawn from the run's seed.",
    }),
    'split',
    'The order in which their bits are stored.',
  ),
  delay: setting(
    integer('cycles', 0, limits.delay),
    0,
    'Cycles added to the pipeline of each router, where the codec does not fit in one.',
  ),
  across_links: setting(boolean, false, 'Whether flits stay coded on the links between routers.'),
};

const metrics = {
  buffer_corrections: counter('Flits that the code of the buffers repaired.'),
  buffer_misses: counter('Flits that it let through with wrong data.'),
};

type CodeBlock = Block<typeof settings>;

export function bufferCodeOf({ settings }: CodeBlock, { network, run }: Model): Code {
  const random = new RandomStreams(run.settings.seed, 'interleaving', 0);
  const orders: Record<typeof settings.interleave, (a: CodeBit, b: CodeBit) => number> = {
    split: (a, b) => a.index - b.index || a.group - b.group,
    block: (a, b) => a.group - b.group || a.index - b.index,
    random: (a, b) => random.at(a.group, a.index) - random.at(b.group, b.index),
  };
  return interleaved(network.settings.flit, settings.codewords, orders[settings.interleave]);
}

class BufferCode extends Protection<keyof typeof metrics> implements Guard {
  private readonly words: CodedWords;

  constructor(
    private readonly block: CodeBlock,
    simulation: Simulation,
  ) {
    super(simulation, metrics);
    this.words = new CodedWords(bufferCodeOf(block, simulation.model), simulation);
    const grant = simulation.emitter(CoreEvents.switchGrant);
    grant.listen(({ router, port }) => this.decode(grant.flitNumber, router, port));
  }

  word(lane: number, flit: number): Word | undefined {
    return (flit & HEAD) === 0 && (lane < 0 || this.block.settings.across_links) ? this.words : undefined;
  }

  hold(lane: number, flit: number): number {
    const { wiring } = this.simulation;
    const router = wiring.sender[wiring.channel[lane]];
    // For a flit that was struck in a buffer behind the switch.
    this.decode(flit, router, -1);
    return router < 0 ? 0 : this.block.settings.delay;
  }

  stored(router: number): Stored[] {
    return this.simulation.bankOf[router].queues(router).flatMap((queue) =>
      queue.flits().flatMap((flit) => {
        if (flit.head || !(flit instanceof LiveFlit)) return [];
        return { ...this.words.read(flit.flit), name: `${flitLabel(flit)} in ${queue.name}` };
      }),
    );
  }

  private decode(flit: number, router: number, port: number): void {
    const reading = this.words.take(flit);
    if (!reading) return;
    const repaired = reading.wrong.length === 0;
    this.words.adopt(flit, reading);
    this.count(repaired ? 'buffer_corrections' : 'buffer_misses');
    if (repaired) this.note(flit, 'corrected');
    const emitter = this.simulation.emitter(repaired ? codeCorrect : codeMiss);
    if (emitter.on) emitter.with(...detailsOf(reading)).atRouter(router, port, flit);
  }
}

type Stored = Reading & { readonly name: string };

const storedShape = new Shape<Stored>(
  'coded flit',
  {
    word: field(Types.text, 'Its stored bits, lowest first, with the flipped ones in brackets.', (it) =>
      Array.from(it.word, (bit, place) => (it.errors.includes(place) ? `[${bit}]` : bit))
        .join('')
        .replaceAll('][', ''),
    ),
    errors: field(Types.count, 'How many are flipped.', (it) => it.errors.length),
    syndromes: field(listOf(Types.count), 'Of each codeword: the place of its error from 1, or 0.', (it) =>
      Collection.of(it.syndromes, (syndrome) => syndrome),
    ),
  },
  ({ name, errors, syndromes }) =>
    `${name}  ${errors.length > 0 ? `syndromes ${syndromes.join(' ')}` : 'sound'}`,
);

function check({ settings: { codewords } }: CodeBlock, { network }: Model): Problem[] {
  const { flit } = network.settings;
  if (flit % codewords <= Math.floor(flit / codewords)) return [];
  const message = `A flit of ${flit} bits cannot be cut into ${codewords} codewords that interleave. Use fewer, or a number that divides ${flit}.`;
  return [refuse('out-of-range', message, 'codewords')];
}

export const bufferCode = defineProtection<typeof settings, BufferCode>({
  variant: 'buffer_code',
  doc: 'Every router stores body and tail flits as interleaved Hamming codewords, and repairs them as it reads them.',
  settings,
  events: [codeCorrect, codeMiss],
  breakOn: codeCorrect,
  metrics,
  routerFields: {
    coded: field(listOf(storedShape.type), 'The coded flits in its buffers.', ({ instrument, router }) =>
      Collection.of(instrument.stored(router), (it) => storedShape.of(it)),
    ),
  },
  check,
  codedBits: (block, model, site) =>
    (site === 'buffer' || block.settings.across_links) && check(block, model).length === 0
      ? bufferCodeOf(block, model).bits
      : 0,
  delay: ({ settings }) => ({ cycles: 0, varies: settings.delay > 0 }),
  create: (block, simulation) => new BufferCode(block, simulation),
});
