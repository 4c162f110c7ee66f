// The incoming ports: they accept what is for their router, bounce it, or raise an alert on it.
import type { Emitter } from '../../kernel/bus.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Access } from '../../traffic/traffic.ts';
import { alertOn, type Alerts } from './alerts.ts';
import { accessOf, bufferOf, destinationOf } from './cargo.ts';
import type { OutgoingPorts } from './outgoing.ts';
import { ReorderBuffers } from './reorder-buffers.ts';
import type { Rings, Stop } from './rings.ts';
import { SlotEvents } from './settings.ts';
import type { Slots } from './slots.ts';

export class IncomingPorts {
  readonly buffers: ReorderBuffers;
  /** Over the whole run. */
  readonly counts: { bounces: number };
  private readonly events: Record<'accept' | 'bounce' | 'placeholder', Emitter>;

  constructor(
    private readonly simulation: Simulation,
    private readonly rings: Rings,
    private readonly slots: Slots,
    private readonly outgoing: OutgoingPorts,
    private readonly alerts: Alerts,
  ) {
    const sizes = rings.stops.flatMap(({ settings: { depth } }) => [depth, depth]);
    this.buffers = new ReorderBuffers(simulation, sizes);
    this.counts = simulation.state.add({ bounces: 0 });
    this.events = {
      accept: simulation.emitter(SlotEvents.accept),
      bounce: simulation.emitter(SlotEvents.bounce),
      placeholder: simulation.emitter(SlotEvents.placeholder),
    };
  }

  /** The flit in `slot` ends its ride here. Returns whether it has been removed from the network. */
  step(stop: Stop, slot: number): boolean {
    const { slots, alerts, simulation } = this;
    const flit = slots.flit[slot];
    let errand = alerts.errandOf(flit);
    if (!errand) {
      const access = accessOf(simulation, flit);
      const arrived = !this.rings.leg(stop.router, destinationOf(simulation, flit));
      const alert = arrived ? alertOn(access, stop.settings) : 'none';
      if (alert === 'none') this.offer(stop, slot, access, arrived);
      else errand = alerts.raise(stop, slot, alert);
    }
    return errand !== undefined && alerts.attend(stop, slot, errand);
  }

  private offer(stop: Stop, slot: number, access: Access | undefined, arrived: boolean): void {
    const { slots, buffers } = this;
    const { accept, bounce, placeholder } = this.events;
    const flit = slots.flit[slot];
    const lane = stop.inLane;
    const completion = access?.command === 'completion';
    const buffer = bufferOf(stop, completion);
    // An initiator's completion buffer restores the order, so its incoming buffer is a plain FIFO.
    if (slots.ticket[slot] < 0 && (!(completion && arrived) || buffers.admits(buffer)))
      slots.ticket[slot] = buffers.issue(buffer);
    const ticket = slots.ticket[slot];
    if (ticket < 0 || !buffers.admits(buffer, ticket)) {
      slots.laps[slot]++;
      this.counts.bounces++;
      if (bounce.on) bounce.with(ticket, slots.laps[slot]).atInput(lane, flit);
      return;
    }
    buffers.put(buffer, ticket, flit);
    slots.empty(slot);
    if (accept.on) accept.with(ticket).atInput(lane, flit);
    if (access?.command !== 'read') return;
    this.outgoing.leavePlaceholder(stop, slot, access.words);
    if (placeholder.on) placeholder.atInput(lane, flit);
  }
}
