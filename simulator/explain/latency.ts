// Where a packet's latency went. It is read off the core events, so it holds for every kind of router.
//
// The head's way is cut at its arrivals and departures. What the tail takes longer is serialisation, less the
// cycles that body flits lost to other packets, which are contention at the routers where they lost them.
import { inBaseCycles } from '../kernel/domains.ts';
import { CoreEvents, type EventFacts, type EventType, stallReasons } from '../kernel/events.ts';
import { destinationsOf, freezePacket, type PacketFacts } from '../kernel/facts.ts';
import type { Simulation } from '../kernel/simulation.ts';

/** In cycles. The five parts add up to `latency`. */
export interface LatencySplit {
  readonly packet: PacketFacts;
  readonly latency: number;
  /** From creation until the head leaves its source. */
  readonly sourceQueue: number;
  /** What a lone head would spend in the routers. */
  readonly pipeline: number;
  /** The head's time on links, and on the channels from its source and to its destination. */
  readonly wire: number;
  /** From the head's arrival to the tail's: a cycle for each flit, and more on narrow links or short of credits. */
  readonly serialization: number;
  readonly contention: number;
  /** In the order of its path. */
  readonly routers: readonly RouterShare[];
}

export interface RouterShare {
  readonly router: number;
  readonly pipeline: number;
  readonly contention: number;
  /** As much of the contention as is down to one packet or another, most first. */
  readonly losses: readonly Loss[];
}

export interface Loss {
  readonly packet: number;
  /** What the rival had. `queue`: it was ahead in the same buffer. */
  readonly reason: (typeof stallReasons)[number] | 'queue';
  readonly cycles: number;
}

/** The head's stay at a router. Stays form a tree where a packet forks. */
interface Stay {
  readonly router: number;
  readonly arrivedAt: number;
  readonly from: Departure | undefined;
  /** The packet that it found ahead in its buffer, or -1. */
  readonly ahead: number;
  headStalls: number;
  readonly headLosses: Loss[];
  readonly bodyLosses: Loss[];
}

interface Departure {
  readonly stay: Stay;
  readonly cycle: number;
  /** When the head reached the node at the end of this channel. */
  ejectedAt?: number;
}

interface Trail {
  /** Destinations that no copy of the packet has reached, or been dropped for. */
  unsettled: number;
  readonly stays: Stay[];
  /** By link, or by `~node` for the channel to a node. */
  readonly departures: Map<number, Departure>;
}

/**
 * Reports each packet that is injected from now on when it is delivered, or only the one with the id `only`.
 * Returns the function that stops it.
 */
export function explainLatencies(
  simulation: Simulation,
  report: (split: LatencySplit) => void,
  only?: number,
): () => void {
  const trails = new Map<number, Trail>();
  const on = (
    type: EventType,
    act: (event: EventFacts, trail: Trail, packet: PacketFacts) => void,
  ): (() => void) =>
    simulation.emitter(type).listen((event) => {
      const { packet } = event;
      const trail = packet && trails.get(packet.id);
      if (trail) act(event, trail, packet);
    });
  const stayAt = ({ stays }: Trail, router: number): Stay | undefined =>
    stays.findLast((it) => it.router === router);
  const channelOf = ({ link, node }: EventFacts): number => (link >= 0 ? link : ~node);
  const settle = (trail: Trail, packet: PacketFacts): void => {
    trail.unsettled -= destinationsOf(packet).length;
    if (trail.unsettled === 0) trails.delete(packet.id);
  };

  const stops = [
    simulation.emitter(CoreEvents.flitInject).listen(({ flit }) => {
      if (!flit?.head || (only !== undefined && flit.packet.id !== only)) return;
      trails.set(flit.packet.id, {
        unsettled: destinationsOf(flit.packet).length,
        stays: [],
        departures: new Map(),
      });
    }),
    on(CoreEvents.flitArrive, (event, { stays, departures }) => {
      if (!event.flit?.head) return;
      const { router, cycle: arrivedAt, link } = event;
      const from = link < 0 ? undefined : departures.get(link);
      const ahead = packetAhead(simulation, event);
      stays.push({ router, arrivedAt, from, ahead, headStalls: 0, headLosses: [], bodyLosses: [] });
    }),
    on(CoreEvents.flitStall, ({ router, flit, details: [reason, , rival] }, trail, { id }) => {
      const stay = stayAt(trail, router);
      if (!stay || !flit) return;
      if (flit.head) stay.headStalls++;
      if (rival < 0 || rival === id) return;
      addLoss(flit.head ? stay.headLosses : stay.bodyLosses, {
        packet: rival,
        reason: stallReasons[reason],
        cycles: 1,
      });
    }),
    on(CoreEvents.flitDepart, (event, trail) => {
      const stay = event.flit?.head ? stayAt(trail, event.router) : undefined;
      if (stay) trail.departures.set(channelOf(event), { stay, cycle: event.cycle });
    }),
    on(CoreEvents.flitEject, (event, { departures }) => {
      const departure = departures.get(channelOf(event));
      if (departure) departure.ejectedAt ??= event.cycle;
    }),
    on(CoreEvents.packetDeliver, (event, trail, packet) => {
      const last = trail.departures.get(channelOf(event));
      if (last) report(splitOf(simulation, freezePacket(packet), last));
      settle(trail, packet);
    }),
    on(CoreEvents.packetDrop, (_event, trail, packet) => settle(trail, packet)),
  ];
  return () => stops.forEach((stop) => stop());
}

