import { Pool } from '../../kernel/pool.ts';
import type { State } from '../../kernel/state.ts';

class Rows extends Pool {
  packet = new Int32Array(0);
  output = new Int32Array(0);
  next = new Int32Array(0);
}

/** Where packets interleave, each input keeps a list of those that are passing, with their outputs. */
export class PassingPackets {
  private readonly rows: Rows;
  /** By input. */
  private readonly first: Int32Array;

  constructor(state: State, inputs: number) {
    this.rows = state.add(new Rows());
    this.first = state.int32(inputs, -1);
  }

  add(input: number, packet: number, output: number): void {
    const { rows } = this;
    const row = rows.take();
    rows.packet[row] = packet;
    rows.output[row] = output;
    rows.next[row] = this.first[input];
    this.first[input] = row;
  }

  /** -1 where the packet is not passing. With `remove`, it no longer is. */
  outputOf(input: number, packet: number, remove: boolean): number {
    const { rows } = this;
    for (let row = this.first[input], previous = -1; row >= 0; previous = row, row = rows.next[row]) {
      if (rows.packet[row] !== packet) continue;
      if (remove) {
        if (previous < 0) this.first[input] = rows.next[row];
        else rows.next[previous] = rows.next[row];
        rows.release(row);
      }
      return rows.output[row];
    }
    return -1;
  }
}
