// Whether the means of a run have stopped moving, by BookSim's rule: from one sample to the next, each traffic
// block's mean latency and throughput change by no more than a given share.
import { CoreEvents } from './events.ts';
import type { Simulation } from './simulation.ts';

export class Convergence {
  // By traffic block, since the last restart.
  private readonly latencySum: Float64Array;
  private readonly packets: Float64Array;
  private readonly flits: Float64Array;
  // By traffic block, at the end of the last sample.
  private readonly latency: Float64Array;
  private readonly throughput: Float64Array;
  private readonly since = { cycle: 0 };

  constructor(simulation: Simulation) {
    const { state, model, statistics } = simulation;
    const column = (): Float64Array => state.float64(model.traffic.length);
    [this.latencySum, this.packets, this.flits] = [column(), column(), column()];
    [this.latency, this.throughput] = [column(), column()];
    state.add(this.since);
    simulation.emitter(CoreEvents.packetDeliver).listen(({ packet }) => {
      if (!packet) return;
      this.flits[packet.traffic] += packet.size;
      if (statistics.window.open && !statistics.measures(packet)) return;
      this.packets[packet.traffic]++;
      this.latencySum[packet.traffic] += packet.deliveredAt - packet.createdAt;
    });
  }

  /** The means start afresh after so many cycles. */
  restart(cycles: number): void {
    for (const column of [this.latencySum, this.packets, this.flits]) column.fill(0);
    this.since.cycle = cycles;
  }

  /** Ends a sample, and returns whether all changes were within the tolerances. */
  sample(cycles: number, latencyTolerance = Infinity, throughputTolerance = Infinity): boolean {
    let settled = true;
    this.flits.forEach((flits, block) => {
      const latency = this.latencySum[block] / this.packets[block];
      const throughput = flits / (cycles - this.since.cycle);
      // A block that delivered nothing gives NaN, which is never too large.
      if (Math.abs(latency - this.latency[block]) / latency > latencyTolerance) settled = false;
      if (Math.abs(throughput - this.throughput[block]) / throughput > throughputTolerance) settled = false;
      this.latency[block] = latency;
      this.throughput[block] = throughput;
    });
    return settled;
  }
}
