import type { Block } from '../parts/part.ts';
import { integer, setting } from '../parts/settings.ts';
import { checkWithinRun } from './activity.ts';
import { address, checkDelivery, deliverySettings, packetsFor } from './delivery.ts';
import { checkResources } from './resources.ts';
import { packetFlits } from './sizes.ts';
import { classSettings, defineTraffic, type PacketSpec, type Workload } from './traffic.ts';

const settings = {
  cycle: setting(integer('cycles', 0), 0, 'When the packet is created.'),
  packet: setting(packetFlits, 4, 'Flits in each packet. A multicast has one.'),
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
  create(block, _, { state }): Workload {
    const { at = [], to = [], settings } = block;
    const packets = at.map((src) => packetsFor(settings, src, to));
    const [created, taken] = [state.int32(at.length), state.int32(at.length)];
    const describe = (source: number, sequence: number, spec: PacketSpec): void => {
      address(spec, packets[source][sequence]);
      spec.createdAt = settings.cycle;
      spec.size = flitsOf(block);
    };
    return {
      nodes: at,
      due: (source) => (created[source] < packets[source].length ? settings.cycle : Infinity),
      create: (source, spec) => describe(source, created[source]++, spec),
      take: (source, spec) => describe(source, taken[source]++, spec),
      peek: (source, position, spec) => describe(source, taken[source] + position, spec),
    };
  },
});
