// What follows a switch grant: the flit leaves its buffer, returns a credit, and crosses to its link. Nothing
// can block it on the way, so its time of departure is known at once.
import { LaneList } from '../../kernel/lane-list.ts';
import { Lane } from '../../kernel/lanes.ts';
import { TAIL } from '../../kernel/packets.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { VirtualChannelBank } from './bank.ts';
import { queuesAtOutputs } from './settings.ts';

/** Switch allocation, then one cycle in the crossbar. */
const USUAL_DELAY = 2;

export class Crossbar {
  /** The input VCs that have won the switch, until `traverse`. */
  readonly winners: LaneList;
  /** How many more steps of the pipeline follow in this cycle. */
  stepsLeft = 0;

  private readonly simulation: Simulation;
  /** For each winner: its flit, and the lane that this goes to. */
  private readonly flits: Int32Array;
  private readonly to: Int32Array;
  /** The winners whose flit is a tail. */
  private readonly finished: LaneList;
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
    const { crossbar_delay, internal_speedup } = settings;
    this.simulation = simulation;
    this.winners = new LaneList(bank.inputVcs);
    this.flits = new Int32Array(bank.inputVcs);
    this.to = new Int32Array(bank.inputVcs);
    this.finished = new LaneList(bank.inputVcs);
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

  /** Moves a flit of each winner, and hands those that have another back to the bank. */
  traverse(): void {
    const { bank, winners, flits, to } = this;
    const { fabric } = this.simulation;
    const count = winners.take();
    this.pop(count);
    if (this.queues) this.sendQueued(count);
    else {
      fabric.releaseAll(winners.lanes, count);
      fabric.sendAll(to, flits, count, USUAL_DELAY);
    }
    if (!bank.grant.on) return;
    for (let i = 0; i < count; i++) bank.announceGrant(winners.lanes[i], flits[i], to[i]);
  }

  private readonly pop = (count: number): void => {
    const { bank, winners, finished } = this;
    const { buffers, routes } = this.simulation;
    for (let i = 0; i < count; i++) {
      const lane = winners.lanes[i];
      const flit = buffers.pop(lane);
      const tail = (flit & TAIL) >> 1;
      this.flits[i] = flit;
      this.to[i] = buffers.held(lane);
      finished.addIf(lane, tail);
      bank.needSwitch.addIf(lane, ((0 - buffers.occupancy(lane)) >>> 31) & ~tail);
    }
    for (let i = 0, tails = finished.take(); i < tails; i++) {
      const lane = finished.lanes[i];
      routes.release(lane);
      bank.needRoute.addIf(lane, (0 - buffers.occupancy(lane)) >>> 31);
    }
  };

  private sendQueued(count: number): void {
    const { fabric, lanes } = this.simulation;
    for (let i = 0; i < count; i++) {
      const lane = this.winners.lanes[i];
      fabric.release(lane, this.creditDelay(lane));
      fabric.sendQueued(this.to[i], this.flits[i], this.flitDelay(lanes[(lane << Lane.Shift) | Lane.Unit]));
    }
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
