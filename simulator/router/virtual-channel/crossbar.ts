// What follows a switch grant: the flit leaves its buffer, returns a credit, and crosses to its link. Nothing
// can block it on the way, so its time of departure is known at once.
import type { BitRows } from '../../kernel/bits.ts';
import { Lane } from '../../kernel/lanes.ts';
import { TAIL } from '../../kernel/packets.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { VirtualChannelBank } from './bank.ts';
import { queuesAtOutputs } from './settings.ts';

/** Switch allocation, then one cycle in the crossbar. */
const USUAL_DELAY = 2;

export class Crossbar {
  /** The input VCs that keep the switch from their last flit. */
  readonly holding: BitRows | undefined;
  /** How many more steps of the pipeline follow in this cycle. */
  stepsLeft = 0;

  private readonly simulation: Simulation;
  /** Whether flits need `sendQueued`. */
  private readonly queues: boolean;
  /** By unit: the first cycle of its latest batch. */
  private readonly batchAt: Float64Array;
  /** By channel: when its latest credit message leaves, and the step that made it. One leaves in a cycle. */
  private readonly creditAt: Float64Array;
  private readonly creditStep: Float64Array;

  constructor(private readonly bank: VirtualChannelBank) {
    const { simulation, settings, routers } = bank;
    const { state, wiring } = simulation;
    const { crossbar_delay, internal_speedup, hold_switch } = settings;
    this.simulation = simulation;
    this.holding = hold_switch ? bank.createMask() : undefined;
    this.queues = queuesAtOutputs(settings) || !routers.every((router) => wiring.hasPlainOutputs(router));
    this.batchAt = state.float64(crossbar_delay > 1 ? routers.length : 0, -Infinity);
    this.creditAt = state.float64(internal_speedup > 1 ? wiring.channels : 0, -1);
    this.creditStep = state.float64(this.creditAt.length, -1);
  }

  /** The crossbar port of an input VC. */
  inputOf(lane: number): number {
    const { input_speedup: speedup, vcs } = this.bank.settings;
    const { lanes } = this.simulation;
    const at = lane << Lane.Shift;
    return speedup === 1
      ? lanes[at | Lane.Port]
      : lanes[at | Lane.Port] * speedup + ((lanes[at | Lane.Input] % vcs) % speedup);
  }

  /** The crossbar port by which its front packet leaves. */
  outputOf(lane: number): number {
    const speedup = this.bank.settings.output_speedup;
    const { lanes } = this.simulation;
    const at = lane << Lane.Shift;
    return speedup === 1
      ? lanes[at | Lane.Output]
      : lanes[at | Lane.Output] * speedup + (lanes[at | Lane.Port] % speedup);
  }

  traverse(unit: number, lane: number, input: number): void {
    const { bank } = this;
    const { buffers, fabric, lanes } = this.simulation;
    const at = lane << Lane.Shift;
    const to = lanes[at | Lane.Held];
    const flit = buffers.pop(lane);
    const left = lanes[at | Lane.Occupancy];
    if (this.queues) {
      fabric.release(lane, this.creditDelay(lane));
      fabric.sendQueued(to, flit, this.flitDelay(unit));
    } else {
      fabric.release(lane, 0);
      fabric.send(to, flit, USUAL_DELAY);
    }
    if ((flit & TAIL) !== 0) {
      this.simulation.routes.release(lane);
      bank.needSwitch.clear(unit, input);
      if (left > 0) bank.needRoute.set(unit, input);
    } else if (left === 0) bank.needSwitch.clear(unit, input);
    else this.holding?.set(unit, input);
    if (bank.grant.on) bank.announceGrant(lane, flit, to);
  }

  private flitDelay(unit: number): number {
    const { cycle } = this.simulation;
    const cycles = this.bank.settings.crossbar_delay;
    const entry = this.stepsLeft > 0 ? cycle : cycle + 1;
    if (cycles === 1) return entry + 1 - cycle;
    if (entry > this.batchAt[unit]) this.batchAt[unit] = Math.max(entry, this.batchAt[unit] + cycles);
    return this.batchAt[unit] + cycles - cycle;
  }

  private creditDelay(lane: number): number {
    if (this.creditAt.length === 0) return 0;
    const { cycle, wiring } = this.simulation;
    const channel = wiring.channel[lane];
    const step = cycle * Math.ceil(this.bank.settings.internal_speedup) + this.stepsLeft;
    if (step !== this.creditStep[channel])
      this.creditAt[channel] = Math.max(cycle, this.creditAt[channel] + 1);
    this.creditStep[channel] = step;
    return this.creditAt[channel] - cycle;
  }
}
