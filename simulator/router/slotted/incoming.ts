// The incoming ports: they accept what is for their router, bounce it, or raise an alert on it.
import type { Emitter } from '../../kernel/bus.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Access } from '../../traffic/traffic.ts';
import { accessOf, bufferOf, destinationOf } from './cargo.ts';
import type { OutgoingPorts } from './outgoing.ts';
import { ReorderBuffers } from './reorder-buffers.ts';
import type { Rings, Stop } from './rings.ts';
import { type Alert, alerts, type Settings, SlotEvents } from './settings.ts';
import { Hold, type Slots } from './slots.ts';

function alertOn(access: Access | undefined, { device, addresses }: Settings): Alert {
  if (device === 'supervisor') return 'unknown_destination';
  if (access?.command === 'completion') return device === 'target' ? 'completion_at_target' : 'none';
  if (device === 'initiator') return 'request_at_initiator';
  if (!access || !addresses) return 'none';
  const inside = access.address >= addresses.first && access.address + access.words - 1 <= addresses.last;
  return inside ? 'none' : 'address_out_of_range';
}

export class IncomingPorts {
  readonly buffers: ReorderBuffers;
  /** Over the whole run. */
  readonly counts: { bounces: number; alerts: number };
  private readonly events: Record<'accept' | 'bounce' | 'placeholder' | 'alert', Emitter>;

  constructor(
    private readonly simulation: Simulation,
    private readonly rings: Rings,
    private readonly slots: Slots,
    private readonly outgoing: OutgoingPorts,
  ) {
    const sizes = rings.stops.flatMap(({ settings: { depth } }) => [depth, depth]);
    this.buffers = new ReorderBuffers(simulation, sizes);
    this.counts = simulation.state.add({ bounces: 0, alerts: 0 });
    this.events = {
      accept: simulation.emitter(SlotEvents.accept),
      bounce: simulation.emitter(SlotEvents.bounce),
      placeholder: simulation.emitter(SlotEvents.placeholder),
      alert: simulation.emitter(SlotEvents.alert),
    };
  }

  /** Returns whether it has removed a flit from the network. */
  step(stop: Stop, slot: number): boolean {
    const { slots, simulation } = this;
    const flit = slots.flit[slot];
    if (flit < 0 || slots.exit[slot] !== stop.router) return false;
    const access = accessOf(simulation, flit);
    const arrived = !this.rings.leg(stop.router, destinationOf(simulation, flit));
    if (arrived && slots.alert[slot] === 0) this.raise(stop, slot, alertOn(access, stop.settings));
    if (slots.alert[slot] === 0) this.offer(stop, slot, access, arrived);
    else if (stop.warden === stop.router) {
      this.remove(stop, slot, access);
      return true;
    }
    return false;
  }

  private offer(stop: Stop, slot: number, access: Access | undefined, arrived: boolean): void {
    const { slots, buffers } = this;
    const { accept, bounce, placeholder } = this.events;
    const flit = slots.flit[slot];
    const lane = this.simulation.wiring.inputLane(stop.router, stop.inPort);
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

  private raise({ router, inPort, warden }: Stop, slot: number, kind: Alert): void {
    const { slots } = this;
    const { alert } = this.events;
    if (kind === 'none') return;
    slots.alert[slot] = alerts.indexOf(kind);
    slots.exit[slot] = warden;
    this.counts.alerts++;
    if (alert.on)
      alert
        .with(slots.alert[slot])
        .atInput(this.simulation.wiring.inputLane(router, inPort), slots.flit[slot]);
  }

  /** A read that is removed will have no completions, so the bridges on its way clear their placeholders. */
  private remove(stop: Stop, slot: number, access: Access | undefined): void {
    const { slots, rings, simulation } = this;
    const flit = slots.flit[slot];
    if (access?.command === 'read') {
      const { src, dst } = simulation.flitFacts(flit).packet;
      let leg = rings.leg(simulation.model.topology.nodes[src].injects[0].router, dst);
      for (let next; leg && (next = rings.leg(leg.to.router, dst)); leg = next)
        this.outgoing.settle(leg.to, access.words);
    }
    if (slots.hold[slot] === Hold.Read) slots.free(slot);
    slots.empty(slot);
    simulation.sinks.discard(flit, stop.router, stop.inPort);
  }
}
