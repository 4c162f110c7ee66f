// An event as named fields. A field that the event does not have is left out.
import { scopeOf } from '../../simulator/inspect/scope.ts';
import type { Struct, Value } from '../../simulator/inspect/values.ts';
import type { EventFacts } from '../../simulator/kernel/events.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';

export interface EventRecord {
  readonly cycle: number;
  readonly event: string;
  readonly router?: number;
  readonly port?: string;
  readonly vc?: number;
  readonly packet?: {
    readonly id: number;
    readonly src: number;
    readonly dst: number;
    readonly size: number;
    /** Only for a copy of a multicast that has several. */
    readonly destinations?: readonly number[];
    /** Only for a packet that another has led to. */
    readonly origin?: number;
  };
  readonly flit?: { readonly index: number; readonly head: boolean; readonly tail: boolean };
  /** What expressions read as `event.NAME`. */
  readonly details?: Readonly<Record<string, Value>>;
}

export function recordOf(event: EventFacts, simulation: Simulation): EventRecord {
  const { model } = simulation;
  const { cycle, type, router, port, vc, packet, flit } = event;
  let details: Record<string, Value> | undefined;
  for (const key in type.details) {
    const fields = scopeOf(model).shape(type).of({ simulation, event }).get('event') as Struct;
    const value = fields.get(key);
    if (value !== null) (details ??= {})[key] = value;
  }
  return {
    cycle,
    event: type.name,
    router: router < 0 ? undefined : router,
    port: router < 0 || port < 0 ? undefined : model.topology.routers[router].ports[port],
    vc: vc < 0 ? undefined : vc,
    packet: packet && {
      id: packet.id,
      src: packet.src,
      dst: packet.dst,
      size: packet.size,
      destinations: packet.destinations,
      origin: packet.origin === packet.id ? undefined : packet.origin,
    },
    flit: flit && { index: flit.index, head: flit.head, tail: flit.tail },
    details,
  };
}
