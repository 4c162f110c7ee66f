import { hasEndlessTraffic } from '../traffic/traffic.ts';
import { type Part, withoutEffect } from './part.ts';
import { integer, optional, setting } from './settings.ts';

const settings = {
  warmup: setting(integer('cycles', 0), 1000, 'Cycles before measurement starts.'),
  measure: setting(integer('cycles', 1), 10000, 'Cycles in which created packets and throughput count.'),
  drain: optional(
    integer('cycles', 0),
    'ten times `measure`, and at least 100,000 cycles',
    'The longest wait for measured packets after measurement ends. Traffic goes on meanwhile.',
  ),
  seed: setting(integer('count', 0, 2 ** 32 - 1), 1, 'Starts every random stream.'),
};

export type RunSettings = typeof settings;

export const run: Part<RunSettings> = {
  keyword: 'run',
  variant: '',
  doc: 'How long to simulate, and the seed.',
  settings,
  check: (block, model) =>
    model.traffic.length === 0 || hasEndlessTraffic(model)
      ? []
      : withoutEffect(block, ['warmup', 'measure'], 'all traffic is finite, so every packet is measured'),
};
