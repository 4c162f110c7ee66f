import { WorkSet } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents } from '../../kernel/events.ts';
import type { Queue } from '../../kernel/queue.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { RouterBank } from '../router.ts';
import { Agents } from './agents.ts';
import { Alerts } from './alerts.ts';
import { IncomingPorts } from './incoming.ts';
import { OutgoingPorts } from './outgoing.ts';
import { inputView, queuesOf } from './queues.ts';
import { Rings } from './rings.ts';
import { Slots } from './slots.ts';
import { Supervisor } from './supervisor.ts';

const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** Every router of the network. A slot is at one stop at a time, so their order does not matter. */
export class SlottedBank implements RouterBank {
  readonly rings: Rings;
  readonly slots: Slots;
  readonly outgoing: OutgoingPorts;
  readonly alerts: Alerts;
  readonly incoming: IncomingPorts;
  readonly agents: Agents;
  readonly supervisor: Supervisor;
  /** Counts each router's flits, reservations and placeholders. */
  private readonly work: WorkSet;
  /** The slot at each stop of the router in hand. */
  private readonly passing: number[] = [];
  private readonly arrive: Emitter;

  constructor(readonly simulation: Simulation) {
    const rings = (this.rings = new Rings(simulation));
    this.work = simulation.state.add(new WorkSet(rings.stopsAt.length));
    this.slots = new Slots(simulation, rings);
    this.outgoing = new OutgoingPorts(simulation, rings, this.slots, this.work);
    this.alerts = new Alerts(simulation, rings, this.slots, this.outgoing);
    this.incoming = new IncomingPorts(simulation, rings, this.slots, this.outgoing, this.alerts);
    this.agents = new Agents(simulation, rings, this.incoming.buffers, this.outgoing, this.work);
    this.supervisor = new Supervisor(simulation, rings);
    this.arrive = simulation.emitter(CoreEvents.flitArrive);
  }

  receive(lane: number, flit: number): void {
    const { wiring, buffers, fabric } = this.simulation;
    const router = wiring.router[lane];
    this.work.add(router);
    if (lane === this.agents.injection[router]) return void buffers.push(lane, flit);
    fabric.release(lane, 0);
    if (this.arrive.on) this.arrive.atInput(lane, flit);
  }

  idle(): boolean {
    return this.work.size === 0 && !this.supervisor.initialising;
  }

  step(): void {
    const { work, slots, supervisor, passing, incoming, agents, outgoing } = this;
    const { fabric } = this.simulation;
    if (supervisor.initialising) return supervisor.step();
    for (let router = work.next(0); router >= 0; router = work.next(router + 1)) {
      const stops = this.rings.stopsAt[router];
      for (let i = 0; i < stops.length; i++) {
        passing[i] = slots.passing(stops[i]);
        if (slots.endsAt(passing[i], router) && incoming.step(stops[i], passing[i])) work.remove(router);
      }
      if (agents.holdsFlits(router)) agents.step(router);
      for (let i = 0; i < stops.length; i++) {
        const stop = stops[i];
        const slot = passing[i];
        if (outgoing.holdsFlits(stop) || slots.owner[slot] === router) outgoing.step(stop, slot);
        if (slots.flit[slot] < 0) continue;
        fabric.send(stop.lane, slots.flit[slot], 0);
        work.remove(router);
      }
    }
  }

  input(lane: number): Queue {
    return inputView(this, lane);
  }

  queues(router: number): Queue[] {
    return this.furtherQueues(router);
  }

  furtherQueues(router: number): Queue[] {
    return queuesOf(this, router);
  }

  *occupied(): Iterable<number> {
    for (let router = this.work.next(0); router >= 0; router = this.work.next(router + 1)) {
      const sending = this.rings.stopsAt[router].some((stop) => this.outgoing.holdsFlits(stop));
      if (sending || this.agents.holdsFlits(router)) yield router;
    }
  }

  metrics(): Record<string, number | null> {
    const { inserted, busy } = this.outgoing;
    return {
      ...this.incoming.counts,
      alerts: this.alerts.state.raised,
      effective_bandwidth: sum(busy) > 0 ? sum(inserted) / sum(busy) : null,
    };
  }
}
