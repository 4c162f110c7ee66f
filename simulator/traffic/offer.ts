// What the sources of a block offer, whatever the network does: who sends how much to whom.
import type { RandomStreams } from '../kernel/random.ts';
import { choice, rate, required, setting, type ValuesOf } from '../parts/settings.ts';
import { Activity, activitySettings } from './activity.ts';
import { dataSettings } from './data.ts';
import { exchangeSettings, isReply, type Kind, kindsOf, WRITE } from './exchange.ts';
import { processSettings } from './processes.ts';
import { Sizes, sizeSettings } from './sizes.ts';
import { classSettings, type Stream } from './traffic.ts';

/** The settings that every pattern has, beside its own. */
export const offerSettings = {
  rate: required(rate, 'What each source offers, in flits/cycle or packets/cycle. Replies come on top.'),
  ...sizeSettings,
  ...processSettings,
  ...activitySettings,
  when_full: setting(
    choice({
      queue: 'It waits at its source, however long that takes.',
      refuse: 'It is forgotten, and counted in `metrics.refused`. It never becomes a packet.',
    }),
    'queue',
    "What becomes of an offer that does not fit whole in its router's input buffer.",
  ),
  ...classSettings,
  ...exchangeSettings,
  ...dataSettings,
};

export type OfferSettings = ValuesOf<typeof offerSettings>;

/** Where packets go. */
export interface Pattern {
  /** A destination for `src`, with numbers from the stream of that number. */
  draw(src: number, random: RandomStreams, stream: number): number;
  /** The share of the packets of `src` that go to `dst`. */
  chance(src: number, dst: number): number;
  /** Missing where every node does. */
  sends?(src: number): boolean;
}

/** Of the packets that a source creates by itself, so without replies. */
export function meanFlits(settings: OfferSettings): number {
  const { mean } = new Sizes(settings);
  const write = kindsOf(settings).at(WRITE)?.flits;
  return write === undefined ? mean : mean + settings.writes * (write - mean);
}

export function packetsPerCycle(settings: OfferSettings): number {
  const { amount, of } = settings.rate;
  return of === 'packets' ? amount : amount / meanFlits(settings);
}

export class Offer {
  readonly senders: readonly number[];
  readonly kinds: readonly Kind[];
  readonly activity: Activity;
  /** By node. */
  private readonly sending: Uint8Array;

  /** `at` is missing where all of the `nodes` take part. */
  constructor(
    readonly settings: OfferSettings,
    readonly pattern: Pattern,
    at: readonly number[] | undefined,
    nodes: number,
  ) {
    this.sending = new Uint8Array(nodes);
    this.senders = (at ?? [...this.sending.keys()]).filter((node) => pattern.sends?.(node) ?? true);
    for (const node of this.senders) this.sending[node] = 1;
    this.kinds = kindsOf(settings);
    this.activity = new Activity(settings);
  }

  connects(src: number, dst: number): boolean {
    return this.share(src, dst) > 0 || (this.settings.reply !== undefined && this.share(dst, src) > 0);
  }

  streams(): Stream[] {
    const { settings, kinds, activity } = this;
    const paced = settings.when_full === 'refuse' || (settings.outstanding ?? settings.batch) !== undefined;
    const steady = activity.duty > 0 && !paced;
    const all = packetsPerCycle(settings) * (activity.duty || 1);
    const writes = kinds.length > WRITE ? settings.writes : 0;
    return kinds.map(({ flits, subnet }, kind) => {
      const rate = all * (kind < WRITE ? 1 - writes : writes);
      return {
        steady,
        subnet,
        sizes: flits === undefined ? new Sizes(settings).shares : [{ flits, share: 1 }],
        packets: (src, dst) => rate * (isReply(kind) ? this.share(dst, src) : this.share(src, dst)),
      };
    });
  }

  private share(src: number, dst: number): number {
    return this.sending[src] ? this.pattern.chance(src, dst) : 0;
  }
}
