// The outgoing ports: they fill slots, and reserve them when they cannot.
import type { WorkSet } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { CoreEvents, Stall } from '../../kernel/events.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { FlitQueues } from '../flit-queues.ts';
import { accessOf, bufferOf } from './cargo.ts';
import type { Rings, Stop } from './rings.ts';
import { SlotEvents } from './settings.ts';
import { Hold, type Slots } from './slots.ts';

/** Handing a flit from one ring's incoming port to another's outgoing port. */
export const CROSSING_DELAY = 1;

export class OutgoingPorts {
  /** A flit's note is the router that is to take it off the ring. */
  readonly fifos: FlitQueues;
  // By stop.
  readonly reservations: Int32Array;
  readonly waited: Float64Array;
  readonly inserted: Float64Array;
  /** Cycles in which a flit was waiting. */
  readonly busy: Float64Array;
  /** The flits in its FIFOs. */
  private readonly queued: Int32Array;
  private readonly blockedAt: Float64Array;
  private readonly completionsNext: Int32Array;
  // By clockwise stop: the words that reads from this ring have asked of the router, and those that it has sent.
  private readonly asked: Float64Array;
  private readonly answered: Float64Array;
  private readonly events: Record<'insert' | 'reserve' | 'release' | 'stall', Emitter>;

  constructor(
    private readonly simulation: Simulation,
    private readonly rings: Rings,
    private readonly slots: Slots,
    private readonly work: WorkSet,
  ) {
    const { state } = simulation;
    const { length } = rings.stops;
    this.fifos = new FlitQueues(simulation, 3 * length);
    this.reservations = state.int32(length);
    this.waited = state.float64(length);
    this.inserted = state.float64(length);
    this.busy = state.float64(length);
    this.queued = state.int32(length);
    this.blockedAt = state.float64(length, -2);
    this.completionsNext = state.int32(length);
    this.asked = state.float64(length);
    this.answered = state.float64(length);
    this.events = {
      insert: simulation.emitter(SlotEvents.insert),
      reserve: simulation.emitter(SlotEvents.reserve),
      release: simulation.emitter(SlotEvents.release),
      stall: simulation.emitter(CoreEvents.flitStall),
    };
  }

  /** The FIFO of alerted flits, which go ahead of all others. */
  alertsAt({ id }: Stop): number {
    return 2 * this.rings.stops.length + id;
  }

  passAlert(stop: Stop, flit: number, exit: number): void {
    this.push(stop, this.alertsAt(stop), flit, CROSSING_DELAY, exit);
  }

  /** A read of so many words has been taken out of `slot`. */
  leavePlaceholder(stop: Stop, slot: number, words: number): void {
    this.slots.keep(slot, Hold.Placeholder, stop.router);
    this.slots.until[slot] = this.asked[stop.clockwise.id] += words;
    this.work.add(stop.router);
  }

  /** So many of the words that the router owes its ring have been sent, or never will be. */
  settle(stop: Stop, words: number): void {
    this.answered[stop.clockwise.id] += words;
  }

  holdsFlits({ id }: Stop): boolean {
    return this.queued[id] > 0;
  }

  /** `exit` is the router that is to take the flit off the ring. */
  push(stop: Stop, fifo: number, flit: number, delay: number, exit: number): void {
    this.fifos.push(fifo, flit, delay, exit);
    this.queued[stop.id]++;
  }

  step(stop: Stop, slot: number): void {
    const { fifos, slots } = this;
    const completions = bufferOf(stop, true);
    const requests = fifos.ready(this.alertsAt(stop)) ? this.alertsAt(stop) : bufferOf(stop, false);
    if (slots.owner[slot] === stop.router) this.expire(stop, slot);
    const own = slots.owner[slot] === stop.router ? slots.hold[slot] : Hold.None;
    const completing =
      fifos.ready(completions) &&
      (own === Hold.Placeholder || this.completionsNext[stop.id] === 1 || !fifos.ready(requests));
    const waiting = completing || fifos.ready(requests);
    const fifo = completing ? completions : requests;
    if (waiting) this.busy[stop.id]++;

    if (own === Hold.Placeholder && slots.flit[slot] < 0) {
      if (completing) return this.insert(stop, slot, fifo);
      // Its read came this way, so this may be the only slot that the completion can count on.
      const { twin } = stop;
      if (twin && this.blockedAt[twin.id] >= this.simulation.cycle - 1 && fifos.ready(bufferOf(twin, true))) {
        if (!waiting) this.busy[stop.id]++;
        return this.insert(stop, slot, bufferOf(twin, true), twin);
      }
    }
    const open = slots.hold[slot] === Hold.None && (slots.booked[slot] === 0 || stop.descends);
    if (waiting && (slots.flit[slot] >= 0 || !(open || own === Hold.Reserved)))
      return this.block(stop, slot, fifo);
    if (own === Hold.Reserved) this.release(stop, slot);
    if (waiting) this.insert(stop, slot, fifo);
  }

  /** `fifo` is one of those of `from`. */
  private insert(stop: Stop, slot: number, fifo: number, from = stop): void {
    const { fifos, slots } = this;
    slots.exit[slot] = fifos.frontNote(fifo);
    const flit = (slots.flit[slot] = fifos.pop(fifo));
    const access = fifo === this.alertsAt(stop) ? undefined : accessOf(this.simulation, flit);
    const command = access?.command;
    this.queued[from.id]--;
    this.inserted[stop.id]++;
    this.completionsNext[stop.id] = Number(command !== 'completion');
    if (command === 'read') slots.keep(slot, Hold.Read, slots.exit[slot]);
    if (command === 'completion' && access?.entry !== undefined) {
      this.settle(stop, 1);
      this.expire(stop, slot);
    }
    if (this.events.insert.on) this.events.insert.atOutput(stop.lane, flit);
  }

  private block(stop: Stop, slot: number, fifo: number): void {
    const { slots, simulation, reservations } = this;
    const { stall, reserve } = this.events;
    const { id, router, port, settings } = stop;
    this.blockedAt[id] = simulation.cycle;
    if (stall.on) {
      const rival = slots.flit[slot] < 0 ? -1 : simulation.flitFacts(slots.flit[slot]).packet.id;
      stall.with(Stall.switch, port, rival).atRouter(router, port, this.fifos.front(fifo));
    }
    if (++this.waited[id] <= settings.reserve_after) return;
    if (reservations[id] === settings.reservation_budget) return;
    if (slots.hold[slot] !== Hold.None || slots.booked[slot] === 1) return;
    slots.keep(slot, Hold.Reserved, router);
    reservations[id]++;
    this.waited[id] = 0;
    this.work.add(router);
    if (reserve.on) reserve.with(reservations[id]).atOutput(stop.lane, -1);
  }

  private release(stop: Stop, slot: number): void {
    const { release } = this.events;
    this.slots.free(slot);
    this.reservations[stop.id]--;
    this.work.remove(stop.router);
    if (release.on) release.with(this.reservations[stop.id]).atOutput(stop.lane, -1);
  }

  /** Frees a placeholder of the router's whose burst has been sent. */
  private expire({ router, clockwise }: Stop, slot: number): void {
    const { slots } = this;
    if (slots.hold[slot] !== Hold.Placeholder || slots.owner[slot] !== router) return;
    if (slots.until[slot] > this.answered[clockwise.id]) return;
    slots.free(slot);
    this.work.remove(router);
  }
}
