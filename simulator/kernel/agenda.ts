/**
 * When each of a fixed set of items is next due; the lowest item comes first among equals. It is a tournament, not a
 * heap, so that a change replays the same number of matches and takes no branch that depends on the times.
 */
export class Agenda {
  private readonly time: Float64Array;
  /** The winner of each match. Match 1 is the final, and `2m` and `2m + 1` lead up to `m`; the second half are items. */
  private readonly winner: Int32Array;

  constructor(items: number) {
    const places = 2 ** Math.ceil(Math.log2(Math.max(1, items)));
    this.time = new Float64Array(places).fill(Infinity);
    this.winner = new Int32Array(2 * places);
    for (let match = 2 * places - 1; match > 0; match--)
      this.winner[match] = match >= places ? match - places : this.winner[2 * match];
  }

  get first(): number {
    return this.winner[1];
  }

  get due(): number {
    return this.time[this.winner[1]];
  }

  schedule(item: number, due: number): void {
    const { time, winner } = this;
    time[item] = due;
    for (let match = (time.length + item) >> 1; match > 0; match >>= 1) {
      const left = match << 1;
      winner[match] = winner[left | +(time[winner[left | 1]] < time[winner[left]])];
    }
  }
}
