import { grown } from '../../kernel/state.ts';
import type { PortArbiters } from './arbiters.ts';

/**
 * One router's requests in one cycle, and after allocation its grants. A list costs in proportion to the
 * requests, usually one or two, whatever the number of ports and VCs.
 */
export class Requests {
  count = 0;
  input = new Int32Array(16);
  output = new Int32Array(16);
  /** The higher wins, at the input's arbiter and at the output's. */
  inputPriority = new Float64Array(16);
  outputPriority = new Float64Array(16);
  /** The requester's own note. */
  label = new Int32Array(16);
  /** The larger of this router's counts of inputs and outputs. */
  size = 0;
  grants = 0;
  /** Indexes of requests. */
  granted = new Int32Array(16);

  add(input: number, output: number, label: number, inputPriority: number, outputPriority: number): void {
    const index = this.count++;
    if (index === this.input.length) this.grow(2 * index);
    this.input[index] = input;
    this.output[index] = output;
    this.label[index] = label;
    this.inputPriority[index] = inputPriority;
    this.outputPriority[index] = outputPriority;
  }

  /** Removes the requests from `first` on whose output is not `open`. */
  restrict(first: number, open: (output: number) => boolean): void {
    const end = this.count;
    this.count = first;
    for (let i = first; i < end; i++) {
      if (!open(this.output[i])) continue;
      this.add(this.input[i], this.output[i], this.label[i], this.inputPriority[i], this.outputPriority[i]);
    }
  }

  private grow(length: number): void {
    this.input = grown(this.input, length);
    this.output = grown(this.output, length);
    this.label = grown(this.label, length);
    this.granted = grown(this.granted, length);
    this.inputPriority = grown(this.inputPriority, length);
    this.outputPriority = grown(this.outputPriority, length);
  }
}

/** Matches inputs to outputs, for each of a bank's routers. */
export interface Allocator {
  /** Sets `grants` and `granted`. No two requests have the same input and output. */
  allocate(unit: number, requests: Requests): void;
  /** Present where requests that share no port with another can be settled one by one. */
  readonly arbiters?: PortArbiters;
}

export interface AllocatorSize {
  readonly units: number;
  /** The most that any router has. */
  readonly inputs: number;
  readonly outputs: number;
}
