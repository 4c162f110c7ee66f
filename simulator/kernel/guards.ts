// Where protections meet the fabric, in a run whose file has a `protection` block. A flit that comes off the wheel
// passes through here, and may be held back, slowed down or sent again. It still counts as being on its channel and
// keeps its credit, so routers of every kind need no code for it.
import type { Emitter } from './bus.ts';
import { defineEvent } from './events.ts';
import type { FlitInTransit } from './fabric.ts';
import type { Simulation } from './simulation.ts';

/** For faults, which must strike before the receiver checks. Users have `flit.arrive`. */
export const linkCross = defineEvent('link.cross', 'flit', 'a flit reaches the end of a link');

/** The form in which flits lie in a buffer or cross a link. */
export interface Word {
  readonly bits: number;
  /** With `steers`, a head goes where its damaged address says. */
  invert(flit: number, bit: number, steers: boolean): void;
}

export interface Guard {
  /** `head`, at the front of `lane`, is about to be routed. */
  route?(lane: number, head: number): void;
  /** Cycles that a flit stays in its sender. Those behind it on its lane wait too. */
  hold?(lane: number, flit: number): number;
  /** A flit enters a link. Returns the further cycles for which it has the wire. */
  launch?(lane: number, flit: number): number;
  /** Its coded form on the link of `lane`, or in a buffer if that is -1. */
  word?(lane: number, flit: number): Word | undefined;
  /** So many of a flit's wires are late. Returns whether the receiver waits for them. */
  waitsFor?(flit: number, wires: number): boolean;
  /** It has crossed. Returns false to have it sent again. */
  accept?(lane: number, flit: number): boolean;
  /** Takes a flit that has reached a node, to hand it to `Sinks.accept` later. */
  eject?(lane: number, flit: number): void;
  /** The flits that it has taken so. */
  held?(): FlitInTransit[];
}

interface Held {
  readonly lane: number;
  readonly flit: number;
  readyAt: number;
  onWire: boolean;
}

export class Guards {
  private readonly guards: Guard[] = [];
  /** By wire, oldest first. */
  private readonly state: { waiting: Map<number, Held[]> };
  private readonly freeAt: Float64Array;
  private readonly crossing: Emitter;

  constructor(private readonly simulation: Simulation) {
    this.state = simulation.state.add({ waiting: new Map<number, Held[]>() });
    this.freeAt = simulation.state.float64(simulation.wiring.lanes);
    this.crossing = simulation.emitter(linkCross);
  }

  add(guard: Guard): void {
    this.guards.push(guard);
  }

  idle(): boolean {
    return this.state.waiting.size === 0;
  }

  route(lane: number, head: number): void {
    for (const guard of this.guards) guard.route?.(lane, head);
  }

  word(lane: number, flit: number): Word | undefined {
    return this.guards.reduce<Word | undefined>((word, it) => word ?? it.word?.(lane, flit), undefined);
  }

  waitsFor(flit: number, wires: number): boolean {
    return this.guards.some((guard) => guard.waitsFor?.(flit, wires));
  }

  /** Returns whether a guard has taken the flit. */
  eject(lane: number, flit: number): boolean {
    const guard = this.guards.find((it) => it.eject !== undefined);
    guard?.eject?.(lane, flit);
    return guard !== undefined;
  }

  /** Takes the place of the fabric's own delivery. `arrived` is a slot of its wheel. */
  deliver(arrived: Int32Array): void {
    const { wiring, cycle } = this.simulation;
    const { waiting } = this.state;
    for (let i = 1; i < arrived[0]; i += 2) {
      const held = { lane: arrived[i], flit: arrived[i + 1], readyAt: cycle, onWire: false };
      for (const guard of this.guards) held.readyAt += guard.hold?.(held.lane, held.flit) ?? 0;
      const wire = wiring.wireOf(held.lane);
      const queue = waiting.get(wire);
      if (queue) queue.push(held);
      else if (this.advance(held, wire)) this.handOver(held);
      else waiting.set(wire, [held]);
    }
    for (const [wire, queue] of waiting) {
      const blocked: number[] = [];
      for (const held of [...queue]) {
        if (blocked.includes(held.lane) || !this.advance(held, wire)) blocked.push(held.lane);
        else this.handOver(queue.splice(queue.indexOf(held), 1)[0]);
      }
      if (queue.length === 0) waiting.delete(wire);
    }
  }

  /** A copy of a flit that has arrived crosses its channel, faults and all. Returns the cycles that guards add. */
  resend(lane: number, flit: number): number {
    const { wiring, fabric } = this.simulation;
    const channel = wiring.channel[lane];
    fabric.carried[channel]++;
    if (wiring.link[channel] < 0) return 0;
    const cycles = this.launch(lane, flit);
    return this.cross(lane, flit) ? cycles : cycles + 2 * wiring.latency[channel];
  }

  inTransit(): FlitInTransit[] {
    const { wiring, cycle } = this.simulation;
    const waiting = [...this.state.waiting.values()].flat().map(({ lane, flit, readyAt }) => {
      const arrivesAt = Math.max(readyAt, cycle + 1);
      return { lane, flit, arrivesAt, departsAt: arrivesAt - wiring.latency[wiring.channel[lane]] };
    });
    return [...this.guards.flatMap((guard) => guard.held?.() ?? []), ...waiting];
  }

  /** Returns whether the flit has reached the end of its channel. */
  private advance(held: Held, wire: number): boolean {
    const { wiring, fabric, cycle } = this.simulation;
    const { lane, flit } = held;
    const channel = wiring.channel[lane];
    const isLink = wiring.link[channel] >= 0;
    if (!held.onWire && cycle >= held.readyAt && cycle >= this.freeAt[wire]) {
      held.onWire = true;
      held.readyAt = cycle + (isLink ? this.launch(lane, flit) : 0);
      this.freeAt[wire] = held.readyAt + Math.floor(wiring.interval[channel]);
    }
    if (!held.onWire || cycle < held.readyAt) return false;
    if (!isLink || this.cross(lane, flit)) return true;
    // The refusal goes back, and the copy comes over.
    held.onWire = false;
    held.readyAt = cycle + 2 * wiring.latency[channel];
    fabric.carried[channel]++;
    return false;
  }

  private launch(lane: number, flit: number): number {
    return this.guards.reduce((cycles, guard) => cycles + (guard.launch?.(lane, flit) ?? 0), 0);
  }

  private cross(lane: number, flit: number): boolean {
    if (this.crossing.on) this.crossing.atInput(lane, flit);
    return this.guards.every((guard) => guard.accept?.(lane, flit) ?? true);
  }

  private handOver({ lane, flit }: Held): void {
    const { wiring, sinks, bankOf } = this.simulation;
    if (lane >= wiring.firstEjectionLane) sinks.receive(lane, flit);
    else bankOf[wiring.router[lane]].receive(lane, flit);
  }
}
