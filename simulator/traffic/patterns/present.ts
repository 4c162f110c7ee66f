import type { RandomStreams } from '../../kernel/random.ts';
import type { Pattern } from '../offer.ts';

/** A pattern without the nodes that the routing leaves out. What they would have got goes to the others. */
export class AmongPresent implements Pattern {
  /** By source: the chance of a destination that is present. */
  private readonly total: number[];

  constructor(
    private readonly pattern: Pattern,
    private readonly absent: ReadonlySet<number>,
    nodes: number,
  ) {
    const all = Array.from({ length: nodes }, (_, node) => node);
    const present = all.filter((node) => !absent.has(node));
    this.total = all.map((src) =>
      absent.has(src) ? 0 : present.reduce((sum, dst) => sum + pattern.chance(src, dst), 0),
    );
  }

  draw(src: number, random: RandomStreams, stream: number): number {
    for (;;) {
      const dst = this.pattern.draw(src, random, stream);
      if (!this.absent.has(dst)) return dst;
    }
  }

  chance(src: number, dst: number): number {
    return this.sends(src) && !this.absent.has(dst) ? this.pattern.chance(src, dst) / this.total[src] : 0;
  }

  sends(src: number): boolean {
    return this.total[src] > 0 && (this.pattern.sends?.(src) ?? true);
  }
}
