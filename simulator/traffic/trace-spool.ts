// A trace reaches the simulator as a spool: 32-bit words that never change, read by offset.

export interface Spool {
  readonly length: number;
  /** Fills `into` with the words from `offset` on, as far as there are any. */
  read(offset: number, into: Uint32Array): void;
}

/** A cycle takes two words, the low one first. */
export const WORD = 2 ** 32;

/** Keeps one page of a spool at hand. It is no part of the state: the offset is its user's. */
export class SpoolReader {
  private readonly page: Uint32Array;
  private start = -Infinity;

  constructor(
    private readonly spool: Spool,
    pageWords: number,
  ) {
    this.page = new Uint32Array(pageWords);
  }

  word(offset: number): number {
    const { page } = this;
    if (offset < this.start || offset >= this.start + page.length) {
      this.start = offset - (offset % page.length);
      this.spool.read(this.start, page);
    }
    return page[offset - this.start];
  }

  cycle(offset: number): number {
    return this.word(offset) + WORD * this.word(offset + 1);
  }
}
