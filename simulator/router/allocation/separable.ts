import type { State } from '../../kernel/state.ts';
import { type ArbiterKind, type Arbiters, PortArbiters } from './arbiters.ts';
import type { Allocator, AllocatorSize, Requests } from './requests.ts';

/** The arbiters of the inputs, or of the outputs. */
class Side {
  /** By port: the request that it has picked, or -1. */
  readonly pick: Int32Array;
  readonly matched: Uint8Array;

  constructor(
    private readonly arbiters: Arbiters,
    private readonly ports: number,
  ) {
    this.pick = new Int32Array(ports).fill(-1);
    this.matched = new Uint8Array(ports);
  }

  /** Port `own[request]` weighs the request against its pick so far. */
  offer(
    unit: number,
    request: number,
    own: Int32Array,
    other: Int32Array,
    priority: Float64Array | null,
  ): void {
    const port = own[request];
    const rival = this.pick[port];
    if (rival >= 0) {
      const lead = priority === null ? 0 : priority[request] - priority[rival];
      if (lead < 0) return;
      const arbiter = unit * this.ports + port;
      const { arbiters } = this;
      if (lead === 0 && arbiters.turn(arbiter, other[request]) > arbiters.turn(arbiter, other[rival])) return;
    }
    this.pick[port] = request;
  }
}

export interface SeparableOptions {
  readonly inputFirst: boolean;
  /** iSLIP has none. */
  readonly priorities: boolean;
  readonly iterations: number;
  readonly arbiter: ArbiterKind;
}

/** One side picks among its requests, then the other among those picks. Arbiters move only on a match. */
export class SeparableAllocator implements Allocator {
  readonly arbiters: PortArbiters;
  private readonly first: Side;
  private readonly second: Side;

  constructor(
    state: State,
    { units, inputs, outputs }: AllocatorSize,
    private readonly options: SeparableOptions,
  ) {
    this.arbiters = new PortArbiters(state, options.arbiter, units, inputs, outputs);
    const input = new Side(this.arbiters.atInputs, inputs);
    const output = new Side(this.arbiters.atOutputs, outputs);
    [this.first, this.second] = options.inputFirst ? [input, output] : [output, input];
  }

  allocate(unit: number, requests: Requests): void {
    const { inputFirst, iterations } = this.options;
    const a = inputFirst ? requests.input : requests.output;
    const b = inputFirst ? requests.output : requests.input;
    requests.grants = 0;
    this.match(unit, requests, a, b);
    const { granted, input, output } = requests;
    // Only the first iteration moves the arbiters, which keeps any request from starving.
    for (let i = 0; i < requests.grants; i++)
      this.arbiters.match(unit, input[granted[i]], output[granted[i]]);
    if (iterations > 1) this.iterate(unit, requests, a, b);
  }

  private match(unit: number, requests: Requests, a: Int32Array, b: Int32Array): void {
    const { first, second } = this;
    const { inputFirst, priorities } = this.options;
    const { count, inputPriority, outputPriority, granted } = requests;
    const firstPriority = priorities ? (inputFirst ? inputPriority : outputPriority) : null;
    const secondPriority = priorities ? (inputFirst ? outputPriority : inputPriority) : null;
    const later = requests.grants > 0;
    for (let i = 0; i < count; i++) {
      if (later && (first.matched[a[i]] || second.matched[b[i]])) continue;
      first.offer(unit, i, a, b, firstPriority);
    }
    for (let i = 0; i < count; i++) {
      if (first.pick[a[i]] !== i) continue;
      first.pick[a[i]] = -1;
      second.offer(unit, i, b, a, secondPriority);
    }
    for (let i = 0; i < count; i++) {
      if (second.pick[b[i]] !== i) continue;
      second.pick[b[i]] = -1;
      granted[requests.grants++] = i;
    }
  }

  private iterate(unit: number, requests: Requests, a: Int32Array, b: Int32Array): void {
    const { first, second } = this;
    const { granted } = requests;
    let marked = 0;
    for (let iteration = 1; iteration < this.options.iterations && marked < requests.grants; iteration++) {
      for (; marked < requests.grants; marked++) {
        first.matched[a[granted[marked]]] = second.matched[b[granted[marked]]] = 1;
      }
      this.match(unit, requests, a, b);
    }
    for (let i = 0; i < marked; i++) first.matched[a[granted[i]]] = second.matched[b[granted[i]]] = 0;
  }
}
