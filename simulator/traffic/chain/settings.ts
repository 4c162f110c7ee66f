import { Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import {
  boolean,
  either,
  integer,
  list,
  node,
  optional,
  rate,
  required,
  setting,
  type ValuesOf,
} from '../../parts/settings.ts';
import { Sizes, sizeSettings } from '../sizes.ts';
import { classSettings } from '../traffic.ts';
import { weights } from '../weighted.ts';

const details = {
  chain: { type: Types.count, doc: 'The id that the packet had on its first leg.' },
  remaining: { type: Types.count, doc: 'The engines that it has yet to reach.' },
};

export const ChainEvents = {
  enter: defineEvent('engine.enter', 'packet', 'an engine starts on a packet', details),
  exit: defineEvent('engine.exit', 'nothing', 'an engine sends a packet on its next leg', details),
  complete: defineEvent('chain.complete', 'packet', 'a packet is back at its entry after its last engine', {
    chain: details.chain,
    latency: { type: Types.cycles, doc: 'From its creation at the entry.' },
  }),
} as const;

/** A node's way out and back into its router takes so long by itself. */
export const TURNAROUND = 2;

export const settings = {
  rate: required(
    rate,
    'What each entry node offers, at most 1 flit/cycle. It either starts a packet, or idles for as long as one takes.',
  ),
  through: required(
    either(list(node), list(list(node))),
    'The engines that a packet visits, in order; or several such lists, of which each packet draws one.',
  ),
  through_weights: optional(weights, 'all alike', 'How often each list of `through` is drawn.'),
  shuffle: setting(boolean, false, 'Whether each packet visits its engines in a random order of its own.'),
  engine_delay: setting(
    integer('cycles', TURNAROUND, limits.delay),
    TURNAROUND,
    'Cycles from an engine starting on a packet until the head is in its router again.',
    ChainEvents.enter,
  ),
  cut_through: setting(
    boolean,
    false,
    "Whether an engine starts when a packet's head arrives, and not its tail.",
  ),
  ...sizeSettings,
  batch: optional(integer('count', 1), 'no end', 'Each entry node stops after creating so many packets.'),
  ...classSettings,
};

export type ChainSettings = ValuesOf<typeof settings>;

export function chainsOf({ through }: ChainSettings): readonly (readonly number[])[] {
  return through.every((it) => typeof it === 'number') ? [through] : through;
}

/** The share of the time that an entry sends. */
export function loadOf(chain: ChainSettings): number {
  return chain.rate.amount * (chain.rate.of === 'flits' ? 1 : new Sizes(chain).mean);
}
