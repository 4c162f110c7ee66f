import { destinationsOf, flitLabel, type FlitFacts, type PacketFacts } from '../kernel/facts.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import { profilesOf } from '../router/router.ts';
import { trafficName } from '../traffic/traffic.ts';
import { findFlits, findPacket, type FlitPlace, undelivered } from './locate.ts';
import { destinationsName, placeSummary, spanSummary } from './summaries.ts';
import { Collection, field, type Fields, listOf, oneOf, orNull, Shape, Types, type Value } from './values.ts';

export interface PacketHandle {
  readonly simulation: Simulation;
  readonly packet: PacketFacts;
}

export interface FlitHandle {
  readonly simulation: Simulation;
  readonly flit: FlitFacts;
}

function placesOf({ simulation, packet }: PacketHandle): Collection {
  const found = findPacket(simulation, packet.id);
  let places: FlitPlace[] | undefined;
  const all = (): FlitPlace[] =>
    (places ??= found.status === 'under way' ? findFlits(simulation, packet) : []);
  const at = (index: number): string | null => {
    if (found.status === 'backlog') return found.queue.name;
    const place = all().find(({ flit }) => flit.index === index);
    return place ? placeSummary(place, simulation) : null;
  };
  return new Collection(packet.size, at, undefined, () => spanSummary(all(), simulation) ?? found.status);
}

const multicastFields: Fields<PacketHandle> = {
  destinations: field(listOf(Types.node), 'All nodes that it is bound for; `dst` is the first.', (it) =>
    Collection.of(destinationsOf(it.packet), (node) => node),
  ),
  undelivered: field(Types.count, 'The destinations that none of its copies has reached yet.', (it) =>
    undelivered(it.simulation, it.packet),
  ),
};

const origin = field<PacketHandle>(
  Types.count,
  'The id of the packet that began its exchange, as a request does for its reply; otherwise its own.',
  (it) => it.packet.origin,
);

function routingFields({ routing, routingBlock }: Model): Fields<PacketHandle> {
  const described = ({
    simulation: { packets },
    packet,
  }: PacketHandle): Readonly<Record<string, Value>> | undefined => {
    const row = packets.find(packet.id);
    return routing.describe?.(packet.src, packet.dst, row < 0 ? undefined : packets.routeState[row]);
  };
  return Object.fromEntries(
    Object.entries(routingBlock.part.packetFields ?? {}).map(([name, { type, doc }]) => [
      name,
      field<PacketHandle>(type, doc, (it) => described(it)?.[name] ?? null),
    ]),
  );
}

function trafficFields({ traffic }: Model): Fields<PacketHandle> {
  const read = (name: string, { simulation, packet }: PacketHandle): Value => {
    const own = traffic[packet.traffic].part.packetFields?.[name];
    if (!own) return null;
    const { packets, sources } = simulation;
    const row = packets.find(packet.id);
    return row < 0 ? null : own.read({ workload: sources.workloads[packet.traffic], tag: packets.tag[row] });
  };
  return Object.fromEntries(
    [...new Set(traffic.map(({ part }) => part))]
      .flatMap(({ packetFields = {} }) => Object.entries(packetFields))
      .map(([name, { type, doc }]) => [name, field<PacketHandle>(type, doc, (it) => read(name, it))]),
  );
}

export function packetShapeOf(model: Model): Shape<PacketHandle> {
  const { nodes } = model.topology;
  const names = model.traffic.map((block) => trafficName(block, model));
  const kinds = model.traffic.map((block) => block.part.packetKinds?.(block).map(({ name }) => name) ?? []);
  const allKinds = [...new Set(kinds.flat())];
  const kind = field<PacketHandle>(
    oneOf(allKinds),
    'Its kind, where its traffic has several.',
    ({ packet }) => kinds[packet.traffic].at(packet.kind) ?? null,
  );
  return new Shape<PacketHandle>(
    'packet',
    {
      id: field(Types.count, 'The same in every design under the same traffic.', (it) => it.packet.id),
      src: field(Types.node, 'The node that sent it.', (it) => it.packet.src),
      dst: field(Types.node, 'The node that it is bound for.', (it) => it.packet.dst),
      ...(profilesOf(model).some(({ forks }) => forks) && multicastFields),
      size: field(Types.flits, 'Its length.', (it) => it.packet.size),
      traffic: field(
        oneOf([...new Set(names)]),
        'The name of its traffic.',
        (it) => names[it.packet.traffic],
      ),
      ...(allKinds.length > 0 && { kind }),
      ...(allKinds.length > 1 && { origin }),
      created: field(Types.cycles, 'The cycle of its creation.', (it) => it.packet.createdAt),
      injected: field(Types.cycles, 'The cycle when its head left the source.', (it) =>
        orNull(it.packet.injectedAt),
      ),
      age: field(
        Types.cycles,
        'Cycles since its creation.',
        (it) => it.simulation.cycle - it.packet.createdAt,
      ),
      latency: field(Types.cycles, 'From creation to delivery; null until then.', ({ packet }) =>
        packet.deliveredAt < 0 ? null : packet.deliveredAt - packet.createdAt,
      ),
      hops: field(Types.count, 'Links between routers that its head has taken.', (it) => it.packet.hops),
      ...routingFields(model),
      ...trafficFields(model),
      where: field(
        listOf(Types.text),
        'Where each of its flits is; null once it has left the network. In short, the routers that it spans.',
        placesOf,
      ),
    },
    ({ packet, packet: { id, src, size } }) =>
      `packet ${id}  ${nodes[src].name} -> ${destinationsName(packet, model)}  ${size} ${size === 1 ? 'flit' : 'flits'}`,
  );
}

export function flitShapeOf(packetShape: Shape<PacketHandle>): Shape<FlitHandle> {
  return new Shape<FlitHandle>(
    'flit',
    {
      head: field(Types.boolean, 'Whether it is the first of its packet.', (it) => it.flit.head),
      tail: field(Types.boolean, 'Whether it is the last of its packet.', (it) => it.flit.tail),
      index: field(Types.count, 'Its place in its packet, from 0.', (it) => it.flit.index),
      packet: field(packetShape.type, 'Its packet.', ({ simulation, flit }) =>
        packetShape.of({ simulation, packet: flit.packet }),
      ),
    },
    ({ simulation, flit }) => {
      const role = flit.head ? 'head' : flit.tail ? 'tail' : 'body';
      const { nodes } = simulation.model.topology;
      const { id, src } = flit.packet;
      return `${flitLabel(flit)}  ${nodes[src].name} -> ${destinationsName(flit.packet, simulation.model)}  ${role} of packet ${id}`;
    },
  );
}
