// The waits that sources and all router kinds have in common: for a lane, for room in it, or for their turn.
import type { PacketFacts } from './facts.ts';
import { Holder } from './lanes.ts';
import { channelName, outputName } from './names.ts';
import type { Queue, Wait } from './queue.ts';
import type { Simulation } from './simulation.ts';

/** A wait that ends by itself. */
export function passing(reason: string, wants: string): Wait {
  return { reason, wants, blockers: [], stuck: false };
}

/** A wait that only a move of the front flit of `queue`, in the same router, can end. */
export function waitBehind(queue: Queue, reason: string, wants: string): Wait {
  const blocker = { queue, packet: queue.flits().at(0)?.packet, does: `is at the front of ${queue.name}` };
  return { reason, wants, blockers: [blocker], stuck: true };
}

/**
 * What keeps a head from the downstream lane `to`, which it `wants` by that name. Nothing if it could have it now.
 * `feeder` is for a router whose packets leave from another queue than the buffer of the lane that they came in by.
 */
export function waitForLane(
  simulation: Simulation,
  to: number,
  needed: number,
  wants: string,
  feeder?: (lane: number) => Queue,
): Wait | undefined {
  const { fabric, bankOf, faults, wiring } = simulation;
  const name = outputName(simulation, to);
  const holder = fabric.holder(to);
  if (faults?.outages.isDown(wiring.channel[to])) return waitForRoom(simulation, to, name);
  if (holder === Holder.Free)
    return fabric.credits(to) >= needed ? undefined : waitForRoom(simulation, to, name, needed);
  const packet = holderOf(simulation, to);
  if (faults && isCutShort(simulation, to))
    return broken(`${wants}, which packet ${packet?.id} holds though a fault has cut it in two`);
  const queue = feeder?.(holder) ?? bankOf[wiring.router[holder]].input(holder);
  return { reason: 'vc', wants, blockers: [{ queue, packet, does: `holds ${name}` }], stuck: true };
}

/** The wait for a whole output, which the packet in `feeder` has for as long as it holds the lane `to`. */
export function waitForOutput(simulation: Simulation, to: number, feeder: Queue, reason: string): Wait {
  const { model, wiring } = simulation;
  const wants = `output ${model.topology.routers[feeder.router].ports[wiring.outputPort(wiring.channel[to])]}`;
  const wait = waitForLane(simulation, to, 0, wants, () => feeder);
  if (wait?.reason === 'fault') return wait;
  const blocker = { queue: feeder, packet: holderOf(simulation, to), does: `holds ${wants}` };
  return { reason, wants, blockers: [blocker], stuck: true };
}

function broken(wants: string): Wait {
  return { reason: 'fault', wants, blockers: [], stuck: true, broken: true };
}

export const NO_ROUTE = broken('a route, but its head names a destination that has none');

/** A head's wait for whichever of several lanes comes free first. */
export function waitForAny(waits: readonly Wait[], wants: string): Wait {
  if (waits.every(({ reason }) => reason === 'fault')) return waits.find(({ stuck }) => !stuck) ?? waits[0];
  return {
    reason: 'vc',
    wants,
    blockers: waits.flatMap(({ blockers }) => blockers),
    stuck: waits.every(({ stuck }) => stuck),
    broken: waits.some((wait) => wait.broken),
  };
}

/** Whether the tail of the packet that holds `to` is behind something that has failed for good. */
function isCutShort(simulation: Simulation, to: number): boolean {
  const { fabric, wiring, buffers, bankOf, faults } = simulation;
  const packet = holderOf(simulation, to)?.id;
  const first = fabric.holder(to);
  for (let lane = first; lane >= 0; lane = fabric.holder(lane)) {
    // The first lane speaks for itself while it has flits.
    const wait = lane !== first && buffers.held(lane) >= 0 && bankOf[wiring.router[lane]].input(lane).wait();
    if (wait && wait.reason === 'fault' && wait.stuck) return true;
    if (holderOf(simulation, lane)?.id !== packet) return false;
    if (faults?.outages.isDownForGood(wiring.channel[lane])) return true;
  }
  return false;
}

/** A sender's wait until the lane that it calls `output` has `needed` free slots. */
export function waitForRoom(simulation: Simulation, lane: number, output: string, needed = 1): Wait {
  const { wiring, bankOf, model, faults } = simulation;
  if (faults?.outages.isDown(wiring.channel[lane])) {
    const name = channelName(simulation, wiring.channel[lane]);
    if (faults.outages.isDownForGood(wiring.channel[lane]))
      return broken(`${name}, which has failed for good`);
    return passing('fault', `the repair of ${name}`);
  }
  const wants = `${wiring.blocks[wiring.channel[lane]].part.permission} from ${output}`;
  const router = wiring.router[lane];
  const queue = router < 0 ? undefined : bankOf[router].input(lane);
  // Slots that are free or merely promised to flits on the way come back, or fill, without anything moving.
  // And a sender that has yet to hear of the latest arrivals may still be told to go on.
  const unheard = wiring.countsArrivals[wiring.channel[lane]] ? wiring.feedback[lane] : 0;
  if (
    !queue ||
    wiring.window[lane] - queue.occupancy >= needed ||
    queue.changedAt + unheard > simulation.cycle
  ) {
    return passing('credit', wants);
  }
  const does = `is at the front of ${queue.name} in router ${model.topology.routers[router].name}`;
  return {
    reason: 'credit',
    wants,
    blockers: [{ queue, packet: queue.flits()[0].packet, does }],
    stuck: true,
  };
}

export function holderOf(simulation: Simulation, lane: number): PacketFacts | undefined {
  if (simulation.fabric.holder(lane) === Holder.Free) return undefined;
  return simulation.packetFacts(simulation.fabric.holdingPacket(lane));
}
