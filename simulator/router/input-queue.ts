// The view of an input buffer whose front packet takes a route, a downstream lane, and then credits.
import { Holder, Lane } from '../kernel/lanes.ts';
import type { FlitFacts, PacketFacts } from '../kernel/facts.ts';
import { inputName, outputName } from '../kernel/names.ts';
import type { Blocker, Queue, Wait } from '../kernel/queue.ts';
import type { Simulation } from '../kernel/simulation.ts';

export class InputQueue implements Queue {
  readonly role = 'input';

  constructor(
    private readonly simulation: Simulation,
    readonly lane: number,
  ) {}

  static allOf(simulation: Simulation, router: number): InputQueue[] {
    const { firstInputLane, channel } = simulation.wiring;
    const queues = [];
    for (let lane = firstInputLane[router]; lane < firstInputLane[router + 1]; lane++) {
      if (channel[lane] >= 0) queues.push(new InputQueue(simulation, lane));
    }
    return queues;
  }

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
    if (routes.outputOf(this.lane) < 0)
      return { reason: 'route', wants: 'its route', blockers: [], stuck: false };
    const held = buffers.held(this.lane);
    if (held < 0) return this.waitForLane();
    const output = outputName(this.simulation, held);
    if (fabric.credits(held) <= 0) return waitForRoom(this.simulation, held, output);
    return { reason: 'switch', wants: `the switch to ${output}`, blockers: [], stuck: false };
  }

  private waitForLane(): Wait {
    const { simulation } = this;
    const { routes, flits, buffers, fabric, model, wiring } = simulation;
    const ways = routes.open(this.lane, flits.packetOf(buffers.front(this.lane)));
    const blockers: Blocker[] = [];
    let stuck = true;
    for (const { firstLane, lastLane, needed } of ways) {
      for (let to = firstLane; to <= lastLane; to++) {
        const holder = fabric.holder(to);
        if (holder !== Holder.Free) {
          const queue = simulation.bankOf[this.router].input(holder);
          blockers.push({
            queue,
            packet: holderOf(simulation, to),
            does: `holds ${outputName(simulation, to)}`,
          });
        } else if (fabric.credits(to) >= needed) stuck = false;
        else {
          const room = waitForRoom(simulation, to, outputName(simulation, to), needed);
          blockers.push(...room.blockers);
          stuck &&= room.stuck;
        }
      }
    }
    const names = model.topology.routers[this.router].ports;
    const ports = [...new Set(ways.map(({ port }) => names[port]))].join(' or ');
    const wants = wiring.profiles[this.router].vcs > 1 ? `a virtual channel of ${ports}` : `output ${ports}`;
    return { reason: 'vc', wants, blockers, stuck };
  }
}

/** A sender's wait until the lane that it calls `output` has `needed` free slots. */
export function waitForRoom(simulation: Simulation, lane: number, output: string, needed = 1): Wait {
  const { wiring, bankOf, model } = simulation;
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
