import { Holder } from './lanes.ts';
import type { FlitFacts, PacketFacts } from './facts.ts';
import { inputName } from './names.ts';
import type { Queue, Wait } from './queue.ts';
import type { Simulation } from './simulation.ts';
import { holderOf, waitForAny, waitForRoom } from './waits.ts';

/** The view of one of a node's source queues. Its flits are the unsent ones of the packet that it is sending. */
export class SourceQueue implements Queue {
  readonly role = 'source';
  readonly capacity = Infinity;
  readonly vc = -1;
  readonly router: number;
  readonly port: number;

  constructor(
    private readonly simulation: Simulation,
    readonly node: number,
    private readonly index: number,
  ) {
    const subnet = this.row < 0 ? 0 : simulation.packets.subnet[this.row];
    ({ router: this.router, port: this.port } = simulation.model.topology.nodes[node].injects[subnet]);
  }

  static allOf(simulation: Simulation, node: number): SourceQueue[] {
    const { firstQueue } = simulation.injectors;
    const length = firstQueue[node + 1] - firstQueue[node];
    return Array.from({ length }, (_, i) => new SourceQueue(simulation, node, firstQueue[node] + i));
  }

  get key(): string {
    return `source ${this.index}`;
  }

  get name(): string {
    return `source queue of node ${this.simulation.model.topology.nodes[this.node].name}`;
  }

  get changedAt(): number {
    return this.simulation.injectors.changedAt[this.index];
  }

  get occupancy(): number {
    const { packets, injectors } = this.simulation;
    return this.row < 0 ? 0 : packets.size[this.row] - injectors.flitsSent[this.index];
  }

  /** The packet being sent. */
  get packet(): PacketFacts | undefined {
    return this.row < 0 ? undefined : this.simulation.packetFacts(this.row);
  }

  /** Packets behind that one. */
  get backlog(): number {
    const { injectors, sources } = this.simulation;
    return injectors.waiting(this.index).reduce((sum, source) => sum + sources.backlog(source), 0);
  }

  flits(): FlitFacts[] {
    const { packet, occupancy } = this;
    if (!packet) return [];
    return Array.from({ length: occupancy }, (_, position) => {
      const index = packet.size - occupancy + position;
      return { packet, index, head: index === 0, tail: index === packet.size - 1 };
    });
  }

  wait(): Wait | undefined {
    const { simulation, row } = this;
    const { injectors, fabric } = simulation;
    if (row < 0) return undefined;
    const held = injectors.lane[this.index];
    if (held >= 0 && fabric.credits(held) <= 0)
      return waitForRoom(simulation, held, inputName(simulation, held));
    const chosen = injectors.chosen[this.index];
    const [first, length] = chosen < 0 ? injectors.allowedLanes(row) : [chosen, 1];
    const lanes = Array.from({ length }, (_, i) => first + i);
    if (held >= 0 || lanes.some((lane) => injectors.usable(lane))) {
      return { reason: 'switch', wants: 'its turn on the injection channel', blockers: [], stuck: false };
    }
    return waitForAny(
      lanes.map((lane) => this.waitFor(lane)),
      'room to enter its router',
    );
  }

  private get row(): number {
    return this.simulation.injectors.current[this.index];
  }

  private waitFor(lane: number): Wait {
    const { simulation } = this;
    const { fabric, injectors } = simulation;
    const name = inputName(simulation, lane);
    if (fabric.holder(lane) === Holder.Free)
      return waitForRoom(simulation, lane, name, injectors.creditsNeeded(lane));
    const queue = new SourceQueue(simulation, this.node, injectors.lane.indexOf(lane));
    const blocker = { queue, packet: holderOf(simulation, lane), does: `holds ${name}` };
    return { reason: 'vc', wants: name, blockers: [blocker], stuck: true };
  }
}
