import type { RandomStreams } from '../../kernel/random.ts';
import { refuse } from '../../parts/part.ts';
import { boolean, nodes, optional, setting } from '../../parts/settings.ts';
import type { Pattern } from '../offer.ts';
import { definePattern } from '../synthetic.ts';

export const self = setting(boolean, false, 'Whether a node also sends to itself.');

/** Equal chances. A node that has no one else to send to sends to itself. */
export class Uniform implements Pattern {
  private readonly targets: Int32Array;
  /** By node: its index in `targets`, or their count. */
  private readonly rank: Int32Array;
  private readonly self: boolean;

  constructor(count: number, toSelf: boolean, excluded: readonly number[] = []) {
    const out = new Set(excluded);
    this.targets = Int32Array.from({ length: count }, (_, node) => node).filter((node) => !out.has(node));
    this.rank = new Int32Array(count).fill(this.targets.length);
    this.targets.forEach((node, index) => (this.rank[node] = index));
    this.self = toSelf || this.targets.length === 1;
  }

  draw(src: number, random: RandomStreams, stream: number): number {
    const index = random.below(stream, this.choices(src));
    return this.targets[this.self || index < this.rank[src] ? index : index + 1];
  }

  chance(src: number, dst: number): number {
    return this.rank[dst] < this.targets.length && (this.self || src !== dst) ? 1 / this.choices(src) : 0;
  }

  private choices(src: number): number {
    const { length } = this.targets;
    return this.self || this.rank[src] === length ? length : length - 1;
  }
}

export const uniform = definePattern({
  variant: 'uniform',
  doc: 'Each packet goes to a node drawn with equal chance.',
  settings: { self, exclude: optional(nodes, 'none', 'Nodes that receive nothing. They still send.') },
  check: ({ settings }, topology) =>
    settings.exclude?.length === topology.nodes.length
      ? [refuse('empty-selection', 'This leaves no node to send to.', 'exclude')]
      : [],
  pattern: ({ settings }, topology) => new Uniform(topology.nodes.length, settings.self, settings.exclude),
});
