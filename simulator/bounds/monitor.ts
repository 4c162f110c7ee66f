// Holds a run against its network-calculus bounds, from cycle 0. It only listens.
import type { Calculus, FlowBound, RouterBound } from '../analysis/calculus.ts';
import { oneOf, Types } from '../inspect/values.ts';
import type { Emitter } from '../kernel/bus.ts';
import { CoreEvents, defineEvent, type EventFacts, type EventType } from '../kernel/events.ts';
import type { PacketFacts } from '../kernel/facts.ts';
import type { Instrument } from '../kernel/instrument.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { INJECTION_DELAY } from '../kernel/wiring.ts';
import { ROUNDING } from '../rounding.ts';

const kinds = ['delay', 'backlog', 'arrival'] as const;

export const boundExceed = defineEvent(
  'bound.exceed',
  'packet',
  "a packet is later than its flow's bound, a router holds more than its own, or a source breaks its arrival curve",
  {
    kind: { type: oneOf(kinds), doc: 'Which bound.' },
    value: { type: Types.count, doc: 'The delay in cycles, or the backlog or burst in flits.' },
    bound: { type: Types.count, doc: 'The most that it should be.' },
  },
);

export const backlogPeak = defineEvent('backlog.peak', 'flit', 'a router holds more flits than it ever has', {
  flits: { type: Types.flits, doc: 'The flits that it holds.' },
});

class FlowRecord {
  created = 0;
  delivered = 0;
  /** -1 until a packet is delivered. */
  worst = -1;
  /** The flits by which the source was ahead of its rate, when it last created a packet. */
  ahead = 0;
  lastCreatedAt = 0;
}

class RouterRecord {
  arrivals = 0;
  departures = 0;
  peak = 0;
}

export interface Watched<Bound, Seen> {
  readonly bound: Bound;
  readonly seen: Seen;
}

export type WatchedFlow = Watched<FlowBound, FlowRecord>;
export type WatchedRouter = Watched<RouterBound, RouterRecord>;

export class BoundsMonitor implements Instrument {
  readonly flows: readonly WatchedFlow[];
  readonly routers: ReadonlyMap<number, WatchedRouter>;
  /** By traffic block, and then by source node. */
  private readonly flowOf: Map<number, WatchedFlow>[];
  private readonly counts: { exceeded: number };
  private readonly exceed: Emitter;
  private readonly peak: Emitter;

  constructor(
    { flows, routers }: Calculus,
    readonly simulation: Simulation,
  ) {
    const { state, model } = simulation;
    this.flows = flows.map((bound) => ({ bound, seen: state.add(new FlowRecord()) }));
    this.routers = new Map(
      [...routers].map(([id, bound]) => [id, { bound, seen: state.add(new RouterRecord()) }]),
    );
    this.flowOf = model.traffic.map(() => new Map<number, WatchedFlow>());
    for (const flow of this.flows) this.flowOf[flow.bound.traffic].set(flow.bound.src, flow);
    this.counts = state.add({ exceeded: 0 });
    this.exceed = simulation.emitter(boundExceed);
    this.peak = simulation.emitter(backlogPeak);

    this.onPacket(CoreEvents.packetCreate, (flow, packet, event) => this.created(flow, packet, event));
    this.onPacket(CoreEvents.packetDeliver, (flow, packet, event) => this.delivered(flow, packet, event));
    const arrive = simulation.emitter(CoreEvents.flitArrive);
    arrive.listen(() => this.arrived(arrive));
    simulation.emitter(CoreEvents.switchGrant).listen(({ router }) => {
      const watched = this.routers.get(router);
      if (watched) watched.seen.departures++;
    });
  }

  metrics(): Record<string, number | null> {
    const { wiring, statistics } = this.simulation;
    const offered = new Map<number, number>();
    for (const { bound } of this.flows) {
      for (const channel of bound.channels.filter((it) => wiring.link[it] >= 0))
        offered.set(channel, (offered.get(channel) ?? 0) + bound.rate);
    }
    return {
      bounds_exceeded: this.counts.exceeded,
      delay_bound_mean: meanOf(this.flows.map(({ bound }) => bound.delay)),
      link_utilization: meanOf(Array.from(offered.keys(), (channel) => statistics.utilization(channel))),
      link_utilization_offered: meanOf([...offered.values()]),
    };
  }

  private onPacket(
    type: EventType,
    act: (flow: WatchedFlow, packet: PacketFacts, event: EventFacts) => void,
  ): void {
    this.simulation.emitter(type).listen((event) => {
      const { packet } = event;
      const flow = packet && this.flowOf[packet.traffic].get(packet.src);
      if (flow) act(flow, packet, event);
    });
  }

  private created({ bound, seen }: WatchedFlow, packet: PacketFacts, event: EventFacts): void {
    seen.created++;
    seen.ahead = Math.max(0, seen.ahead - bound.rate * (event.cycle - seen.lastCreatedAt)) + packet.size;
    seen.lastCreatedAt = event.cycle;
    // The present cycle is part of the span, and adds its share of the rate.
    this.compare('arrival', seen.ahead - bound.rate, bound.burst, event);
  }

  private delivered({ bound, seen }: WatchedFlow, packet: PacketFacts, event: EventFacts): void {
    const delay = packet.deliveredAt - packet.createdAt - INJECTION_DELAY;
    seen.delivered++;
    seen.worst = Math.max(seen.worst, delay);
    this.compare('delay', delay, bound.delay, event);
  }

  private arrived(event: Emitter): void {
    const watched = this.routers.get(event.router);
    if (!watched) return;
    const { bound, seen } = watched;
    const backlog = ++seen.arrivals - seen.departures;
    if (backlog > seen.peak) {
      seen.peak = backlog;
      if (this.peak.on) this.peak.with(backlog).atRouter(event.router, event.port, event.flitNumber);
    }
    this.compare('backlog', backlog, wholeFlits(bound.backlog), event);
  }

  private compare(kind: (typeof kinds)[number], value: number, bound: number, event: EventFacts): void {
    if (!exceeds(value, bound)) return;
    this.counts.exceeded++;
    if (this.exceed.on)
      this.exceed
        .with(kinds.indexOf(kind), value, bound)
        .atRouter(event.router, event.port, -1, event.packet);
  }
}

export function finite(value: number): number | null {
  return value < Infinity ? Number(value.toPrecision(12)) : null;
}

function meanOf(values: readonly number[]): number | null {
  return values.length > 0 ? finite(values.reduce((a, b) => a + b) / values.length) : null;
}

export function exceeds(value: number, bound: number): boolean {
  return value > bound * (1 + ROUNDING);
}

/** The calculus takes traffic for a fluid, and a buffer holds whole flits. */
export function wholeFlits(backlog: number): number {
  return Math.ceil(backlog * (1 - ROUNDING));
}
