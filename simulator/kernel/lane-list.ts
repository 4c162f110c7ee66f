/** Lanes in no particular order. Register it with the `State` if it keeps any from cycle to cycle. */
export class LaneList {
  readonly lanes: Int32Array;
  count = 0;

  constructor(capacity: number) {
    // `addIf` writes even when it does not add.
    this.lanes = new Int32Array(capacity + 1);
  }

  add(lane: number): void {
    this.lanes[this.count++] = lane;
  }

  /** `wanted` is 0 or 1. It takes no branch, since the processor could not predict one. */
  addIf(lane: number, wanted: number): void {
    const { count } = this;
    this.lanes[count] = lane;
    this.count = (count + wanted) | 0;
  }

  /** Empties the list, and returns how many it held. They stay readable, in order, while some are added again. */
  take(): number {
    const { count } = this;
    this.count = 0;
    return count;
  }

  toArray(): number[] {
    return Array.from(this.lanes.subarray(0, this.count));
  }
}
