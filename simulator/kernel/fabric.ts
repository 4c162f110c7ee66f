// Flits and credits on their way along channels, and what each sender knows of its receiver.
import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import { LaneList } from './lane-list.ts';
import { Holder, Lane, Sender } from './lanes.ts';
import { HEAD } from './packets.ts';
import type { Simulation } from './simulation.ts';
import { Wheel } from './wheel.ts';
import type { Wiring } from './wiring.ts';

export interface FlitInTransit {
  readonly flit: number;
  readonly lane: number;
  /** Until this cycle it is still inside its sender. */
  readonly departsAt: number;
  readonly arrivesAt: number;
}

export class Fabric {
  /** By channel: flits sent so far. */
  readonly carried: Float64Array;

  private readonly senders: Int32Array;
  private readonly lanes: Int32Array;
  private readonly wiring: Wiring;
  private readonly flitWheel: Wheel;
  /** Pairs of a lane and the change to its credits. */
  private readonly creditWheel: Wheel;
  /** By wire: when `sendQueued` can next use it. */
  private readonly freeAt: Float64Array;
  /** By lane: `holdingPacket`. */
  private readonly holding: Int32Array;
  private readonly heads: LaneList;
  private readonly latencies: readonly number[];
  private readonly depart: Emitter;
  private readonly creditReturn: Emitter;

  constructor(private readonly simulation: Simulation) {
    const { state, wiring } = simulation;
    this.wiring = wiring;
    this.senders = simulation.senders;
    this.lanes = simulation.lanes;
    this.carried = state.float64(wiring.channels);
    this.freeAt = state.float64(wiring.lanes);
    this.holding = state.int32(wiring.lanes);
    this.flitWheel = state.add(new Wheel());
    this.creditWheel = state.add(new Wheel());
    this.heads = new LaneList(wiring.lanes);
    this.latencies = [...new Set(wiring.latency)].filter((latency) => latency > 0);
    this.depart = simulation.emitter(CoreEvents.flitDepart);
    this.creditReturn = simulation.emitter(CoreEvents.creditReturn);
  }

  idle(): boolean {
    return (
      this.flitWheel.size === 0 && this.creditWheel.size === 0 && (this.simulation.guards?.idle() ?? true)
    );
  }

  /** How many more flits a lane's sender may send. */
  credits(lane: number): number {
    return Math.max(0, this.senders[(lane << Sender.Shift) | Sender.Credits]);
  }

  /** The sender's input lane whose packet has `lane`, or a `Holder`. */
  holder(lane: number): number {
    return this.senders[(lane << Sender.Shift) | Sender.Holder];
  }

  /** The row of the packet that has `lane`, or that had it last. */
  holdingPacket(lane: number): number {
    return this.holding[lane];
  }

  /** Gives `lane` to the packet in row `packet`, until `free`. */
  hold(lane: number, holder: number, packet: number): void {
    this.senders[(lane << Sender.Shift) | Sender.Holder] = holder;
    this.holding[lane] = packet;
  }

  free(lane: number): void {
    this.senders[(lane << Sender.Shift) | Sender.Holder] = Holder.Free;
  }

  /** At once, with no message on the way. */
  addCredits(lane: number, credits: number): void {
    this.senders[(lane << Sender.Shift) | Sender.Credits] += credits;
  }

  /** Spends a credit, and puts the flit on a plain channel `delay` cycles from now. */
  send(lane: number, flit: number, delay: number): void {
    this.spend(lane);
    if ((flit & HEAD) !== 0) this.countHop(lane, flit);
    this.flitWheel.add(
      this.simulation.cycle,
      delay + this.senders[(lane << Sender.Shift) | Sender.Latency],
      lane,
      flit,
    );
  }

  /** `send` for the first `count` of `flits`, each to its lane in `to`. */
  readonly sendAll = (to: Int32Array, flits: Int32Array, count: number, delay: number): void => {
    const { senders, flitWheel, heads } = this;
    for (let i = 0; i < count;) {
      const latency = senders[(to[i] << Sender.Shift) | Sender.Latency];
      const slot = flitWheel.open(this.simulation.cycle, delay + latency, count - i);
      let end = slot[0];
      for (; i < count && senders[(to[i] << Sender.Shift) | Sender.Latency] === latency; i++, end += 2) {
        const lane = to[i];
        const flit = flits[i];
        this.spend(lane);
        heads.addIf(i, flit & HEAD);
        slot[end] = lane;
        slot[end + 1] = flit;
      }
      flitWheel.close(slot, end);
    }
    for (let i = 0, found = heads.take(); i < found; i++)
      this.countHop(to[heads.lanes[i]], flits[heads.lanes[i]]);
  };

  /** `send` for any link: the flit queues behind others until the channel can take it. Credits bound that queue. */
  sendQueued(lane: number, flit: number, delay: number): void {
    const { wiring, cycle } = this.simulation;
    const channel = wiring.channel[lane];
    const wire = wiring.wireOf(lane);
    const earliest = cycle + delay;
    // A fraction of a cycle left over from the last flit carries on, so that a slow channel keeps its rate.
    const start = this.freeAt[wire] > earliest - 1 ? this.freeAt[wire] : earliest;
    this.freeAt[wire] = start + wiring.interval[channel];
    const wait = Math.ceil(start) - cycle;
    this.send(lane, flit, wait);
    if (!wiring.countsArrivals[channel]) return;
    this.addCredits(lane, 1);
    this.creditWheel.add(cycle, wait + wiring.latency[channel] + wiring.feedback[lane], lane, -1);
  }

