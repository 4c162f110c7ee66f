// The view of an input buffer whose front packet takes a route, a downstream lane, and then credits.
import { Holder, Lane } from '../kernel/lanes.ts';
import type { FlitFacts, PacketFacts } from '../kernel/facts.ts';
import { channelName, inputName, outputName } from '../kernel/names.ts';
import type { Queue, Wait } from '../kernel/queue.ts';
import { NO_WAY, type Way } from '../kernel/routes.ts';
import type { Simulation } from '../kernel/simulation.ts';

export class InputQueue implements Queue {
  readonly role = 'input';

  constructor(
    private readonly simulation: Simulation,
    readonly lane: number,
  ) {}

  get key(): string {
    return `input ${this.lane}`;
  }
  get name(): string {
    return inputName(this.simulation, this.lane);
  }
  get router(): number {
    return this.simulation.wiring.router[this.lane];
  }
  get port(): number {
    return this.simulation.wiring.port[this.lane];
  }
  get vc(): number {
    return this.simulation.wiring.vcOf(this.lane);
  }
  get capacity(): number {
    return this.simulation.wiring.depth[this.lane];
  }
  get occupancy(): number {
    return this.simulation.buffers.occupancy(this.lane);
  }
  get changedAt(): number {
    return this.simulation.buffers.changedAt(this.lane);
  }

  flits(): FlitFacts[] {
    return this.simulation.buffers.contents(this.lane).map((flit) => this.simulation.flitFacts(flit));
  }

  wait(): Wait | undefined {
    const { buffers, routes, fabric } = this.simulation;
    if (this.occupancy === 0) return undefined;
    if (routes.outputOf(this.lane) === NO_WAY) return NO_ROUTE;
    if (routes.outputOf(this.lane) < 0)
      return { reason: 'route', wants: 'its route', blockers: [], stuck: false };
    const held = buffers.held(this.lane);
    if (held < 0) return this.waitForWays();
    const output = outputName(this.simulation, held);
    if (fabric.credits(held) <= 0) return waitForRoom(this.simulation, held, output);
    return { reason: 'switch', wants: `the switch to ${output}`, blockers: [], stuck: false };
  }

  /** By any of these, the routed head at the front can get further. */
  protected ways(): readonly Way[] {
    const { routes, flits, buffers } = this.simulation;
    return routes.open(this.lane, flits.packetOf(buffers.front(this.lane)));
  }

  private waitForWays(): Wait {
    const { model, wiring } = this.simulation;
    const ways = this.ways();
    const waits: Wait[] = [];
    for (const { firstLane, lastLane, needed } of ways) {
      for (let to = firstLane; to <= lastLane; to++) waits.push(this.waitFor(to, needed));
    }
    const names = model.topology.routers[this.router].ports;
    const ports = [...new Set(ways.map(({ port }) => names[port]))].join(' or ');
    return waitForAny(
      waits,
      wiring.profiles[this.router].vcs > 1 ? `a virtual channel of ${ports}` : `output ${ports}`,
    );
  }

  protected waitFor(to: number, needed: number): Wait {
    const name = outputName(this.simulation, to);
    return waitForLane(this.simulation, to, needed, name) ?? free(name);
  }
}

/** What keeps a head from the downstream lane `to`, which it `wants` by that name. Nothing if it could have it now. */
export function waitForLane(
  simulation: Simulation,
  to: number,
  needed: number,
  wants: string,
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
  const blocker = { queue: bankOf[wiring.router[holder]].input(holder), packet, does: `holds ${name}` };
  return { reason: 'vc', wants, blockers: [blocker], stuck: true };
}

function free(wants: string): Wait {
  return { reason: 'vc', wants, blockers: [], stuck: false };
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
    return { reason: 'fault', wants: `the repair of ${name}`, blockers: [], stuck: false };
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
    return { reason: 'credit', wants, blockers: [], stuck: false };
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
  return simulation.packetFacts(simulation.lanes[(lane << Lane.Shift) | Lane.HoldingPacket]);
}
