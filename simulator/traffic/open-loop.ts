// Traffic that takes no notice of the network. A source's backlog is the distance between two cursors into one
// random stream: one creates packets, and the other draws the same packets again as they leave. So an overloaded
// run takes no more memory.
import type { Simulation } from '../kernel/simulation.ts';
import type { Offer } from './offer.ts';
import { PacketStream } from './stream.ts';
import type { PacketSpec, Workload } from './traffic.ts';

export class OpenLoop implements Workload {
  readonly nodes: readonly number[];
  private readonly creating: PacketStream;
  private readonly leaving: PacketStream;

  constructor(simulation: Simulation, index: number, offer: Offer) {
    this.nodes = offer.senders;
    this.creating = new PacketStream(simulation, index, offer);
    this.leaving = new PacketStream(simulation, index, offer);
  }

  due(source: number): number {
    return this.creating.due(source);
  }

  create(source: number, packet: PacketSpec): void {
    this.creating.draw(source, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.leaving.draw(source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    this.leaving.peek(source, position, packet);
  }
}
