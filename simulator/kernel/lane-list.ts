import { lowestBit } from './bits.ts';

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

/** Sorts a long list that holds no lane twice, by way of a bit for each lane. */
export class LaneSorter {
  private readonly bits: Int32Array;

  constructor(lanes: number) {
    this.bits = new Int32Array((lanes + 31) >> 5);
  }

  readonly sort = ({ lanes, count }: LaneList): void => {
    const { bits } = this;
    for (let i = 0; i < count; i++) bits[lanes[i] >> 5] |= 1 << lanes[i];
    for (let word = 0, sorted = 0; sorted < count; word++) {
      for (let left = bits[word]; left !== 0; left &= left - 1)
        lanes[sorted++] = (word << 5) + lowestBit(left);
      bits[word] = 0;
    }
  };
}
