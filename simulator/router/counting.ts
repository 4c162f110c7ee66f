import { WorkSet } from '../kernel/bits.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { InputBufferedBank } from './input-buffered.ts';

/** What router kinds share that count their flits, so as to step only the routers that hold any. */
export abstract class CountingBank extends InputBufferedBank {
  /** Counts each unit's flits, wherever in it they are. A kind removes one as it leaves. */
  protected readonly work: WorkSet;

  constructor(simulation: Simulation, routers: readonly number[]) {
    super(simulation, routers);
    this.work = simulation.state.add(new WorkSet(routers.length));
  }

  receive(lane: number, flit: number): void {
    const { wiring, buffers } = this.simulation;
    this.work.add(wiring.unit[wiring.router[lane]]);
    buffers.push(lane, flit);
  }

  idle(): boolean {
    return this.work.size === 0;
  }
}
