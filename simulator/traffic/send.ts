import { refuse } from '../parts/part.ts';
import { integer, setting } from '../parts/settings.ts';
import { checkWithinRun } from './activity.ts';
import { checkResources } from './resources.ts';
import { packetFlits } from './sizes.ts';
import { classSettings, defineTraffic, type PacketSpec, type Workload } from './traffic.ts';

export const send = defineTraffic({
  keyword: 'send',
  variant: '',
  doc: 'One packet from each node before the arrow, created in a given cycle.',
  settings: {
    cycle: setting(integer('cycles', 0), 0, 'When the packet is created.'),
    packet: setting(packetFlits, 4, 'Flits in each packet.'),
    ...classSettings,
  },
  check: (block, model) =>
    block.to && block.to.length > 1
      ? [refuse('incompatible', 'A packet has one destination. Write a `send` for each.')]
      : [...checkResources(block, model), ...checkWithinRun(block.settings.cycle, 'cycle', model)],
  streams({ at, to = [], settings: { packet, subnet = -1 } }) {
    const senders = new Set(at);
    const packets = (src: number, dst: number): number => Number(dst === to[0] && senders.has(src));
    return [{ steady: false, subnet, sizes: [{ flits: packet, share: 1 }], packets }];
  },
  connects({ at, to = [] }) {
    const senders = new Set(at);
    return (src, dst) => dst === to[0] && senders.has(src);
  },
  finite: () => true,
  create({ at = [], to = [], settings }): Workload {
    const describe = (_: number, spec: PacketSpec): void => {
      spec.createdAt = settings.cycle;
      spec.dst = to[0];
      spec.size = settings.packet;
    };
    return {
      nodes: at,
      due: (_, created) => (created === 0 ? settings.cycle : Infinity),
      create: describe,
      take: describe,
      peek: (source, _, spec) => describe(source, spec),
    };
  },
});
