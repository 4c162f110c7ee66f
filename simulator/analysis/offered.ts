// What the file's traffic asks of the network, for each pair of nodes.
import type { Model } from '../model.ts';
import type { Stream, TrafficBlock } from '../traffic/traffic.ts';
import { Pace, type Work } from './work.ts';

/** What the figures describe: the steady traffic, or else the rest, or else uniform traffic of the usual packets. */
export type Basis = 'steady' | 'finite' | 'uniform';

const USUAL_FLITS = 4;

export interface PlacedStream {
  readonly stream: Stream;
  /** Missing for the traffic that stands in where the file has none. */
  readonly block?: TrafficBlock;
}

/** Per cycle, at `dst * nodes + src`. */
interface Matrix {
  readonly packets: Float64Array;
  readonly flits: Float64Array;
}

export function streamsOf(model: Model): { basis: Basis; streams: PlacedStream[] } {
  const all = model.traffic.flatMap(
    (block) => block.part.streams?.(block, model).map((stream) => ({ stream, block })) ?? [],
  );
  const steady = all.filter(({ stream }) => stream.steady);
  if (steady.length > 0) return { basis: 'steady', streams: steady };
  if (all.length > 0) return { basis: 'finite', streams: all };
  const sizes = [{ flits: USUAL_FLITS, share: 1 }];
  const stream: Stream = { steady: false, subnet: -1, sizes, packets: (src, dst) => Number(src !== dst) };
  return { basis: 'uniform', streams: [{ stream }] };
}

export function longestPacket({ sizes }: Stream): number {
  return sizes.reduce((most, { flits, share }) => (share > 0 ? Math.max(most, flits) : most), 0);
}

/** Visits, once each, the pairs that a block's packets or their replies could pass between. */
export function* eachPair(
  block: TrafficBlock | undefined,
  nodes: number,
  visit: (src: number, dst: number) => void,
): Work<void> {
  const everyone = (): number[] => Array.from({ length: nodes }, (_, node) => node);
  const senders = new Set(block?.at ?? everyone());
  const receivers = new Set(block?.to ?? everyone());
  const pace = new Pace();
  const from = [...senders];
  const onlySend = from.filter((node) => !receivers.has(node));
  for (const dst of receivers) {
    for (const src of from) visit(src, dst);
    for (const src of senders.has(dst) ? onlySend : from) visit(dst, src);
    if (pace.due(from.length >> 2)) yield;
  }
}

export class Offered {
  /** Per cycle, in all. */
  packets = 0;
  flits = 0;
  /** The flits per cycle of each block. */
  readonly byBlock = new Map<TrafficBlock, number>();
  /** At `dst * nodes + src`: whether any of the file's traffic may go that way. */
  private readonly connected: Uint8Array;
  /** By subnet; -1 holds the packets that draw theirs. */
  private readonly matrices = new Map<number, Matrix>();
  private readonly nodes: number;

  private constructor(
    private readonly model: Model,
    readonly basis: Basis,
    readonly streams: readonly PlacedStream[],
  ) {
    this.nodes = model.topology.nodes.length;
    this.connected = new Uint8Array(this.nodes ** 2);
  }

  static *of(model: Model): Work<Offered> {
    const { basis, streams } = streamsOf(model);
    const offered = new Offered(model, basis, streams);
    const { nodes, connected } = offered;
    const pace = new Pace();
    for (const block of model.traffic) {
      const connects = block.part.connects?.(block, model) ?? (() => true);
      yield* eachPair(block, nodes, (src, dst) => {
        connected[dst * nodes + src] ||= Number(connects(src, dst));
      });
      if (pace.due(nodes)) yield;
    }
    for (const stream of streams) {
      yield* offered.add(stream);
      if (pace.due(nodes)) yield;
    }
    return offered;
  }

  connects(src: number, dst: number): boolean {
    return this.connected[dst * this.nodes + src] !== 0;
  }

  /** Fills the rates from every source to `dst`, at `src * subnets + subnet`. */
  towards(dst: number, packets: Float64Array, flits: Float64Array): void {
    const { nodes } = this;
    const { subnets } = this.model.topology;
    packets.fill(0);
    flits.fill(0);
    for (const [only, matrix] of this.matrices) {
      const share = only < 0 ? 1 / subnets : 1;
      for (let subnet = 0; subnet < subnets; subnet++) {
        if (only >= 0 && subnet !== only) continue;
        for (let src = 0; src < nodes; src++) {
          packets[src * subnets + subnet] += share * matrix.packets[dst * nodes + src];
          flits[src * subnets + subnet] += share * matrix.flits[dst * nodes + src];
        }
      }
    }
  }

  private *add({ stream, block }: PlacedStream): Work<void> {
    const { nodes } = this;
    const matrix = this.matrices.get(stream.subnet) ?? {
      packets: new Float64Array(nodes ** 2),
      flits: new Float64Array(nodes ** 2),
    };
    this.matrices.set(stream.subnet, matrix);
    const size = stream.sizes.reduce((mean, { flits, share }) => mean + flits * share, 0);
    const total = new Float64Array(1);
    yield* eachPair(block, nodes, (src, dst) => {
      const rate = stream.packets(src, dst);
      matrix.packets[dst * nodes + src] += rate;
      matrix.flits[dst * nodes + src] += rate * size;
      total[0] += rate;
    });
    this.packets += total[0];
    this.flits += total[0] * size;
    if (block) this.byBlock.set(block, (this.byBlock.get(block) ?? 0) + total[0] * size);
  }
}
