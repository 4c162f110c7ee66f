import { hasEndlessTraffic } from '../traffic/traffic.ts';
import { type Block, type Part, type Problem, refuse, withoutEffect } from './part.ts';
import { integer, optional, real, setting, type Setting } from './settings.ts';

function tolerance(doc: string): Setting<number | undefined> {
  return optional(real('fraction', 0), 'not judged', doc);
}

const settings = {
  warmup: setting(integer('cycles', 0), 1000, 'Cycles before measurement starts.'),
  measure: setting(integer('cycles', 1), 10000, 'Cycles in which created packets and throughput count.'),
  drain: optional(
    integer('cycles', 0),
    'ten times `measure`, and at least 100,000 cycles',
    'The longest wait for measured packets after measurement ends. Traffic goes on meanwhile.',
  ),
  seed: setting(integer('count', 0, 2 ** 32 - 1), 1, 'Starts every random stream.'),
  sample: optional(
    integer('cycles', 1),
    'a run of fixed length',
    'Measurement ends early once three samples of this length in a row are within the tolerances.',
  ),
  latency_tolerance: tolerance('How far a sample may move the mean latency, and count as settled.'),
  throughput_tolerance: tolerance('How far a sample may move the throughput, and count as settled.'),
  warmup_latency_tolerance: tolerance(
    'Warm-up goes on, at the cost of `measure`, while a sample moves the mean latency by more.',
  ),
  warmup_throughput_tolerance: tolerance(
    'Warm-up goes on, at the cost of `measure`, while a sample moves the throughput by more.',
  ),
};

export type RunSettings = typeof settings;

const TOLERANCES = Object.keys(settings).filter((key) => key.endsWith('_tolerance'));

function checkSamples(block: Block<RunSettings>): Problem[] {
  const { sample, warmup, measure } = block.settings;
  if (sample === undefined) return withoutEffect(block, TOLERANCES, 'there is no `sample`');
  if (warmup % sample === 0 && measure % sample === 0) return [];
  const message = `\`warmup\` and \`measure\` must be whole numbers of samples, and they are ${warmup} and ${measure} cycles.`;
  return [refuse('incompatible', message, 'sample')];
}

export const run: Part<RunSettings> = {
  keyword: 'run',
  variant: '',
  doc: 'How long to simulate, and the seed.',
  settings,
  check: (block, model) =>
    model.traffic.length === 0 || hasEndlessTraffic(model)
      ? checkSamples(block)
      : withoutEffect(
          block,
          ['warmup', 'measure', 'sample', ...TOLERANCES],
          'all traffic is finite, so every packet is measured',
        ),
};
