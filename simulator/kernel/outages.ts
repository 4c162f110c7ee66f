// Channels that are down. An outage takes a channel's credits away, so every router kind holds its flits back with
// no code for faults, and nothing is lost. Flits that are already on the wire arrive.
import type { Simulation } from './simulation.ts';

/** At least as many as any lane has. */
const WITHHELD = 2 ** 30;

export class Outages {
  /** By channel: the faults that keep it down now, and how many of them will never be repaired. */
  private readonly faults: Int32Array;
  private readonly permanent: Int32Array;

  constructor(private readonly simulation: Simulation) {
    this.faults = simulation.state.int32(simulation.wiring.channels);
    this.permanent = simulation.state.int32(simulation.wiring.channels);
  }

  isDown(channel: number): boolean {
    return this.faults[channel] > 0;
  }

  isDownForGood(channel: number): boolean {
    return this.permanent[channel] > 0;
  }

  fail(channel: number, forGood: boolean): void {
    if (forGood) this.permanent[channel]++;
    if (this.faults[channel]++ === 0) this.addCredits(channel, -WITHHELD);
  }

  repair(channel: number): void {
    if (--this.faults[channel] === 0) this.addCredits(channel, WITHHELD);
  }

  private addCredits(channel: number, credits: number): void {
    const { fabric, wiring } = this.simulation;
    for (let vc = 0; vc < wiring.vcs[channel]; vc++) {
      fabric.addCredits(wiring.firstLane[channel] + vc, credits);
    }
  }
}
