// The names that expressions start from.
import { CoreEvents, type EventFacts, type EventType } from '../kernel/events.ts';
import type { FlitFacts, PacketFacts } from '../kernel/facts.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import type { Part } from '../parts/part.ts';
import type { RouterBank, RouterFields } from '../router/router.ts';
import { findPacket } from './locate.ts';
import { type NodeHandle, nodeShapeOf } from './node-shape.ts';
import { type FlitHandle, flitShapeOf, type PacketHandle, packetShapeOf } from './packet-shapes.ts';
import { statsShapeOf } from './result-shape.ts';
import { type FlitShapes, type RouterHandle, routerShapeOf } from './router-shape.ts';
import {
  type Field,
  field,
  type Fields,
  orNull,
  Shape,
  type Struct,
  Types,
  type Value,
  type ValueType,
} from './values.ts';

export interface Scope {
  readonly simulation: Simulation;
  /** The event being tested, or the one that the debugger stopped on. */
  readonly event: EventFacts | undefined;
  /** A stack frame's own: `router`, and `flit` and `packet` where the event has none. */
  readonly focus?: { readonly flit?: FlitFacts; readonly router?: number };
  /** Knows packets that have left the network, for `packet(12)`. */
  readonly recall?: (id: number) => PacketFacts | undefined;
}

/** Every event that can happen in a model. */
export function eventsOf(model: Model): EventType[] {
  const { routers, links, traffic, instruments, routingBlock } = model;
  const parts = new Set<Part>([routingBlock.part]);
  for (const blocks of [routers, links, traffic, instruments]) for (const { part } of blocks) parts.add(part);
  return [...new Set([...Object.values(CoreEvents), ...[...parts].flatMap((part) => part.events ?? [])])];
}

/** The shapes of one model. */
export class Shapes implements FlitShapes {
  readonly packetShape: Shape<PacketHandle>;
  readonly flitShape: Shape<FlitHandle>;
  readonly nodeShape: Shape<NodeHandle>;
  readonly statsShape: Shape<Simulation>;
  /** With the fields of every router kind in the model. */
  readonly routerType: ValueType;

  private readonly routerShapes = new Map<Part, Shape<RouterHandle>>();
  private readonly scopeShapes = new Map<EventType | undefined, Shape<Scope>>();

  constructor(private readonly model: Model) {
    this.packetShape = packetShapeOf(model);
    this.flitShape = flitShapeOf(this.packetShape);
    this.nodeShape = nodeShapeOf(model, this);
    this.statsShape = statsShapeOf(model);
    const all: RouterFields<RouterBank> = {};
    for (const part of new Set(model.routers.map((block) => block.part))) {
      this.routerShapes.set(part, routerShapeOf(model, this, part.fields));
      for (const level of Object.keys(part.fields) as (keyof typeof all)[]) {
        all[level] = { ...all[level], ...part.fields[level] };
      }
    }
    this.routerType = routerShapeOf(model, this, all).type;
  }

  /** The bare names where `event` has happened. Without one, those of any event. */
  shape(event?: EventType): Shape<Scope> {
    const shape = this.scopeShapes.get(event) ?? new Shape('scope', this.scopeFields(event));
    this.scopeShapes.set(event, shape);
    return shape;
  }

  router({ simulation }: Scope, router: number): Struct | null {
    const shape = this.routerShapes.get(this.model.routers[router]?.part);
    return shape?.of({ simulation, bank: simulation.bankOf[router], router, port: -1, vc: -1 }) ?? null;
  }

  node({ simulation }: Scope, node: number): Value {
    return this.model.topology.nodes[node] ? this.nodeShape.of({ simulation, node }) : null;
  }

  packet({ simulation, event, recall }: Scope, id: number): Value {
    const place = findPacket(simulation, id);
    const packet = 'packet' in place ? place.packet : event?.packet?.id === id ? event.packet : recall?.(id);
    return this.packetShape.of(packet && { simulation, packet });
  }

  private scopeFields(type: EventType | undefined): Fields<Scope> {
    const about = type?.about ?? 'flit';
    const details = new Shape(
      'event',
      this.detailFields(type ? [type] : eventsOf(this.model)),
      (it) => it.event?.type.name ?? '',
    );
    const flit = field<Scope>(this.flitShape.type, "The event's flit.", ({ simulation, event, focus }) => {
      const flit = event?.flit ?? focus?.flit;
      return this.flitShape.of(flit && { simulation, flit });
    });
    const packet = field<Scope>(
      this.packetShape.type,
      "The event's packet.",
      ({ simulation, event, focus }) => {
        const packet = event?.packet ?? focus?.flit?.packet;
        return this.packetShape.of(packet && { simulation, packet });
      },
    );
    return {
      cycle: field(Types.cycles, 'The present cycle.', (it) => it.simulation.cycle),
      router: field(this.routerType, "The event's router.", (it) =>
        this.router(it, it.focus?.router ?? it.event?.router ?? -1),
      ),
      port: field(Types.port, "The event's port.", (it) => this.portName(it, it.event?.port ?? -1)),
      vc: field(Types.count, "The event's virtual channel.", (it) => orNull(it.event?.vc ?? -1)),
      ...(about === 'flit' && { flit }),
      ...(about !== 'nothing' && { packet }),
      event: field(details.type, 'The further fields of the event.', (it) => details.of(it.event && it)),
      stats: field(this.statsShape.type, 'The statistics so far.', (it) => this.statsShape.of(it.simulation)),
    };
  }

  private detailFields(types: readonly EventType[]): Fields<Scope> {
    const name = field<Scope>(Types.text, 'The name of the event.', (it) => it.event?.type.name ?? null);
    const details = types.flatMap((type) =>
      Object.entries(type.details).map(([key, { type, doc }]): [string, Field<Scope>] => [
        key,
        field(type, doc, (it) => this.detail(it, key)),
      ]),
    );
    return { name, ...Object.fromEntries(details) };
  }

  private detail(scope: Scope, key: string): Value {
    const { event } = scope;
    if (!event || !Object.hasOwn(event.type.details, key)) return null;
    const { type } = event.type.details[key];
    const value = event.details[Object.keys(event.type.details).indexOf(key)];
    if (type.kind === 'port') return this.portName(scope, value);
    if (type.kind === 'boolean') return value !== 0;
    return type.kind === 'text' ? (type.choices?.[value] ?? null) : orNull(value);
  }

  private portName({ event }: Scope, port: number): string | null {
    return event && event.router >= 0 && port >= 0
      ? this.model.topology.routers[event.router].ports[port]
      : null;
  }
}

const shapes = new WeakMap<Model, Shapes>();

export function scopeOf(model: Model): Shapes {
  const made = shapes.get(model) ?? new Shapes(model);
  shapes.set(model, made);
  return made;
}
