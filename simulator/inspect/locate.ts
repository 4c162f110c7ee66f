// Where a packet is now.
import type { FlitInTransit } from '../kernel/fabric.ts';
import { destinationsOf, type FlitFacts, type PacketFacts } from '../kernel/facts.ts';
import type { Queue } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { SourceQueue } from '../kernel/source-queue.ts';

export type FlitPlace =
  | { readonly flit: FlitFacts; readonly queue: Queue; readonly position: number }
  | { readonly flit: FlitFacts; readonly transit: FlitInTransit };

export type PacketPlace =
  | { readonly status: 'unborn' | 'gone' }
  /** `ahead` counts the packets of its own source that wait in front of it. */
  | {
      readonly status: 'backlog';
      readonly packet: PacketFacts;
      readonly queue: SourceQueue;
      readonly ahead: number;
    }
  | { readonly status: 'under way'; readonly packet: PacketFacts };

export function findPacket(simulation: Simulation, id: number): PacketPlace {
  const { sources, packets, injectors } = simulation;
  const source = id % sources.count;
  const sequence = Math.floor(id / sources.count);
  if (!Number.isInteger(id) || id < 0 || !(sequence < sources.created[source])) return { status: 'unborn' };
  const ahead = sequence - sources.taken[source];
  if (ahead >= 0) {
    const queue = new SourceQueue(simulation, sources.node[source], injectors.queueOf[source]);
    return { status: 'backlog', packet: sources.peek(source, ahead), queue, ahead };
  }
  const row = packets.find(id);
  return row < 0 ? { status: 'gone' } : { status: 'under way', packet: simulation.packetFacts(row) };
}

/** The flits of a packet that is under way, foremost first: at its source, on channels, and in `routers`. */
export function findFlits(
  simulation: Simulation,
  packet: PacketFacts,
  routers: Iterable<number> = simulation.banks.flatMap((bank) => [...bank.occupied()]),
): FlitPlace[] {
  const queues: Queue[] = SourceQueue.allOf(simulation, packet.src);
  for (const router of routers) queues.push(...simulation.bankOf[router].queues(router));
  const places: FlitPlace[] = [
    ...queues.flatMap((queue) => queue.flits().map((flit, position) => ({ flit, queue, position }))),
    ...simulation.fabric
      .inTransit()
      .map((transit) => ({ flit: simulation.flitFacts(transit.flit), transit })),
  ];
  return places
    .filter(({ flit }) => flit.packet.id === packet.id)
    .sort((a, b) => a.flit.index - b.flit.index);
}

/** The destinations that a packet has yet to reach. Each copy of a multicast is a row under its id. */
export function undelivered(simulation: Simulation, packet: PacketFacts): number {
  const { packets } = simulation;
  if (findPacket(simulation, packet.id).status === 'backlog') return destinationsOf(packet).length;
  // While a branch is being copied, its destinations are in two rows.
  const left = new Set<number>();
  for (let row = 0; row < packets.extent; row++) {
    if (packets.id[row] !== packet.id || packets.deliveredAt[row] >= 0) continue;
    for (const { dst } of packets.targetsOf(row)) left.add(dst);
  }
  return left.size;
}
