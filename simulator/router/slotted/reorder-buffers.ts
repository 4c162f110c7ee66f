import type { Simulation } from '../../kernel/simulation.ts';

/**
 * Buffers that give up their flits in the order of their tickets. A ticket is admitted once it is within the
 * buffer's size of the head, so the place of a flit that has bounced stays open for it.
 */
export class ReorderBuffers {
  // By buffer.
  /** The ticket that leaves next. */
  readonly head: Float64Array;
  readonly occupancy: Int32Array;
  readonly changedAt: Float64Array;
  private readonly issued: Float64Array;
  private readonly firstEntry: number[] = [];
  private readonly entries: Int32Array;

  constructor(
    private readonly simulation: Simulation,
    readonly sizes: readonly number[],
  ) {
    const { state } = simulation;
    this.head = state.float64(sizes.length);
    this.occupancy = state.int32(sizes.length);
    this.changedAt = state.float64(sizes.length);
    this.issued = state.float64(sizes.length);
    let entries = 0;
    for (const size of sizes) {
      this.firstEntry.push(entries);
      entries += size;
    }
    this.entries = state.int32(entries, -1);
  }

  issue(buffer: number): number {
    return this.issued[buffer]++;
  }

  /** Without a ticket: whether the next to be issued would be. */
  admits(buffer: number, ticket = this.issued[buffer]): boolean {
    return ticket < this.head[buffer] + this.sizes[buffer];
  }

  put(buffer: number, ticket: number, flit: number): void {
    this.entries[this.entry(buffer, ticket)] = flit;
    this.occupancy[buffer]++;
    this.changedAt[buffer] = this.simulation.cycle;
  }

  /** -1 where the head's flit has yet to come. */
  front(buffer: number): number {
    return this.occupancy[buffer] === 0 ? -1 : this.entries[this.entry(buffer, this.head[buffer])];
  }

  pop(buffer: number): number {
    const entry = this.entry(buffer, this.head[buffer]++);
    const flit = this.entries[entry];
    this.entries[entry] = -1;
    this.occupancy[buffer]--;
    this.changedAt[buffer] = this.simulation.cycle;
    return flit;
  }

  /** The admitted tickets from the head on: each one's flit, or -1 for a gap. */
  contents(buffer: number): number[] {
    const head = this.head[buffer];
    const length = Math.min(this.sizes[buffer], this.issued[buffer] - head);
    return Array.from({ length }, (_, position) => this.entries[this.entry(buffer, head + position)]);
  }

  private entry(buffer: number, ticket: number): number {
    const size = this.sizes[buffer];
    // `%` is slow on doubles.
    return this.firstEntry[buffer] + ((ticket - size * Math.floor(ticket / size)) | 0);
  }
}
