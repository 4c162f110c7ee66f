import type { State } from '../../kernel/state.ts';

/** Cycles that a token takes from one station to the next. */
const PASS = 1;

/** A token for each channel, each going round its ring of stations. Nothing moves them while no flit waits. */
export class Tokens {
  /** The input lane whose packet the holder is sending, or -1. */
  readonly sending: Int32Array;
  /** The holder, once `resume` has made up the passes. */
  readonly station: Int32Array;
  private readonly stations: Int32Array;
  private readonly arrivedAt: Float64Array;
  /** When the holder can next send or pass. */
  private readonly freeAt: Float64Array;

  /** `stations` has the size of each token's ring. A holder keeps one for at least `least` cycles. */
  constructor(
    state: State,
    stations: readonly number[],
    private readonly least: number,
  ) {
    this.stations = Int32Array.from(stations);
    this.sending = state.int32(stations.length, -1);
    this.station = state.int32(stations.length);
    this.arrivedAt = state.float64(stations.length);
    this.freeAt = state.float64(stations.length);
    stations.forEach((count, token) => (this.station[token] = token % count));
  }

  holder(token: number, cycle: number): number {
    return this.after(token, this.passesBefore(token, cycle));
  }

  /** Makes up the passes of the cycles in which nobody had anything to send. Returns whether the channel is free. */
  resume(token: number, cycle: number): boolean {
    const passes = this.passesBefore(token, cycle);
    if (passes > 0) {
      const arrivesAt = this.passesAt(token) + PASS + (passes - 1) * (this.least + PASS);
      this.move(token, this.after(token, passes), arrivesAt);
    }
    return this.freeAt[token] <= cycle;
  }

  /** Whether the holder is in the middle of a packet from `lane`, and has not let the token go meanwhile. */
  carries(token: number, lane: number, cycle: number): boolean {
    return this.sending[token] === lane && cycle <= this.passesAt(token);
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
    const next = this.station[token] + 1;
    this.move(token, next === this.stations[token] ? 0 : next, cycle + PASS);
    return true;
  }

  private passesAt(token: number): number {
    const earliest = this.arrivedAt[token] + this.least;
    return this.freeAt[token] > earliest ? this.freeAt[token] : earliest;
  }

  private passesBefore(token: number, cycle: number): number {
    const late = cycle - this.passesAt(token);
    return late <= 0 ? 0 : Math.ceil(late / (this.least + PASS));
  }

  /** The station that is so many passes on. */
  private after(token: number, passes: number): number {
    const place = this.station[token] + passes;
    // Far quicker than `%` on a double.
    return place - this.stations[token] * Math.floor(place / this.stations[token]);
  }

  private move(token: number, station: number, arrivesAt: number): void {
    this.station[token] = station;
    this.arrivedAt[token] = this.freeAt[token] = arrivesAt;
    this.sending[token] = -1;
  }
}
