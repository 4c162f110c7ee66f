import type { BitRows } from '../../kernel/bits.ts';
import type { State } from '../../kernel/state.ts';

/** A stage takes the lanes from the bank's list for it, and passes each on to a list when it has served it. */
export interface Stage {
  step(): void;
  /** Where it goes router by router: those that it has taken and not served. Otherwise they stay in the list. */
  readonly waiting?: BitRows;
  readonly slow?: SlowStage;
}

/**
 * The timing of a stage of several cycles. It decides for a batch in the batch's first cycle, its winners move
 * on in the last, and whatever comes in between waits for the next batch.
 */
export class SlowStage {
  /** By unit: the last cycle of its latest batch. */
  private readonly endsAt: Float64Array;

  constructor(
    state: State,
    units: number,
    /** The input VCs that won in the present batches. */
    readonly winners: BitRows,
    private readonly cycles: number,
  ) {
    this.endsAt = state.float64(units, -1);
  }

  /** Starts a batch if none is under way, and returns whether it did. */
  start(unit: number, now: number): boolean {
    if (this.endsAt[unit] >= now) return false;
    this.endsAt[unit] = now + this.cycles - 1;
    return true;
  }

  /** Hands over the winners of every batch that ends now. */
  finish(now: number, pass: (unit: number, input: number) => void): void {
    const { winners } = this;
    for (let unit = winners.nextRow(0); unit >= 0; unit = winners.nextRow(unit + 1)) {
      if (this.endsAt[unit] !== now) continue;
      for (let input = winners.next(unit, 0); input >= 0; input = winners.next(unit, input + 1)) {
        winners.clear(unit, input);
        pass(unit, input);
      }
      winners.tidy(unit);
    }
  }
}
