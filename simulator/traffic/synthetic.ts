// Open-loop traffic. A source's backlog is the distance between two cursors into one random stream: one creates
// packets, and the other draws the same packets again as they leave. So an overloaded run takes no more memory.
import { geometric, RandomStreams } from '../kernel/random.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { integer, rate, required, setting, type ValuesOf } from '../parts/settings.ts';
import { classSettings, type PacketSpec, type Workload } from './traffic.ts';

export const packet = setting(integer('flits', 1, limits.packetFlits), 4, 'Flits in each packet.');

export const syntheticSettings = {
  rate: required(rate, 'What each source offers, in flits/cycle or packets/cycle.'),
  packet,
  ...classSettings,
};

type Settings = ValuesOf<typeof syntheticSettings>;

/** Draws a destination for `src`, with numbers from the stream of that number. */
export type Pattern = (src: number, random: RandomStreams, stream: number) => number;

export function packetsPerCycle({ rate, packet }: Settings): number {
  return rate.of === 'packets' ? rate.amount : rate.amount / packet;
}

export function checkRate({ settings }: Block<typeof syntheticSettings>): Problem[] {
  if (packetsPerCycle(settings) <= 1) return [];
  return [refuse('out-of-range', 'A source creates at most one packet in a cycle. Lower the rate.', 'rate')];
}

interface Cursor {
  readonly random: RandomStreams;
  /** By source: when the packet that it stands on is created. */
  readonly time: Float64Array;
}

export class SyntheticWorkload implements Workload {
  private readonly creating: Cursor;
  private readonly leaving: Cursor;
  private readonly chance: number;

  constructor(
    { state, seed }: Simulation,
    index: number,
    readonly nodes: readonly number[],
    private readonly settings: Settings,
    private readonly pattern: Pattern,
  ) {
    this.chance = packetsPerCycle(settings);
    const cursor = (): Cursor => {
      const random = state.add(new RandomStreams(seed, `traffic ${index}`, nodes.length));
      const time = state.float64(nodes.length);
      nodes.forEach((_, source) => (time[source] = geometric(random.next(source), this.chance)));
      return { random, time };
    };
    this.creating = cursor();
    this.leaving = cursor();
  }

  due(source: number): number {
    return this.creating.time[source];
  }

  create(source: number, packet: PacketSpec): void {
    this.draw(this.creating, source, packet);
  }

  take(source: number, packet: PacketSpec): void {
    this.draw(this.leaving, source, packet);
  }

  peek(source: number, position: number, packet: PacketSpec): void {
    const { random, time } = this.leaving;
    const [drawn, createdAt] = [random.position[source], time[source]];
    for (let i = 0; i <= position; i++) this.take(source, packet);
    random.position[source] = drawn;
    time[source] = createdAt;
  }

  private draw({ random, time }: Cursor, source: number, packet: PacketSpec): void {
    packet.createdAt = time[source];
    packet.dst = this.pattern(this.nodes[source], random, source);
    packet.size = this.settings.packet;
    time[source] += 1 + geometric(random.next(source), this.chance);
  }
}
