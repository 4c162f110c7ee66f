// A flit that its destination refuses rides on to the supervisor. A read has left a placeholder at each bridge that it
// crossed, so the supervisor sends it out again as a packet that clears them, and removes that when it is back.
import type { Emitter } from '../../kernel/bus.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Access } from '../../traffic/traffic.ts';
import { accessOf } from './cargo.ts';
import type { OutgoingPorts } from './outgoing.ts';
import type { Rings, Stop } from './rings.ts';
import { type Alert, alerts, type Settings, SlotEvents } from './settings.ts';
import { Hold, type Slots } from './slots.ts';

interface Errand {
  readonly alert: Alert;
  /** Whether it is now the packet that clears placeholders. */
  clears: boolean;
  /** The ids of the stops whose routers it has yet to call at. The last is the supervisor's. */
  calls: number[];
}

export function alertOn(access: Access | undefined, { device, addresses }: Settings): Alert {
  if (device === 'supervisor') return 'unknown_destination';
  if (access?.command === 'completion') {
    if (device === 'target') return 'completion_at_target';
    return device === 'initiator' && access.entry === undefined ? 'unrequested_completion' : 'none';
  }
  if (device === 'initiator') return 'request_at_initiator';
  if (!access || !addresses) return 'none';
  const inside = access.address >= addresses.first && access.address + access.words - 1 <= addresses.last;
  return inside ? 'none' : 'address_out_of_range';
}

export class Alerts {
  /** `errands` are by flit. */
  readonly state: { raised: number; errands: Map<number, Errand> };
  private readonly events: Record<'alert' | 'clear' | 'cross', Emitter>;

  constructor(
    private readonly simulation: Simulation,
    private readonly rings: Rings,
    private readonly slots: Slots,
    private readonly outgoing: OutgoingPorts,
  ) {
    this.state = simulation.state.add({ raised: 0, errands: new Map() });
    this.events = {
      alert: simulation.emitter(SlotEvents.alert),
      clear: simulation.emitter(SlotEvents.clear),
      cross: simulation.emitter(SlotEvents.cross),
    };
  }

  errandOf(flit: number): Errand | undefined {
    return this.state.errands.size > 0 ? this.state.errands.get(flit) : undefined;
  }

  raise(stop: Stop, slot: number, alert: Alert): Errand {
    const { slots, rings, state, events } = this;
    const errand = { alert, clears: false, calls: [rings.stopsAt[rings.supervisor][0].id] };
    state.errands.set(slots.flit[slot], errand);
    state.raised++;
    if (slots.hold[slot] === Hold.Read) slots.free(slot);
    if (events.alert.on) events.alert.with(alerts.indexOf(alert)).atInput(stop.inLane, slots.flit[slot]);
    return errand;
  }

  /** The flit in `slot` is at the end of a ride. Returns whether it has been removed. */
  attend(stop: Stop, slot: number, errand: Errand): boolean {
    const { slots, rings, outgoing, events } = this;
    const flit = slots.flit[slot];
    if (rings.stops[errand.calls[0]].router === stop.router) this.call(stop, flit, errand);
    if (errand.calls.length === 0) {
      this.state.errands.delete(flit);
      slots.empty(slot);
      this.simulation.sinks.discard(flit, stop.router, stop.inPort);
      return true;
    }
    const end = rings.stops[errand.calls[0]].router;
    if (end === stop.router) return false;
    const { from, to } = rings.between(stop.router, end);
    if (from === stop.clockwise) slots.exit[slot] = to.router;
    else {
      // It must not bounce: it may be in the booked slot, which is all that keeps two full rings moving.
      slots.empty(slot);
      outgoing.passAlert(from, flit, to.router);
      if (events.cross.on) events.cross.atInput(stop.inLane, flit);
    }
    return false;
  }

  private call(stop: Stop, flit: number, errand: Errand): void {
    const { rings, simulation, events } = this;
    const access = accessOf(simulation, flit);
    const [called] = errand.calls.splice(0, 1);
    if (access?.command !== 'read') return;
    if (errand.clears) {
      if (errand.calls.length > 0) this.outgoing.settle(rings.stops[called], access.words);
      return;
    }
    const { src, dst } = simulation.flitFacts(flit).packet;
    let leg = rings.leg(simulation.model.topology.nodes[src].injects[0].router, dst);
    for (let next; leg && (next = rings.leg(leg.to.router, dst)); leg = next) errand.calls.push(leg.to.id);
    errand.calls.push(called);
    errand.clears = true;
    if (events.clear.on) events.clear.atInput(stop.inLane, flit);
  }
}
