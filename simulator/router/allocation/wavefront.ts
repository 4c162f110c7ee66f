import type { State } from '../../kernel/state.ts';
import type { Allocator, AllocatorSize, Requests } from './requests.ts';

/**
 * Visits the diagonals of the request matrix from a moving first one, once for each priority, and grants every
 * request whose input and output are still free.
 */
export class WavefrontAllocator implements Allocator {
  private readonly firstDiagonal: Int32Array;
  private readonly inputTaken: Uint8Array;
  private readonly outputTaken: Uint8Array;
  private readonly order: number[] = [];
  private readonly turn: number[] = [];

  /** With `skips`, the next sweep starts after the first diagonal that granted. */
  constructor(
    state: State,
    { units, inputs, outputs }: AllocatorSize,
    private readonly skips: boolean,
  ) {
    this.firstDiagonal = state.int32(units);
    this.inputTaken = new Uint8Array(inputs);
    this.outputTaken = new Uint8Array(outputs);
  }

  allocate(unit: number, requests: Requests): void {
    const { count, input, output, size, granted } = requests;
    const { order, turn, inputTaken, outputTaken } = this;
    const start = this.firstDiagonal[unit];
    for (let i = 0; i < count; i++) {
      turn[i] = (input[i] + output[i] + size - start) % size;
      let at = i;
      for (; at > 0 && this.precedes(requests, i, order[at - 1]); at--) order[at] = order[at - 1];
      order[at] = i;
    }
    let grants = 0;
    for (let at = 0; at < count; at++) {
      const i = order[at];
      if (inputTaken[input[i]] || outputTaken[output[i]]) continue;
      inputTaken[input[i]] = outputTaken[output[i]] = 1;
      granted[grants++] = i;
    }
    for (let at = 0; at < grants; at++) inputTaken[input[granted[at]]] = outputTaken[output[granted[at]]] = 0;
    requests.grants = grants;
    this.firstDiagonal[unit] = (start + 1 + (this.skips ? turn[order[0]] : 0)) % size;
  }

  private precedes({ inputPriority, outputPriority }: Requests, a: number, b: number): boolean {
    const lead = outputPriority[a] - outputPriority[b] || inputPriority[a] - inputPriority[b];
    return lead > 0 || (lead === 0 && this.turn[a] < this.turn[b]);
  }
}
