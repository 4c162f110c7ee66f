// What the file's traffic asks of the network, for each pair of nodes.
import type { Model } from '../model.ts';
import type { Stream, TrafficBlock } from '../traffic/traffic.ts';
import { By, Inflow, usage } from './inflow.ts';
import { Pace, type Work } from './work.ts';

/** What the figures describe: the steady traffic, or else the rest, or else uniform traffic of the usual packets. */
export type Basis = 'steady' | 'finite' | 'uniform';

const USUAL_FLITS = 4;

export interface PlacedStream {
  readonly stream: Stream;
  /** Missing for the traffic that stands in where the file has none. */
  readonly block?: TrafficBlock;
}

export function streamsOf(model: Model): { basis: Basis; streams: PlacedStream[] } {
  const all = model.traffic.flatMap(
    (block) => block.part.streams?.(block, model).map((stream) => ({ stream, block })) ?? [],
  );
  const steady = all.filter(({ stream }) => stream.steady);
  if (steady.length > 0) return { basis: 'steady', streams: steady };
  if (all.length > 0) return { basis: 'finite', streams: all };
  const sizes = [{ flits: USUAL_FLITS, share: 1 }];
  const { absent } = model.routing;
  const packets = (src: number, dst: number): number =>
    Number(src !== dst && !absent?.has(src) && !absent?.has(dst));
  const stream: Stream = { steady: false, subnet: -1, sizes, packets };
  return { basis: 'uniform', streams: [{ stream }] };
}

export function longestPacket({ sizes }: Stream): number {
  return sizes.reduce((most, { flits, share }) => (share > 0 ? Math.max(most, flits) : most), 0);
}

/** Of a whole block; 0 where its packets' sizes are not known beforehand. */
export function longestPacketOf(traffic: TrafficBlock, model: Model): number {
  const streams = traffic.part.streams?.(traffic, model) ?? [];
  return streams.reduce((most, stream) => Math.max(most, longestPacket(stream)), 0);
}

/** Takes the pairs from each of some nodes to `node`, or with `back`, from it to each of them. */
export type Visit = (node: number, others: readonly number[], back: boolean) => void;

/** Visits, once each, the pairs that a block's packets or their replies could pass between. */
export function* eachPair(block: TrafficBlock | undefined, nodes: number, visit: Visit): Work<void> {
  const everyone = (): number[] => Array.from({ length: nodes }, (_, node) => node);
  const senders = new Set(block?.at ?? everyone());
  const receivers = new Set(block?.to ?? everyone());
  const pace = new Pace();
  const from = [...senders];
  const onlySend = from.filter((node) => !receivers.has(node));
  for (const dst of receivers) {
    visit(dst, from, false);
    visit(dst, senders.has(dst) ? onlySend : from, true);
    if (pace.due(from.length)) yield;
  }
}

/** What a stream sends per cycle, and between how many pairs. */
export interface Volume {
  packets: number;
  pairs: number;
}

export class Offered {
  /** Per cycle, in all. */
  packets = 0;
  flits = 0;
  /** The flits per cycle of each block. */
  readonly byBlock = new Map<TrafficBlock, number>();
  readonly volumes = new Map<Stream, Volume>();
  /** At `dst * inlets + inlet`, where an *inlet* is `src * subnets + subnet`. */
  readonly pairs: Inflow;
  readonly inlets: number;
  private readonly nodes: number;
  private readonly subnets: number;

  private constructor(
    { topology, routing }: Model,
    readonly basis: Basis,
    readonly streams: readonly PlacedStream[],
  ) {
    this.nodes = topology.nodes.length;
    this.subnets = topology.subnets;
    this.inlets = this.nodes * this.subnets;
    this.pairs = new Inflow(this.nodes * this.inlets);
    this.pairs.by.fill(By.SomePair);
    // A node that the routing does not serve counts only if the traffic uses it.
    for (const node of routing.absent ?? []) {
      this.pairs.by.fill(0, node * this.inlets, (node + 1) * this.inlets);
      for (let first = node * this.subnets; first < this.pairs.by.length; first += this.inlets)
        this.pairs.by.fill(0, first, first + this.subnets);
    }
  }

  static *of(model: Model): Work<Offered> {
    const { basis, streams } = streamsOf(model);
    const offered = new Offered(model, basis, streams);
    const { nodes } = offered;
    const pace = new Pace();
    for (const block of model.traffic) {
      const connects = block.part.connects?.(block, model) ?? (() => true);
      yield* eachPair(block, nodes, (node, others, back) => offered.connect(connects, node, others, back));
      if (pace.due(nodes)) yield;
    }
    for (const { stream, block } of streams) {
      const size = stream.sizes.reduce((mean, { flits, share }) => mean + flits * share, 0);
      const volume = { packets: 0, pairs: 0 };
      offered.volumes.set(stream, volume);
      yield* eachPair(block, nodes, (node, others, back) =>
        offered.add(stream, size, volume, node, others, back),
      );
      offered.packets += volume.packets;
      offered.flits += volume.packets * size;
      if (block) offered.byBlock.set(block, (offered.byBlock.get(block) ?? 0) + volume.packets * size);
      if (pace.due(nodes)) yield;
    }
    return offered;
  }

  private connect(
    connects: (src: number, dst: number) => boolean,
    node: number,
    others: readonly number[],
    back: boolean,
  ): void {
    const { pairs, inlets, subnets } = this;
    for (let index = 0; index < others.length; index++) {
      const src = back ? node : others[index];
      const dst = back ? others[index] : node;
      if (!connects(src, dst)) continue;
      for (let subnet = 0; subnet < subnets; subnet++)
        pairs.by[dst * inlets + src * subnets + subnet] = usage(true);
    }
  }

  private add(
    stream: Stream,
    size: number,
    volume: Volume,
    node: number,
    others: readonly number[],
    back: boolean,
  ): void {
    const { pairs, inlets, subnets } = this;
    const first = Math.max(stream.subnet, 0);
    const count = stream.subnet < 0 ? subnets : 1;
    let packets = 0;
    for (let index = 0; index < others.length; index++) {
      const src = back ? node : others[index];
      const dst = back ? others[index] : node;
      const rate = stream.packets(src, dst);
      if (rate === 0) continue;
      packets += rate;
      volume.pairs++;
      for (let subnet = first; subnet < first + count; subnet++)
        pairs.add(dst * inlets + src * subnets + subnet, 0, rate / count, (rate * size) / count);
    }
    volume.packets += packets;
  }
}
