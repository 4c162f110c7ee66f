// What has happened to a packet. Nothing is recorded during a run: a journey is replayed when it is asked for.
import { findFlits, findPacket, type FlitPlace } from '../../simulator/inspect/locate.ts';
import { eventsOf } from '../../simulator/inspect/scope.ts';
import { CoreEvents, type EventFacts, type EventType } from '../../simulator/kernel/events.ts';
import { freezeEvent, freezePacket, type PacketFacts } from '../../simulator/kernel/facts.ts';
import type { Model } from '../../simulator/model.ts';
import type { Job } from './job.ts';
import type { Timeline } from './timeline.ts';

/** A packet as it is in the present. */
export interface Journey {
  readonly packet: PacketFacts;
  readonly status: 'backlog' | 'under way' | 'gone';
  /** Those that took it further, oldest first. */
  readonly events: readonly EventFacts[];
}

/** A flit's stay at one router. */
export interface Visit {
  readonly router: number;
  /** Missing while it is on its way there from its source. */
  arrivedAt?: number;
  departure?: EventFacts;
  latest?: EventFacts;
}

interface Trace {
  readonly events: EventFacts[];
  /** The last cycle that has been replayed. */
  upTo: number;
  over: boolean;
}

const MOST_TRACES = 16;

/** The events that mark the progress of a flit or packet, whatever the pipeline. */
export function stagesOf(model: Model): EventType[] {
  const others: EventType[] = [CoreEvents.flitStall, CoreEvents.bufferFull];
  return eventsOf(model).filter((type) => type.about !== 'nothing' && !others.includes(type));
}

export class Journeys {
  private readonly traces = new Map<number, Trace>();

  constructor(private readonly timeline: Timeline) {}

  /** Nothing for a packet that has not been created. */
  *of(id: number): Job<Journey | undefined> {
    const { simulation, cycle } = this.timeline.present;
    const place = findPacket(simulation, id);
    if (place.status === 'unborn') return undefined;
    const live = 'packet' in place ? freezePacket(place.packet) : undefined;
    if (live && place.status === 'backlog') return { packet: live, status: 'backlog', events: [] };
    const trace = yield* this.trace(id, cycle);
    const events = trace.events.filter((event) => event.cycle <= cycle);
    const packet = live ?? events.at(-1)?.packet;
    return packet && { packet, status: live ? 'under way' : 'gone', events };
  }

  /** Where its flits are, foremost first. */
  places({ packet, status, events }: Journey): FlitPlace[] {
    if (status !== 'under way') return [];
    const routers = new Set(events.map(({ router }) => router).filter((router) => router >= 0));
    return findFlits(this.timeline.present.simulation, packet, routers);
  }

  private *trace(id: number, last: number): Job<Trace> {
    const { traces } = this;
    const trace = traces.get(id) ?? { events: [], upTo: yield* this.beforeStart(id, last), over: false };
    traces.delete(id);
    traces.set(id, trace);
    for (const oldest of traces.keys()) if (traces.size > MOST_TRACES) traces.delete(oldest);
    if (trace.over || trace.upTo >= last) return trace;

    return yield* this.timeline.visit(trace.upTo, function* (cursor) {
      const { simulation } = cursor;
      let seen = false;
      const stop = cursor.listen(stagesOf(simulation.model), (event) => {
        // Another request may be extending the same trace.
        if (event.packet?.id !== id || event.cycle <= trace.upTo) return;
        trace.events.push(freezeEvent(event));
        seen = true;
      });
      try {
        while (!trace.over && !cursor.past(last)) {
          cursor.advance(last);
          trace.upTo = Math.max(trace.upTo, cursor.cycle);
          if (seen) trace.over = findPacket(simulation, id).status === 'gone';
          seen = false;
          yield;
        }
        return trace;
      } finally {
        stop();
      }
    });
  }

  /** A cycle shortly before the packet began to leave its source queue, which it has by cycle `last`. */
  private *beforeStart(id: number, last: number): Job<number> {
    const { timeline } = this;
    const cycles = timeline.checkpoints.all.map(({ cycle }) => cycle).filter((cycle) => cycle < last);
    const now = findPacket(timeline.present.simulation, id);
    if ('packet' in now) return now.packet.injectedAt < 0 ? last - 1 : now.packet.injectedAt - 1;
    let [low, high] = [0, cycles.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      const status = yield* timeline.read(cycles[middle], (simulation) => findPacket(simulation, id).status);
      if (status === 'unborn' || status === 'backlog') low = middle;
      else high = middle;
    }
    return cycles[low];
  }
}

/** The routers that one flit has reached, oldest first. Until it has reached any, the one that it will enter. */
export function visitsOf({ packet, events }: Journey, flit: number, { topology }: Model): Visit[] {
  const own = events.filter((event) => (event.flit?.index ?? flit) === flit && event.router >= 0);
  const entry =
    own.find(({ type }) => type === CoreEvents.flitInject) ?? topology.nodes[packet.src].injects[0];
  const visits: Visit[] = [{ router: entry.router }];
  for (const event of own) {
    const { type, router, cycle } = event;
    if (type === CoreEvents.flitArrive) {
      if (visits[0].arrivedAt === undefined) visits.pop();
      visits.push({ router, arrivedAt: cycle });
    }
    const visit = visits.findLast((it) => it.router === router);
    if (visit) visit.latest = event;
    if (visit && type === CoreEvents.flitDepart) visit.departure = event;
  }
  return visits;
}