function packetAhead({ bankOf, wiring }: Simulation, { router, port, vc, packet }: EventFacts): number {
  if (port < 0 || vc < 0) return -1;
  const queue = bankOf[router].input(wiring.inputLane(router, port, vc));
  if (queue.occupancy < 2) return -1;
  return queue.flits().findLast((flit) => flit.packet.id !== packet?.id)?.packet.id ?? -1;
}

function addLoss(losses: Loss[], loss: Loss): void {
  const index = losses.findIndex(({ packet, reason }) => packet === loss.packet && reason === loss.reason);
  if (index < 0) losses.push(loss);
  else losses[index] = { ...loss, cycles: losses[index].cycles + loss.cycles };
}

/** Adds as many of `losses` to `into` as fit in `cycles`, and returns how many cycles that was. */
function charge(into: Loss[], losses: readonly Loss[], cycles: number): number {
  let charged = 0;
  for (const loss of losses) {
    const share = Math.min(loss.cycles, cycles - charged);
    if (share > 0) addLoss(into, { ...loss, cycles: share });
    charged += Math.max(0, share);
  }
  return charged;
}

function splitOf({ wiring }: Simulation, packet: PacketFacts, last: Departure): LatencySplit {
  const { createdAt, injectedAt, deliveredAt, size } = packet;
  const headOutAt = last.ejectedAt ?? deliveredAt;
  const routers: RouterShare[] = [];
  let serialization = deliveredAt - headOutAt;
  let wire = headOutAt - injectedAt;
  // From the last router back: a gap that opens early may close again while the head waits further on.
  for (let it: Departure | undefined = last; it; it = it.stay.from) {
    const { router, arrivedAt, ahead, headStalls, headLosses, bodyLosses }: Stay = it.stay;
    const stayed = it.cycle - arrivedAt;
    const { timing } = wiring.profiles[router];
    const beyond = Math.max(0, stayed - timing.head - (timing.storesPackets ? size - 1 : 0));
    // A router on a slow clock is contended for in whole cycles of its own. The rest is the wait for an edge.
    const period = wiring.period[router];
    const waited = inBaseCycles(Math.floor(beyond / period), period);
    const pipeline = stayed - waited;
    const losses: Loss[] = [];
    if (ahead >= 0) charge(losses, [{ packet: ahead, reason: 'queue', cycles: waited - headStalls }], waited);
    charge(losses, headLosses, waited);
    const stretched = charge(losses, bodyLosses, serialization - (size - 1));
    serialization -= stretched;
    wire -= stayed;
    losses.sort((a, b) => b.cycles - a.cycles);
    routers.unshift({ router, pipeline, contention: waited + stretched, losses });
  }
  const total = (part: 'pipeline' | 'contention'): number => routers.reduce((sum, it) => sum + it[part], 0);
  return {
    packet,
    latency: deliveredAt - createdAt,
    sourceQueue: injectedAt - createdAt,
    pipeline: total('pipeline'),
    wire,
    serialization,
    contention: total('contention'),
    routers,
  };
}
