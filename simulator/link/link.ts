// Routers meet only through links. Whatever the flow control, a sender sees one number per lane, the flits
// that it may still send; a link kind says when a freed slot adds to that number.
import { limits } from '../limits.ts';
import type { Block, Part } from '../parts/part.ts';
import { integer, optional, type Settings } from '../parts/settings.ts';

/** Spread into the settings of every link kind. */
export const linkSettings = {
  latency: optional(
    integer('cycles', 1, limits.delay),
    "the topology's, usually 1 cycle",
    'Cycles that a flit spends on the link.',
  ),
};

export interface LinkTiming {
  /** Cycles from a slot being freed until the sender may use it. At least 1. */
  readonly feedback: number;
  /** The fewest cycles between two flits. */
  readonly interval: number;
}

export interface LinkPart<S extends Settings = Settings> extends Part<S> {
  readonly keyword: 'link';
  /** What a sender waits for when it may not send: "a credit". */
  readonly permission: string;
  timing(block: Block<S>, latency: number, senderCreditDelay: number): LinkTiming;
}

export type LinkBlock = Block<Settings & typeof linkSettings, LinkPart>;

export function defineLink<S extends Settings>(part: Omit<LinkPart<S>, 'keyword'>): LinkPart<S> {
  return { keyword: 'link', ...part };
}
