// What can be asked of a packet or flit, whether it is a live view of the tables or a copy that outlasts it.
import type { EventFacts } from './events.ts';

export interface PacketFacts {
  readonly id: number;
  /** The id of the packet that began its exchange, as a request does for its reply; otherwise its own. */
  readonly origin: number;
  readonly src: number;
  readonly dst: number;
  /** Only for a copy of a multicast packet that has several. `dst` is the first. */
  readonly destinations?: readonly number[];
  readonly size: number;
  /** The index of its traffic block in the model. */
  readonly traffic: number;
  /** Which of its traffic part's `packetKinds` it is. */
  readonly kind: number;
  readonly createdAt: number;
  /** -1 until then. */
  readonly injectedAt: number;
  readonly deliveredAt: number;
  /** Links between routers that its head has taken. */
  readonly hops: number;
}

export interface FlitFacts {
  readonly packet: PacketFacts;
  readonly index: number;
  readonly head: boolean;
  readonly tail: boolean;
}

export function freezePacket(packet: PacketFacts): PacketFacts {
  const { id, src, dst, size, traffic, kind, createdAt, injectedAt, deliveredAt, hops } = packet;
  const { origin, destinations } = packet;
  return {
    id,
    origin,
    src,
    dst,
    destinations,
    size,
    traffic,
    kind,
    createdAt,
    injectedAt,
    deliveredAt,
    hops,
  };
}

export function destinationsOf({ destinations, dst }: PacketFacts): readonly number[] {
  return destinations ?? [dst];
}

export function freezeFlit({ packet, index, head, tail }: FlitFacts): FlitFacts {
  return { packet: freezePacket(packet), index, head, tail };
}

export function freezeEvent(event: EventFacts): EventFacts {
  const { type, cycle, router, port, vc, node, link } = event;
  const flit = event.flit && freezeFlit(event.flit);
  const packet = flit?.packet ?? (event.packet && freezePacket(event.packet));
  const details = event.details.slice(0, Object.keys(type.details).length);
  return { type, cycle, router, port, vc, node, link, flit, packet, details };
}

/** `H12`, `B12`, `T12`, or `HT12` for a packet of one flit. */
export function flitLabel({ head, tail, packet }: FlitFacts): string {
  return `${(head ? 'H' : '') + (tail ? 'T' : '') || 'B'}${packet.id}`;
}
