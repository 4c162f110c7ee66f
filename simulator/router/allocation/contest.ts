import type { State } from '../../kernel/state.ts';
import { type ArbiterKind, type Arbiters, createArbiters } from './arbiters.ts';

/** An arbiter at each port of each unit. One unit's are settled at a time: `open`, `enter` each candidate, `award`. */
export class Contest {
  /** By port: the best candidate so far, or -1. */
  readonly leader: Int32Array;
  /** The first `count` are the ports that have a leader. */
  readonly entered: Int32Array;
  count = 0;
  private readonly priority: Float64Array;
  private readonly arbiters: Arbiters;
  private firstArbiter = 0;

  constructor(
    state: State,
    kind: ArbiterKind,
    units: number,
    private readonly ports: number,
    candidates: number,
  ) {
    this.arbiters = createArbiters(state, kind, units * ports, candidates);
    this.leader = new Int32Array(ports).fill(-1);
    this.entered = new Int32Array(ports);
    this.priority = new Float64Array(ports);
  }

  open(unit: number): void {
    while (this.count > 0) this.leader[this.entered[--this.count]] = -1;
    this.firstArbiter = unit * this.ports;
  }

  enter(port: number, candidate: number, priority: number): void {
    const { arbiters } = this;
    const rival = this.leader[port];
    if (rival < 0) this.entered[this.count++] = port;
    else {
      const lead = priority - this.priority[port];
      const arbiter = this.firstArbiter + port;
      if (lead < 0 || (lead === 0 && arbiters.turn(arbiter, candidate) > arbiters.turn(arbiter, rival)))
        return;
    }
    this.leader[port] = candidate;
    this.priority[port] = priority;
  }

  /** Returns the port's leader, who goes to the back of its order. */
  award(port: number): number {
    this.arbiters.grant(this.firstArbiter + port, this.leader[port]);
    return this.leader[port];
  }

  /** The candidates, in the order that a port now prefers them. */
  ranking(unit: number, port: number, candidates: readonly number[]): number[] {
    const turn = (candidate: number): number => this.arbiters.turn(unit * this.ports + port, candidate);
    return [...candidates].sort((a, b) => turn(a) - turn(b));
  }
}
