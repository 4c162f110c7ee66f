import type { State } from '../../kernel/state.ts';
import { RoundRobin } from './arbiters.ts';

/** Higher than any bid. */
export const NO_BID = (1 << 30) - 1;

/**
 * Round-robin arbiters that all settle at once: every candidate offers its turn as a bid, and
 * the lowest bid at each arbiter wins.
 */
export class Bids extends RoundRobin {
  private readonly lowest: Int32Array;

  constructor(state: State, arbiters: number, candidates: number) {
    super(state, arbiters, candidates);
    this.lowest = new Int32Array(arbiters).fill(NO_BID);
  }

  offer(arbiter: number, bid: number): void {
    const lowest = this.lowest[arbiter];
    const lead = (bid - lowest) | 0;
    // The lower of the two, with no branch to mispredict.
    this.lowest[arbiter] = lowest + (lead & (lead >> 31));
  }

  /** Whether a bid wins, once all have offered. That ends the arbiter's round, so ask once for each bid. */
  wins(arbiter: number, bid: number): boolean {
    if (this.lowest[arbiter] !== bid) return false;
    this.lowest[arbiter] = NO_BID;
    return true;
  }
}
