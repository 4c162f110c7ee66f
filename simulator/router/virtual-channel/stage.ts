import { BitRows } from '../../kernel/bits.ts';
import type { State } from '../../kernel/state.ts';

/** A stage of several cycles. It decides when a batch starts, and its winners move on when the batch ends. */
export class SlowStage {
  /** By unit: the input VCs that won in the present batch. */
  readonly winners: BitRows;
  /** By unit: the batch's last cycle, or -1. */
  private readonly endsAt: Float64Array;

  private constructor(
    state: State,
    units: number,
    inputs: number,
    private readonly cycles: number,
  ) {
    this.winners = state.add(new BitRows(units, inputs));
    this.endsAt = state.float64(units, -1);
  }

  /** Nothing for a stage of one cycle or less, which then costs nothing. */
  static of(state: State, units: number, inputs: number, cycles: number): SlowStage | undefined {
    return cycles > 1 ? new SlowStage(state, units, inputs, cycles) : undefined;
  }

  /** Starts a batch if none is under way, and returns whether it did. */
  start(unit: number, now: number): boolean {
    if (this.endsAt[unit] >= now) return false;
    this.endsAt[unit] = now + this.cycles - 1;
    return true;
  }

  /** Ends the batch if this is its last cycle, and returns whether it did. */
  end(unit: number, now: number): boolean {
    if (this.endsAt[unit] !== now) return false;
    this.endsAt[unit] = -1;
    return true;
  }
}
