import type { State } from '../kernel/state.ts';
import type { Block } from '../parts/part.ts';
import { integer, setting } from '../parts/settings.ts';
import { checkWithinRun } from './activity.ts';
import { address, checkDelivery, deliverySettings } from './delivery.ts';
import { checkResources } from './resources.ts';
import { packetFlits } from './sizes.ts';
import { classSettings, defineTraffic, type Multicasts, type PacketSpec, type Workload } from './traffic.ts';

const settings = {
  cycle: setting(integer('cycles', 0), 0, 'When the packet is created.'),
  packet: setting(packetFlits, 4, 'Flits in each packet. For a multicast the default is 1.'),
  ...deliverySettings,
  ...classSettings,
};

function isMulticast({ to = [], settings }: SendBlock): boolean {
  return to.length > 1 && settings.delivery === 'multicast';
}

function flitsOf(block: SendBlock): number {
  return isMulticast(block) && !block.written.has('packet') ? 1 : block.settings.packet;
}

function connects({ at, to }: SendBlock): (src: number, dst: number) => boolean {
  const [senders, receivers] = [new Set(at), new Set(to)];
  return (src, dst) => senders.has(src) && receivers.has(dst);
}

type SendBlock = Block<typeof settings>;

/** A file may have 100,000 of these, so it keeps no more than its counts. */
class Sending implements Workload {
  readonly nodes: readonly number[];
  readonly multicasts: Multicasts | undefined;
  /** Ascending, where each gets a packet of its own. */
  private readonly to: readonly number[];
  /** Two for each source: the packets that it has created, and those that have left its queue. */
  private readonly counts: Int32Array;

  constructor(
    private readonly block: SendBlock,
    state: State,
  ) {
    const { at = [], to = [] } = block;
    this.nodes = at;
    this.to = to.length === 1 || isMulticast(block) ? to : to.toSorted((a, b) => a - b);
    this.counts = state.int32(2 * at.length);
    const trees = isMulticast(block) ? at.map(() => ({ destinations: to })) : undefined;
    this.multicasts = trees && { trees: (source) => [trees[source]], treeOf: (source) => trees[source] };
  }

  due(_: number, created: number): number {
    return created < (isMulticast(this.block) ? 1 : this.to.length) ? this.block.settings.cycle : Infinity;
  }

  create(source: number, spec: PacketSpec): void {
    this.describe(source, this.counts[2 * source]++, spec);
  }

  take(source: number, spec: PacketSpec): void {
    this.describe(source, this.counts[2 * source + 1]++, spec);
  }

  peek(source: number, position: number, spec: PacketSpec): void {
    this.describe(source, this.counts[2 * source + 1] + position, spec);
  }

  private describe(source: number, sequence: number, spec: PacketSpec): void {
    const { block, to } = this;
    if (isMulticast(block)) address(spec, to);
    else spec.dst = to[(countUpTo(to, this.nodes[source]) + sequence) % to.length];
    spec.createdAt = block.settings.cycle;
    spec.size = flitsOf(block);
  }
}

function countUpTo(ascending: readonly number[], last: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= last) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const send = defineTraffic({
  keyword: 'send',
  variant: '',
  doc: 'One packet from each node before the arrow to all after it, created in a given cycle.',
  settings,
  check: (block, model) => [
    ...(isMulticast(block) ? checkDelivery(block, flitsOf(block), model) : []),
    ...checkResources(block, model),
    ...checkWithinRun(block.settings.cycle, 'cycle', model),
  ],
  streams(block) {
    // The analyses would count a link of a tree once for each destination behind it.
    if (isMulticast(block)) return [];
    const { packet, subnet = -1 } = block.settings;
    const joined = connects(block);
    const packets = (src: number, dst: number): number => Number(joined(src, dst));
    return [{ steady: false, subnet, sizes: [{ flits: packet, share: 1 }], packets }];
  },
  connects,
  finite: () => true,
  create: (block, _, { state }) => new Sending(block, state),
});
