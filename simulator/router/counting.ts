import { WorkSet } from '../kernel/bits.ts';
import { Lane } from '../kernel/lanes.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Contest } from './allocation/contest.ts';
import { InputBufferedBank } from './input-buffered.ts';

/** What router kinds share that count their flits, so as to step only the routers that hold any. */
export abstract class CountingBank extends InputBufferedBank {
  /** Counts each unit's flits, wherever in it they are. A kind removes one as it leaves. */
  protected readonly work: WorkSet;
  /** By unit: the lane of its first input. */
  protected readonly firstLane: Int32Array;
  /** Whether every output takes a flit in each cycle, so that one sent with a fixed delay finds its wire free. */
  private readonly plainOutputs: boolean;

  constructor(simulation: Simulation, routers: readonly number[]) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    this.work = state.add(new WorkSet(routers.length));
    this.firstLane = Int32Array.from(routers, (router) => wiring.firstInputLane[router]);
    this.plainOutputs = routers.every((router) => wiring.hasPlainOutputs(router));
  }

  receive(lane: number, flit: number): void {
    const { lanes, buffers } = this.simulation;
    this.work.add(lanes[(lane << Lane.Shift) | Lane.Unit]);
    buffers.push(lane, flit);
  }

  idle(): boolean {
    return this.work.size === 0;
  }

  override occupied(): number[] {
    const routers = [];
    for (let unit = this.work.next(0); unit >= 0; unit = this.work.next(unit + 1))
      routers.push(this.routers[unit]);
    return routers;
  }

  portName(router: number, port: number): string {
    return this.simulation.model.topology.routers[router].ports[port];
  }

  /** The ports that something enters by, or leaves by. */
  connected(router: number, side: 'in' | 'out'): number[] {
    const { wiring } = this.simulation;
    return [...Array(wiring.ports(router)).keys()].filter((port) =>
      side === 'in'
        ? wiring.channel[wiring.inputLane(router, port)] >= 0
        : wiring.vcs[wiring.firstOutput[router] + port] > 0,
    );
  }

  /** The inputs of a router, in the order that `contest` now prefers them at one of its outputs. */
  inputOrder(contest: Contest, router: number, output: number): string {
    const order = contest.ranking(this.simulation.wiring.unit[router], output, this.connected(router, 'in'));
    return order.map((input) => this.portName(router, input)).join(', ');
  }

  /** Takes the front flit of an input buffer, and gives its slot back to the sender. */
  protected takeInput(lane: number): number {
    this.simulation.fabric.release(lane, 0);
    return this.simulation.buffers.pop(lane);
  }

  /** `Fabric.clearIn`, for kinds that offer a wire at most one flit in a cycle, always with the same delay. */
  protected isClear(to: number, delay: number): boolean {
    return this.plainOutputs || this.simulation.fabric.clearIn(to, delay);
  }

  /** For the same kinds: a flit leaves its router for the downstream lane `to`. */
  protected dispatch(unit: number, to: number, flit: number, delay: number): void {
    const { fabric } = this.simulation;
    this.work.remove(unit);
    if (this.plainOutputs) fabric.send(to, flit, delay);
    else fabric.sendQueued(to, flit, delay);
  }
}
