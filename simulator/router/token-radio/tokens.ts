import type { State } from '../../kernel/state.ts';

/** Cycles that a token takes from one station to the next. */
const PASS = 1;

/** A token for each channel, each going round its ring of stations. Nothing moves them while no flit waits. */
export class Tokens {
  /** The input lane whose packet the holder is sending, or -1. */
  readonly sending: Int32Array;
  private readonly station: Int32Array;
  private readonly arrivedAt: Float64Array;
  /** When the holder can next send or pass. */
  private readonly freeAt: Float64Array;

  /** `stations` has the size of each token's ring. A holder keeps one for at least `least` cycles. */
  constructor(
    state: State,
    private readonly stations: readonly number[],
    private readonly least: number,
  ) {
    this.sending = state.int32(stations.length, -1);
    this.station = state.int32(stations.length);
    this.arrivedAt = state.float64(stations.length);
    this.freeAt = state.float64(stations.length);
    stations.forEach((count, token) => (this.station[token] = token % count));
  }

  holder(token: number, cycle: number): number {
    const passes = this.passesBefore(token, cycle);
    return passes === 0 ? this.station[token] : (this.station[token] + passes) % this.stations[token];
  }

  /** Makes up the passes of the cycles in which nobody had anything to send. Returns whether the channel is free. */
  resume(token: number, cycle: number): boolean {
    const passes = this.passesBefore(token, cycle);
    if (passes > 0)
      this.move(token, passes, this.passesAt(token) + PASS + (passes - 1) * (this.least + PASS));
    return this.freeAt[token] <= cycle;
  }

  heldFor(token: number, cycle: number): number {
    return cycle - this.arrivedAt[token];
  }

  /** Whether the holder has sent nothing yet. */
  unused(token: number): boolean {
    return this.freeAt[token] === this.arrivedAt[token];
  }

  occupy(token: number, until: number): void {
    this.freeAt[token] = until;
  }

  /** Returns whether the holder may give it up yet. */
  pass(token: number, cycle: number): boolean {
    if (cycle < this.passesAt(token)) return false;
    this.move(token, 1, cycle + PASS);
    return true;
  }

  private passesAt(token: number): number {
    return Math.max(this.freeAt[token], this.arrivedAt[token] + this.least);
  }

  private passesBefore(token: number, cycle: number): number {
    const late = cycle - this.passesAt(token);
    return late <= 0 ? 0 : Math.ceil(late / (this.least + PASS));
  }

  private move(token: number, passes: number, arrivesAt: number): void {
    const station = this.station[token] + passes;
    const stations = this.stations[token];
    this.station[token] = station < stations ? station : station === stations ? 0 : station % stations;
    this.arrivedAt[token] = this.freeAt[token] = arrivesAt;
    this.sending[token] = -1;
  }
}
