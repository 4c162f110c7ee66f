import type { RandomStreams } from '../kernel/random.ts';
import { limits } from '../limits.ts';
import { type Problem, refuse } from '../parts/part.ts';
import { either, integer, list, optional, range, setting, type ValuesOf } from '../parts/settings.ts';
import type { SizeShare } from './traffic.ts';
import { checkWeights, Weighted, weights } from './weighted.ts';

export const packetFlits = integer('flits', 1, limits.packetFlits);

export const sizeSettings = {
  packet: setting(
    either(packetFlits, either(range(packetFlits), list(packetFlits))),
    4,
    'Flits in each packet: one size, or a range or list from which each packet draws its own.',
  ),
  packet_weights: optional(weights, 'all alike', 'How often each size in the list of `packet` is drawn.'),
};

type Settings = ValuesOf<typeof sizeSettings>;

function listed({ packet }: Settings): readonly number[] {
  if (typeof packet === 'number') return [packet];
  if (!('first' in packet)) return packet;
  return Array.from({ length: packet.last - packet.first + 1 }, (_, i) => packet.first + i);
}

export function checkSizes(settings: Settings): Problem[] {
  const { length } = listed(settings);
  if (length === 0) return [refuse('empty-selection', 'List at least one size.', 'packet')];
  return checkWeights(settings.packet_weights, length, 'packet_weights', 'packet size');
}

export class Sizes {
  readonly mean: number;
  readonly longest: number;
  readonly shares: readonly SizeShare[];
  private readonly flits: readonly number[];
  private readonly choice: Weighted;

  constructor(settings: Settings) {
    this.flits = listed(settings);
    this.choice = new Weighted(this.flits.length, settings.packet_weights);
    this.shares = this.flits.map((flits, i) => ({ flits, share: this.choice.chance(i) }));
    this.mean = this.shares.reduce((sum, { flits, share }) => sum + flits * share, 0);
    this.longest = this.flits.reduce((a, b) => Math.max(a, b), 0);
  }

  draw(random: RandomStreams, stream: number): number {
    return this.flits[this.choice.draw(random, stream)];
  }
}
