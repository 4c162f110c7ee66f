import { RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { type Offer, packetsPerCycle } from './offer.ts';
import { createProcess, type Cursor, type Process } from './processes.ts';
import { Sizes } from './sizes.ts';
import type { PacketSpec } from './traffic.ts';

/** Draws the packets of each sender of a block, in order. Two streams of one block draw the same packets. */
export class PacketStream implements Cursor {
  readonly random: RandomStreams;
  readonly time: Float64Array;
  readonly memory: Float64Array;
  readonly process: Process;
  private readonly sizes: Sizes;

  /** `index` is the block's place in `model.traffic`. */
  constructor(
    { state, seed }: Pick<Simulation, 'state' | 'seed'>,
    index: number,
    private readonly offer: Offer,
    readonly until?: number,
  ) {
    const { senders, settings } = offer;
    this.random = state.add(new RandomStreams(seed, `traffic ${index}`, senders.length));
    this.time = state.float64(senders.length);
    this.process = createProcess(settings, packetsPerCycle(settings));
    this.memory = state.float64(senders.length * (this.process.memorySize ?? 1));
    this.sizes = new Sizes(settings);
    senders.forEach((_, source) => (this.time[source] = this.process.first(this, source)));
  }

  /** The cycle of the source's next packet. */
  due(source: number): number {
    return this.offer.activity.cycleAt(this.time[source]);
  }

  /** Describes that packet, and moves on. */
  draw(source: number, packet: PacketSpec): void {
    const { random, offer } = this;
    packet.createdAt = this.due(source);
    packet.dst = offer.pattern.draw(offer.senders[source], random, source);
    packet.size = this.sizes.draw(random, source);
    this.time[source] = this.process.next(this, source);
  }

  /** Describes the packet so many places after the next, and stays where it is. */
  peek(source: number, places: number, packet: PacketSpec): void {
    const position = this.random.position[source];
    const time = this.time[source];
    const size = this.process.memorySize ?? 1;
    const memory = this.memory.slice(source * size, (source + 1) * size);
    for (let i = 0; i <= places; i++) this.draw(source, packet);
    this.random.position[source] = position;
    this.time[source] = time;
    this.memory.set(memory, source * size);
  }
}
