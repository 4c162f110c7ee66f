// The way from an input buffer to the link. Nothing can block a flit here, so its time of departure is known
// when it wins the switch.
import type { Fabric } from '../../kernel/fabric.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Settings } from './settings.ts';

export class Crossbar {
  private readonly fabric: Fabric;
  /** Whether flits can reach an output faster than its link takes them. */
  private readonly queues: boolean;
  /** By unit: the first cycle of its latest batch. */
  private readonly batchAt: Float64Array;
  /** By channel: when its latest credit message leaves, and the step that made it. One leaves in a cycle. */
  private readonly creditAt: Float64Array;
  private readonly creditStep: Float64Array;
  private stepsLeft = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly settings: Settings,
    routers: readonly number[],
  ) {
    const { state, wiring } = simulation;
    const { crossbar_delay, output_speedup, internal_speedup, speculative, switch_delay } = settings;
    const slowLink = (router: number): boolean =>
      wiring.interval
        .subarray(wiring.firstOutput[router], wiring.firstOutput[router + 1])
        .some((it) => it > 1);
    this.fabric = simulation.fabric;
    // After a slow speculative allocation, a head may hold a VC at another output than the one that it won.
    this.queues =
      crossbar_delay * output_speedup * internal_speedup > 1 ||
      (switch_delay > 1 && (speculative || settings.hold_switch)) ||
      routers.some(slowLink);
    this.batchAt = state.float64(crossbar_delay > 1 ? routers.length : 0, -Infinity);
    this.creditAt = state.float64(internal_speedup > 1 ? wiring.channels : 0, -1);
    this.creditStep = state.float64(this.creditAt.length, -1);
  }

  /** `stepsLeft` more steps of the pipeline follow in this cycle. */
  beginStep(stepsLeft: number): void {
    this.stepsLeft = stepsLeft;
  }

  /** Takes `flit` from the input `lane` to the downstream lane `to`. */
  carry(unit: number, lane: number, flit: number, to: number): void {
    if (this.queues) {
      this.fabric.release(lane, this.creditDelay(lane));
      this.fabric.sendQueued(to, flit, this.flitDelay(unit));
    } else {
      this.fabric.release(lane, 0);
      this.fabric.send(to, flit, 2);
    }
  }

  private flitDelay(unit: number): number {
    const { cycle } = this.simulation;
    const cycles = this.settings.crossbar_delay;
    const entry = this.stepsLeft > 0 ? cycle : cycle + 1;
    if (cycles === 1) return entry + 1 - cycle;
    if (entry > this.batchAt[unit]) this.batchAt[unit] = Math.max(entry, this.batchAt[unit] + cycles);
    return this.batchAt[unit] + cycles - cycle;
  }

  private creditDelay(lane: number): number {
    if (this.creditAt.length === 0) return 0;
    const { cycle, wiring } = this.simulation;
    const channel = wiring.channel[lane];
    const step = cycle * Math.ceil(this.settings.internal_speedup) + this.stepsLeft;
    if (step !== this.creditStep[channel])
      this.creditAt[channel] = Math.max(cycle, this.creditAt[channel] + 1);
    this.creditStep[channel] = step;
    return this.creditAt[channel] - cycle;
  }
}
