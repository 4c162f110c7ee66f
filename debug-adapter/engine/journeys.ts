// What has happened to a packet. Nothing is recorded during a run: a journey is replayed when it is asked for.
import { findFlits, findPacket, type FlitPlace, type PacketPlace } from '../../simulator/inspect/locate.ts';
import { eventsOf } from '../../simulator/inspect/scope.ts';
import { CoreEvents, type EventFacts, type EventType } from '../../simulator/kernel/events.ts';
import { freezeEvent, freezePacket, type PacketFacts } from '../../simulator/kernel/facts.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Model } from '../../simulator/model.ts';
import type { Job } from './job.ts';
import type { Timeline } from './timeline.ts';

/** A packet as it is in the present. A multicast has all its destinations, and the events of all its copies. */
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
  /** Of its last copy, where it forks. */
  departure?: EventFacts;
  latest?: EventFacts;
}

/** Which field of a packet selects it: a trace is of one packet, or of all that share an origin. */
type Key = 'id' | 'origin';

interface Trace {
  readonly events: EventFacts[];
  readonly packets: Set<number>;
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
  private readonly traces = new Map<string, Trace>();

  constructor(private readonly timeline: Timeline) {}

  /** Nothing for a packet that has not been created. */
  *of(id: number): Job<Journey | undefined> {
    const { simulation, cycle } = this.timeline.present;
    const place = findPacket(simulation, id);
    if (place.status === 'unborn') return undefined;
    const now = snapshotOf(place);
    const { events } = place.status === 'backlog' ? { events: [] } : yield* this.trace('id', id, cycle);
    return journeyOf(now, events, cycle);
  }

  /** The packets so far that share its origin, oldest first. */
  *exchangeOf(journey: Journey): Job<Journey[]> {
    const { simulation, cycle } = this.timeline.present;
    const { id, origin, traffic } = journey.packet;
    if (!simulation.sources.workloads[traffic].owes || (id === origin && journey.status !== 'gone'))
      return [journey];
    const { events, packets } = yield* this.trace('origin', origin, cycle);
    return [...packets].flatMap((member) => {
      const own = events.filter(({ packet }) => packet?.id === member);
      return journeyOf(snapshotOf(findPacket(simulation, member)), own, cycle) ?? [];
    });
  }

  /** Whether any packet of an exchange is still to be delivered. */
  continues(exchange: readonly Journey[]): boolean {
    const { packet } = exchange[0];
    const ids = exchange.map((it) => it.packet.id);
    return !isOver(this.timeline.present.simulation, packet, 'origin', ids);
  }

  /** Where its flits are, foremost first. */
  places({ packet, status, events }: Journey): FlitPlace[] {
    if (status !== 'under way') return [];
    const routers = new Set(events.map(({ router }) => router).filter((router) => router >= 0));
    return findFlits(this.timeline.present.simulation, packet, routers);
  }

  private *trace(key: Key, id: number, last: number): Job<Trace> {
    const { traces } = this;
    const name = `${key} ${id}`;
    const trace = traces.get(name) ?? {
      events: [],
      packets: new Set(),
      upTo: yield* this.beforeStart(id, last),
      over: false,
    };
    traces.delete(name);
    traces.set(name, trace);
    for (const oldest of traces.keys()) if (traces.size > MOST_TRACES) traces.delete(oldest);
    if (trace.over || trace.upTo >= last) return trace;

    return yield* this.timeline.visit(trace.upTo, function* (cursor) {
      const { simulation } = cursor;
      let seen: PacketFacts | undefined;
      const stop = cursor.listen(stagesOf(simulation.model), (event) => {
        // Another request may be extending the same trace.
        if (event.packet?.[key] !== id || event.cycle <= trace.upTo) return;
        const frozen = freezeEvent(event);
        trace.events.push(frozen);
        trace.packets.add(event.packet.id);
        seen = frozen.packet;
      });
      try {
        while (!trace.over && !cursor.past(last)) {
          cursor.advance(last);
          trace.upTo = Math.max(trace.upTo, cursor.cycle);
          if (seen) trace.over = isOver(simulation, seen, key, [...trace.packets]);
          seen = undefined;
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

interface Snapshot {
  readonly status: Journey['status'];
  readonly live: PacketFacts | undefined;
}

/** What is needed of the present, which may move on during a replay. */
function snapshotOf(place: PacketPlace): Snapshot {
  return 'packet' in place
    ? { status: place.status, live: freezePacket(place.packet) }
    : { status: 'gone', live: undefined };
}

function journeyOf(
  { status, live }: Snapshot,
  traced: readonly EventFacts[],
  now: number,
): Journey | undefined {
  const events = traced.filter(({ cycle }) => cycle <= now);
  const packet = live ?? events.at(-1)?.packet;
  const destinations = events.at(0)?.packet?.destinations;
  return (
    packet && {
      packet: destinations ? { ...packet, dst: destinations[0], destinations } : packet,
      status,
      events,
    }
  );
}

function isOver(
  simulation: Simulation,
  { traffic, origin }: PacketFacts,
  key: Key,
  ids: readonly number[],
): boolean {
  if (ids.some((id) => findPacket(simulation, id).status !== 'gone')) return false;
  return key === 'id' || !simulation.sources.workloads[traffic].owes?.(origin);
}

/** The routers that one flit has reached, oldest first. Until it has reached any, the one that it will enter. */
export function visitsOf({ packet, events }: Journey, flit: number, { topology }: Model): Visit[] {
  const own = events.filter((event) => (event.flit?.index ?? flit) === flit && event.router >= 0);
  const entry =
    own.find(({ type }) => type === CoreEvents.flitInject) ?? topology.nodes[packet.src].injects[0];
  const visits: Visit[] = [{ router: entry.router }];
  for (const event of own) {
    const { type, router, cycle } = event;
    // A head that is dropped at a router's door never arrives there.
    const turnedAway =
      type === CoreEvents.packetDrop && flit === 0 && !visits.some((it) => it.router === router);
    if (type === CoreEvents.flitArrive || turnedAway) {
      if (visits[0].arrivedAt === undefined) visits.pop();
      visits.push({ router, arrivedAt: cycle });
    }
    const visit = visits.findLast((it) => it.router === router);
    if (visit) visit.latest = event;
    if (visit && type === CoreEvents.flitDepart) visit.departure = event;
  }
  return visits;
}
