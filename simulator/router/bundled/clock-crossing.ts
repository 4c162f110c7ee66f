import type { State } from '../../kernel/state.ts';

/** The flip-flops of a synchronizer: a signal is acted on at the second edge after it changed. */
const SYNCHRONIZER = 2;
/** Edges that coincide must not be told apart by rounding. */
const EPSILON = 1e-6;

/** The four phases of a cell's handshake, by what is on its way to the other side, and then rest. */
export const cellPhases = ['request', 'acknowledge', 'request_low', 'acknowledge_low', 'free'] as const;
const PHASES = cellPhases.length - 1;

/**
 * A ring of cells from the base clock into another. Each is handed over by its own four-phase handshake. The
 * receiver takes a full head cell at each of its edges, so a put settles when each phase will end.
 */
export class ClockCrossing {
  /** By cell and phase, in base cycles. */
  private readonly endsAt: Float64Array;
  /** `lastTake` counts the receiver's edges. */
  private readonly pointers: { put: number; lastTake: number };

  /** `ratio` is the receiver's clock over the base clock. */
  constructor(
    state: State,
    readonly cells: number,
    private readonly ratio: number,
  ) {
    this.endsAt = state.float64(cells * PHASES, -Infinity);
    this.pointers = state.add({ put: 0, lastTake: -1 });
  }

  phase(cell: number, cycle: number): (typeof cellPhases)[number] {
    let phase = 0;
    while (phase < PHASES && this.endsAt[cell * PHASES + phase] <= cycle + EPSILON) phase++;
    return cellPhases[phase];
  }

  canPut(cycle: number): boolean {
    return this.phase(this.pointers.put, cycle) === 'free';
  }

  /** Fills the tail cell, and returns the base cycle by which it has been taken. */
  put(cycle: number): number {
    const { pointers, ratio } = this;
    const seenByReceiver = (base: number): number => Math.floor(base * ratio + EPSILON) + SYNCHRONIZER;
    const seenBySender = (edge: number): number => Math.floor(edge / ratio + EPSILON) + SYNCHRONIZER;
    const take = Math.max(seenByReceiver(cycle), pointers.lastTake + 1);
    const acknowledged = seenBySender(take);
    const lowered = seenByReceiver(acknowledged);
    this.endsAt.set(
      [take / ratio, acknowledged, lowered / ratio, seenBySender(lowered)],
      pointers.put * PHASES,
    );
    pointers.lastTake = take;
    pointers.put = (pointers.put + 1) % this.cells;
    return Math.ceil(take / ratio - EPSILON);
  }
}
