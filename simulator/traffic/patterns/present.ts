import type { RandomStreams } from '../../kernel/random.ts';
import type { Pattern } from '../offer.ts';

/** A pattern without the nodes that the routing leaves out. What they would have got goes to the others. */
export class AmongPresent implements Pattern {
  /** By source: the chance of a destination that is present. Worked out when asked for, as a flow has few sources. */
  private readonly totals: number[] = [];

  constructor(
    private readonly pattern: Pattern,
    private readonly absent: ReadonlySet<number>,
    private readonly nodes: number,
  ) {}

  draw(src: number, random: RandomStreams, stream: number): number {
    for (;;) {
      const dst = this.pattern.draw(src, random, stream);
      if (!this.absent.has(dst)) return dst;
    }
  }

  chance(src: number, dst: number): number {
    return this.sends(src) && !this.absent.has(dst) ? this.pattern.chance(src, dst) / this.totalOf(src) : 0;
  }

  sends(src: number): boolean {
    return this.totalOf(src) > 0 && (this.pattern.sends?.(src) ?? true);
  }

  private totalOf(src: number): number {
    if (this.absent.has(src)) return 0;
    return (this.totals[src] ??= this.sumFor(src));
  }

  private sumFor(src: number): number {
    let sum = 0;
    for (let dst = 0; dst < this.nodes; dst++)
      if (!this.absent.has(dst)) sum += this.pattern.chance(src, dst);
    return sum;
  }
}
