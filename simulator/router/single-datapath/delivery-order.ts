import type { Simulation } from '../../kernel/simulation.ts';

const FEWEST_PAIRS = 1024;

/** Finds the packets that leave after a later one between the same two nodes. Its memory follows those in flight. */
export class DeliveryOrder {
  /** `youngest` has, by pair of nodes, when the youngest packet to have left was injected. */
  private readonly state = { youngest: new Map<number, number>(), forgetAt: FEWEST_PAIRS };

  constructor(private readonly simulation: Simulation) {
    simulation.state.add(this.state);
  }

  /** Call it once for each packet, as it leaves for its node. */
  isOvertaken(packet: number): boolean {
    const { packets, model } = this.simulation;
    const { youngest, forgetAt } = this.state;
    const pair = packets.src[packet] * model.topology.nodes.length + packets.dst[packet];
    if (packets.injectedAt[packet] < (youngest.get(pair) ?? 0)) return true;
    youngest.set(pair, packets.injectedAt[packet]);
    if (youngest.size >= forgetAt) this.forget();
    return false;
  }

  /** A packet that is older than all in flight has overtaken none of them. */
  private forget(): void {
    const { state } = this;
    const { id, injectedAt, extent } = this.simulation.packets;
    let oldest = Infinity;
    for (let row = 0; row < extent; row++)
      if (id[row] >= 0 && injectedAt[row] >= 0) oldest = Math.min(oldest, injectedAt[row]);
    for (const [pair, cycle] of state.youngest) if (cycle <= oldest) state.youngest.delete(pair);
    state.forgetAt = Math.max(FEWEST_PAIRS, 2 * state.youngest.size);
  }
}
