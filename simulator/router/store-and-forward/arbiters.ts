import type { InputBufferedBank } from '../input-buffered.ts';
import { inputsInOrder } from '../ways.ts';
import type { StoreSettings } from './settings.ts';

/** Each output has a circular list of inputs, and grants the first that asks from its pointer on. */
export class ListArbiters {
  /** By unit. */
  private readonly lists: readonly number[][];
  /** At `unit * maxPorts + output`. */
  private readonly pointers: Int32Array;
  private readonly rotates: boolean;

  constructor(
    private readonly bank: InputBufferedBank,
    { arbiter, order }: StoreSettings,
  ) {
    const { simulation, routers, maxPorts } = bank;
    this.lists = routers.map((router) => inputsInOrder(simulation, router, order));
    this.pointers = simulation.state.int32(routers.length * maxPorts);
    this.rotates = arbiter === 'rotating';
  }

  /** `wanted` has the output that each input asks for, and some input asks for this one. */
  grant(unit: number, output: number, wanted: Int32Array): number {
    const list = this.lists[unit];
    const at = unit * this.bank.maxPorts + output;
    let winner = this.pointers[at];
    while (wanted[list[winner]] !== output) winner = (winner + 1) % list.length;
    let next = ((this.rotates ? this.pointers[at] : winner) + 1) % list.length;
    for (let i = 0; i < list.length && this.turnsBack(unit, list[next], output); i++)
      next = (next + 1) % list.length;
    this.pointers[at] = next;
    return list[winner];
  }

  /** An output's list, from its pointer on. */
  ranking(unit: number, output: number): number[] {
    const list = this.lists[unit];
    const pointer = this.pointers[unit * this.bank.maxPorts + output];
    return [...list.slice(pointer), ...list.slice(0, pointer)].filter(
      (input) => !this.turnsBack(unit, input, output),
    );
  }

  /** Packets hardly ever go back to the router that they came from, so the pointer spends no turn on that. */
  private turnsBack(unit: number, input: number, output: number): boolean {
    const { wiring } = this.bank.simulation;
    return input === output && wiring.link[wiring.firstOutput[this.bank.routers[unit]] + output] >= 0;
  }
}
