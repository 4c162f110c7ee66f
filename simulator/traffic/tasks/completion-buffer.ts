import type { Simulation } from '../../kernel/simulation.ts';

export interface Read {
  readonly address: number;
  readonly words: number;
  /** When it left the initiator, or -1 until it has reached its memory. */
  sentAt: number;
  arrived: boolean[];
  lost: boolean;
}

/** A circular buffer that puts the words of reads back in order. Words are numbered as they are claimed. */
export class CompletionBuffer {
  /** `reads` are those with a word not yet handed over, by the number of their first. */
  private readonly state: { claimed: number; handed: number; front: number; reads: Map<number, Read> };

  constructor(
    simulation: Simulation,
    private readonly size: number,
  ) {
    this.state = simulation.state.add({ claimed: 0, handed: 0, front: 0, reads: new Map<number, Read>() });
  }

  get occupancy(): number {
    return this.state.claimed - this.state.handed;
  }

  hasRoom(words: number): boolean {
    return this.occupancy + words <= this.size;
  }

  /** Returns the number of the first word. */
  claim(address: number, words: number): number {
    const { state } = this;
    const arrived = new Array<boolean>(words).fill(false);
    state.reads.set(state.claimed, { address, words, sentAt: -1, arrived, lost: false });
    state.claimed += words;
    return state.claimed - words;
  }

  /** The read that a claimed word belongs to, and its place there. */
  find(word: number): { read: Read; index: number } {
    for (let first = word; first >= this.state.front; first--) {
      const read = this.state.reads.get(first);
      if (read) return { read, index: word - first };
    }
    throw new Error(`Word ${word} has not been claimed`);
  }

  /** Hands over the words that are next in order, and calls `complete` for each read that this ends. */
  drain(complete: (read: Read) => void): void {
    const { state } = this;
    for (let read; (read = state.reads.get(state.front))?.arrived[state.handed - state.front];) {
      if (++state.handed < state.front + read.words) continue;
      state.reads.delete(state.front);
      state.front = state.handed;
      complete(read);
    }
  }

  /** A mark for each claimed word, oldest first. */
  picture(): string {
    const { reads, handed, front } = this.state;
    const marks = [...reads.values()].flatMap(({ arrived }) => arrived.map((it) => (it ? '#' : '.')));
    return `[${marks.slice(handed - front).join('')}]`;
  }
}
