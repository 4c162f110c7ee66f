import { rowOf } from '../kernel/packets.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { grown } from '../kernel/state.ts';

/** When each flit reached the router that it is in, for routers that serve in order of arrival. */
export class Arrivals {
  /** By the flit's row. */
  private readonly store: { cycles: Float64Array };

  constructor(private readonly simulation: Simulation) {
    this.store = simulation.state.add({ cycles: new Float64Array(0) });
  }

  note(flit: number): void {
    const { store } = this;
    if (rowOf(flit) >= store.cycles.length) store.cycles = grown(store.cycles, 2 * rowOf(flit) + 2);
    store.cycles[rowOf(flit)] = this.simulation.cycle;
  }

  of(flit: number): number {
    return this.store.cycles[rowOf(flit)];
  }
}
