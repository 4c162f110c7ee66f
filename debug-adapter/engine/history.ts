// Throughput and occupancy over the whole run, in a bounded number of samples.
import type { Simulation } from '../../simulator/kernel/simulation.ts';

const MOST_SAMPLES = 1000;

interface Sample {
  /** Since cycle 0. */
  readonly ejected: number;
  readonly inNetwork: number;
}

export class History {
  /** The furthest cycle that has been simulated. */
  reached = -1;
  cyclesPerSample = 1;
  /** Each was taken after the last cycle that it covers. */
  private samples: Sample[] = [];
  private readonly ejections: readonly number[];
  private readonly nodes: number;

  constructor({ wiring, model }: Simulation) {
    const { node, sender } = wiring;
    this.ejections = [...node.keys()].filter((channel) => node[channel] >= 0 && sender[channel] >= 0);
    this.nodes = model.topology.nodes.length;
  }

  /** Call it after each simulated cycle. Those that are replayed add nothing. */
  record(simulation: Simulation): void {
    if (simulation.cycle <= this.reached) return;
    this.reached = simulation.cycle;
    const { fabric, flits } = simulation;
    let ejected: number | undefined;
    const nextEnd = (): number => (this.samples.length + 1) * this.cyclesPerSample - 1;
    while (nextEnd() <= this.reached) {
      ejected ??= this.ejections.reduce((sum, channel) => sum + fabric.carried[channel], 0);
      // Cycles are skipped only while the network is empty.
      const inNetwork = nextEnd() < this.reached ? 0 : flits.live;
      if (this.samples.push({ ejected, inNetwork }) < MOST_SAMPLES) continue;
      this.samples = this.samples.filter((_, index) => index % 2 === 1);
      this.cyclesPerSample *= 2;
    }
  }

  /** In flits per node and cycle. */
  throughput(): number[] {
    const { samples, cyclesPerSample, nodes } = this;
    return samples.map(
      ({ ejected }, index) =>
        (ejected - (index > 0 ? samples[index - 1].ejected : 0)) / cyclesPerSample / nodes,
    );
  }

  /** In flits. */
  occupancy(): number[] {
    return this.samples.map(({ inNetwork }) => inNetwork);
  }
}
