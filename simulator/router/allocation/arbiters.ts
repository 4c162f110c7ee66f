import { choice } from '../../parts/settings.ts';
import type { State } from '../../kernel/state.ts';

export const arbiterKinds = {
  round_robin: 'The first candidate at or after a pointer, which moves past each winner.',
  matrix: 'The candidate that was granted least recently.',
  age: 'The oldest packet; round robin among equals.',
};

export const arbiterKind = choice(arbiterKinds);

export type ArbiterKind = NonNullable<typeof arbiterKind.gives>;

/** Many arbiters of one size. Priorities, age among them, are the requests' concern. */
export interface Arbiters {
  /** The lowest turn wins. */
  turn(arbiter: number, candidate: number): number;
  grant(arbiter: number, candidate: number): void;
}

export class RoundRobin implements Arbiters {
  readonly pointer: Int32Array;

  constructor(
    state: State,
    arbiters: number,
    private readonly candidates: number,
  ) {
    this.pointer = state.int32(arbiters);
  }

  turn(arbiter: number, candidate: number): number {
    const distance = (candidate - this.pointer[arbiter]) | 0;
    return (distance + ((distance >> 31) & this.candidates)) | 0;
  }

  grant(arbiter: number, candidate: number): void {
    this.pointer[arbiter] = candidate + 1;
  }
}

/** A priority matrix is a total order, so each candidate's place in that order stands for its row. */
class Matrix implements Arbiters {
  private readonly place: Int32Array;

  constructor(
    state: State,
    arbiters: number,
    private readonly candidates: number,
  ) {
    this.place = state.int32(arbiters * candidates);
    this.place.forEach((_, index) => (this.place[index] = index % candidates));
  }

  turn(arbiter: number, candidate: number): number {
    return this.place[arbiter * this.candidates + candidate];
  }

  grant(arbiter: number, candidate: number): void {
    const first = arbiter * this.candidates;
    const vacated = this.place[first + candidate];
    // Those behind it move up, without a branch, which would be mispredicted.
    for (let i = first; i < first + this.candidates; i++) this.place[i] += (vacated - this.place[i]) >> 31;
    this.place[first + candidate] = this.candidates - 1;
  }
}

export function createArbiters(
  state: State,
  kind: ArbiterKind,
  arbiters: number,
  candidates: number,
): Arbiters {
  return new (kind === 'matrix' ? Matrix : RoundRobin)(state, arbiters, candidates);
}

/** An arbiter at each input and each output of a bank's routers. */
export class PortArbiters {
  readonly atInputs: Arbiters;
  readonly atOutputs: Arbiters;

  constructor(
    state: State,
    kind: ArbiterKind,
    units: number,
    readonly inputs: number,
    readonly outputs: number,
  ) {
    this.atInputs = createArbiters(state, kind, units * inputs, outputs);
    this.atOutputs = createArbiters(state, kind, units * outputs, inputs);
  }

  /** The first `inputs` inputs of a unit, in the order that one of its outputs now prefers them. */
  ranking(unit: number, output: number, inputs: number): number[] {
    const turn = (input: number): number => this.atOutputs.turn(unit * this.outputs + output, input);
    return [...Array(inputs).keys()].sort((a, b) => turn(a) - turn(b));
  }

  match(unit: number, input: number, output: number): void {
    this.atInputs.grant(unit * this.inputs + input, output);
    this.atOutputs.grant(unit * this.outputs + output, input);
  }
}
