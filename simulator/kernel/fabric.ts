// Flits and credits on their way along channels, and what each sender knows of its receiver.
import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import { HEAD } from './packets.ts';
import type { Simulation } from './simulation.ts';
import { Wheel } from './wheel.ts';
import type { Wiring } from './wiring.ts';

/** Values of `holder` other than an input lane. */
export const FREE = -1;
export const SOURCE = -2;

export interface FlitInTransit {
  readonly flit: number;
  readonly lane: number;
  /** Until this cycle it is still inside its sender. */
  readonly departsAt: number;
  readonly arrivesAt: number;
}

export class Fabric {
  /** By lane: how many more flits its sender may send. */
  readonly credits: Int32Array;
  /** By lane: the sender's input lane whose packet has it. */
  readonly holder: Int32Array;
  /** By lane: that packet's row. */
  readonly holdingPacket: Int32Array;
  /** By channel: flits sent so far. */
  readonly carried: Float64Array;

  private readonly wiring: Wiring;
  private readonly flitWheel: Wheel;
  private readonly creditWheel: Wheel;
  /** By channel: when `sendQueued` can next use it. */
  private readonly freeAt: Float64Array;
  private readonly latencies: readonly number[];
  private readonly depart: Emitter;
  private readonly creditReturn: Emitter;

  constructor(private readonly simulation: Simulation) {
    const { state, wiring } = simulation;
    this.wiring = wiring;
    this.credits = state.int32(wiring.lanes);
    this.credits.set(wiring.depth);
    this.holder = state.int32(wiring.lanes, FREE);
    this.holdingPacket = state.int32(wiring.lanes);
    this.carried = state.float64(wiring.channels);
    this.freeAt = state.float64(wiring.channels);
    this.flitWheel = state.add(new Wheel());
    this.creditWheel = state.add(new Wheel());
    this.latencies = [...new Set(wiring.latency)].filter((latency) => latency > 0);
    this.depart = simulation.emitter(CoreEvents.flitDepart);
    this.creditReturn = simulation.emitter(CoreEvents.creditReturn);
  }

  idle(): boolean {
    return this.flitWheel.size === 0 && this.creditWheel.size === 0;
  }

  /** Spends a credit, and puts the flit on the channel `delay` cycles from now. */
  send(lane: number, flit: number, delay: number): void {
    const { wiring, simulation } = this;
    const channel = wiring.channel[lane];
    this.credits[lane]--;
    this.carried[channel]++;
    if ((flit & HEAD) !== 0 && wiring.link[channel] >= 0) {
      simulation.packets.hops[simulation.flits.packetOf(flit)]++;
    }
    this.flitWheel.add(simulation.cycle, delay + wiring.latency[channel], lane, flit);
  }

  /** Like `send`, but the flit queues behind others until the channel can take it. Credits bound that queue. */
  sendQueued(lane: number, flit: number, delay: number): void {
    const channel = this.wiring.channel[lane];
    const earliest = this.simulation.cycle + delay;
    // A fraction of a cycle left over from the last flit carries on, so that a slow channel keeps its rate.
    const start = this.freeAt[channel] > earliest - 1 ? this.freeAt[channel] : earliest;
    this.freeAt[channel] = start + this.wiring.interval[channel];
    this.send(lane, flit, Math.ceil(start) - this.simulation.cycle);
  }

  /** Whether `sendQueued` would put a flit on the channel without queueing. */
  clearIn(channel: number, delay: number): boolean {
    return this.freeAt[channel] <= this.simulation.cycle + delay;
  }

  /** The receiver has freed a slot of `lane`, and says so `delay` cycles from now. */
  release(lane: number, delay: number): void {
    this.creditWheel.add(this.simulation.cycle, delay + this.wiring.feedback[lane], lane, 0);
  }

  /** Flits that have left a channel's sender and whose credits are not back. */
  outstanding(channel: number): number {
    const { firstLane, vcs, depth } = this.wiring;
    let flits = 0;
    for (let lane = firstLane[channel]; lane < firstLane[channel] + vcs[channel]; lane++) {
      flits += depth[lane] - this.credits[lane];
    }
    return flits;
  }

  /** The start of a cycle: credits and flits that are due reach their ends. */
  deliver(): void {
    const { simulation, credits, creditWheel, flitWheel, wiring } = this;
    const { cycle, bankOf, sinks } = simulation;
    const returned = creditWheel.items(cycle);
    for (let i = 0, length = creditWheel.length(cycle); i < length; i += 2) {
      credits[returned[i]]++;
      if (this.creditReturn.on) this.announceCredit(returned[i]);
    }
    creditWheel.clear(cycle);

    const arrived = flitWheel.items(cycle);
    for (let i = 0, length = flitWheel.length(cycle); i < length; i += 2) {
      const lane = arrived[i];
      const router = wiring.router[lane];
      if (router < 0) sinks.receive(lane, arrived[i + 1]);
      else bankOf[router].receive(lane, arrived[i + 1]);
    }
    flitWheel.clear(cycle);
  }

  /** The end of a cycle. Entering a link changes no state, so the event is read off the wheel. */
  announceDepartures(): void {
    if (!this.depart.on) return;
    const { wiring, flitWheel } = this;
    for (const latency of this.latencies) {
      if (latency > flitWheel.reach) continue;
      const arrival = this.simulation.cycle + latency;
      const items = flitWheel.items(arrival);
      for (let i = 0, length = flitWheel.length(arrival); i < length; i += 2) {
        const channel = wiring.channel[items[i]];
        if (wiring.latency[channel] === latency && wiring.sender[channel] >= 0) {
          this.depart.atOutput(items[i], items[i + 1]);
        }
      }
    }
  }

  inTransit(): FlitInTransit[] {
    const { latency, channel } = this.wiring;
    const flits: FlitInTransit[] = [];
    this.flitWheel.forEach(this.simulation.cycle, (arrivesAt, lane, flit) =>
      flits.push({ flit, lane, arrivesAt, departsAt: arrivesAt - latency[channel[lane]] }),
    );
    return flits;
  }

  /** The lane of each credit that is on its way back. */
  creditsInTransit(): number[] {
    const lanes: number[] = [];
    this.creditWheel.forEach(this.simulation.cycle, (_, lane) => lanes.push(lane));
    return lanes;
  }

  private announceCredit(lane: number): void {
    if (this.wiring.sender[this.wiring.channel[lane]] >= 0) this.creditReturn.atOutput(lane, -1);
  }
}
