// The packets of a traffic file as a workload, with their own bits and their own cycle for each flit.
import { defaultsOf } from '../../simulator/parts/settings.ts';
import {
  classSettings,
  defineTraffic,
  type PacketSpec,
  type TrafficBlock,
} from '../../simulator/traffic/traffic.ts';
import type { Packet } from './traffic-file.ts';

export interface Replay {
  readonly block: TrafficBlock;
  /** A simulated packet's index in the list, where the block is the model's only traffic. */
  indexOf(id: number): number;
}

export function replayOf(packets: readonly Packet[], nodes: number): Replay {
  const queues = Array.from({ length: nodes }, (): number[] => []);
  packets.forEach(({ src }, index) => queues[src].push(index));
  const indexOf = (id: number): number => queues[id % nodes][Math.floor(id / nodes)];
  const describe = (index: number, spec: PacketSpec): void => {
    const { dst, flits } = packets[index];
    Object.assign(spec, { createdAt: flits[0].cycle, dst, size: flits.length, tag: index });
  };
  const part = defineTraffic({
    keyword: 'traffic',
    variant: 'flits',
    doc: 'The flits of a traffic file.',
    settings: classSettings,
    finite: () => true,
    create(_block, _index, { state }) {
      const [created, taken] = [state.int32(nodes), state.int32(nodes)];
      return {
        nodes: [...queues.keys()],
        due: (node, count) =>
          count < queues[node].length ? packets[queues[node][count]].flits[0].cycle : Infinity,
        create: (node, spec) => describe(queues[node][created[node]++], spec),
        peek: (node, position, spec) => describe(queues[node][taken[node] + position], spec),
        take: (node, spec) => describe(queues[node][taken[node]++], spec),
        flitDue: (tag, index) => packets[tag].flits[index].cycle,
        data({ id }, index, words) {
          words[0] = packets[indexOf(id)].flits[index].bits;
          return true;
        },
      };
    },
  });
  return { block: { part, settings: defaultsOf(classSettings), written: new Map() }, indexOf };
}