  /** Whether `sendQueued` would put a flit on the lane's wire without queueing. */
  clearIn(lane: number, delay: number): boolean {
    return this.freeAt[this.wiring.wireOf(lane)] <= this.simulation.cycle + delay;
  }

  /** The receiver has freed a slot of `lane`, and says so `delay` cycles from now. */
  release(lane: number, delay: number): void {
    // A socket has no sender to tell.
    if (this.senders[(lane << Sender.Shift) | Sender.Channel] < 0) return;
    this.creditWheel.add(
      this.simulation.cycle,
      delay + this.lanes[(lane << Lane.Shift) | Lane.Feedback],
      lane,
      1,
    );
  }

  /** `release`, with no delay, for the first `count` of `freed`. */
  readonly releaseAll = (freed: Int32Array, count: number): void => {
    const { lanes, creditWheel } = this;
    for (let i = 0; i < count;) {
      const feedback = lanes[(freed[i] << Lane.Shift) | Lane.Feedback];
      const slot = creditWheel.open(this.simulation.cycle, feedback, count - i);
      let end = slot[0];
      for (; i < count && lanes[(freed[i] << Lane.Shift) | Lane.Feedback] === feedback; i++, end += 2) {
        slot[end] = freed[i];
        slot[end + 1] = 1;
      }
      creditWheel.close(slot, end);
    }
  };

  /** Flits that have left a channel's sender and whose credits are not back. */
  outstanding(channel: number): number {
    const { firstLane, vcs, window } = this.wiring;
    let flits = 0;
    for (let lane = firstLane[channel]; lane < firstLane[channel] + vcs[channel]; lane++) {
      flits += window[lane] - this.senders[(lane << Sender.Shift) | Sender.Credits];
    }
    return flits;
  }

  /** The start of a cycle: credits and flits that are due reach their ends. */
  readonly deliver = (): void => {
    const { simulation, senders, creditWheel, flitWheel } = this;
    const { cycle, soleBank, bankOf, sinks } = simulation;
    const { router, firstEjectionLane } = this.wiring;
    const returned = creditWheel.slot(cycle);
    for (let i = 1, end = returned[0]; i < end; i += 2)
      senders[(returned[i] << Sender.Shift) | Sender.Credits] += returned[i + 1];
    if (this.creditReturn.on)
      for (let i = 1; i < returned[0]; i += 2) this.announceCredit(returned[i], returned[i + 1]);
    creditWheel.clear(cycle);

    const arrived = flitWheel.slot(cycle);
    if (simulation.guards) {
      simulation.guards.deliver(arrived);
      return flitWheel.clear(cycle);
    }
    for (let i = 1, end = arrived[0]; i < end; i += 2) {
      const lane = arrived[i];
      if (lane >= firstEjectionLane) sinks.receive(lane, arrived[i + 1]);
      else (soleBank ?? bankOf[router[lane]]).receive(lane, arrived[i + 1]);
    }
    flitWheel.clear(cycle);
  };

  /** The end of a cycle. Entering a link changes no state, so the event is read off the wheel. */
  announceDepartures(): void {
    if (!this.depart.on) return;
    const { wiring, flitWheel } = this;
    for (const latency of this.latencies) {
      if (latency > flitWheel.reach) continue;
      const items = flitWheel.slot(this.simulation.cycle + latency);
      for (let i = 1; i < items[0]; i += 2) {
        const channel = wiring.channel[items[i]];
        if (wiring.latency[channel] === latency && wiring.sender[channel] >= 0) {
          this.depart.atOutput(items[i], items[i + 1]);
        }
      }
    }
  }

  inTransit(): FlitInTransit[] {
    const { latency, channel } = this.wiring;
    const flits = this.simulation.guards?.inTransit() ?? [];
    this.flitWheel.forEach(this.simulation.cycle, (arrivesAt, lane, flit) =>
      flits.push({ flit, lane, arrivesAt, departsAt: arrivesAt - latency[channel[lane]] }),
    );
    return flits;
  }

  /** The lane of each credit that is on its way back. */
  creditsInTransit(): number[] {
    const lanes: number[] = [];
    this.creditWheel.forEach(this.simulation.cycle, (_, lane, change) => change > 0 && lanes.push(lane));
    return lanes;
  }

  private spend(lane: number): void {
    const at = lane << Sender.Shift;
    this.senders[at | Sender.Credits]--;
    this.carried[this.senders[at | Sender.Channel]]++;
  }

  private countHop(lane: number, head: number): void {
    const { packets, flits, wiring } = this.simulation;
    if (wiring.link[this.senders[(lane << Sender.Shift) | Sender.Channel]] >= 0)
      packets.hops[flits.packetOf(head)]++;
  }

  private announceCredit(lane: number, change: number): void {
    if (change > 0 && this.wiring.sender[this.wiring.channel[lane]] >= 0)
      this.creditReturn.atOutput(lane, -1);
  }
}
