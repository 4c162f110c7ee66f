import { limits } from '../../limits.ts';
import type { Model } from '../../model.ts';
import { type Block, refuse } from '../../parts/part.ts';
import { integer, nodes, optional, setting } from '../../parts/settings.ts';
import { figure } from '../../summary.ts';
import { packetsFor, treesOf } from '../delivery.ts';
import { defineTraffic } from '../traffic.ts';
import { checkPlanSize, checkSteps, type Plan, Steps, stepping, stepSettings } from './steps.ts';

const settings = {
  values: setting(integer('count', 1, 1e9), 1, 'Values that each node sends in a step.'),
  receivers: optional(nodes, 'all of them', 'The nodes that get every value but their own.'),
  ...stepSettings,
};

function endsOf(
  block: Block<typeof settings>,
  { topology }: Pick<Model, 'topology'>,
): Record<'senders' | 'receivers', readonly number[]> {
  const all = [...topology.nodes.keys()];
  return { senders: block.at ?? all, receivers: block.settings.receivers ?? all };
}

export const allToAll = defineTraffic<typeof settings, Steps>({
  ...stepping,
  variant: 'all_to_all',
  doc: 'Every node sends a number of values, each to all other nodes.',
  settings,
  heapBytes(block, topology) {
    const { senders, receivers } = endsOf(block, { topology });
    return (block.settings.delivery === 'unicast' ? 80 : 16) * senders.length * receivers.length;
  },
  check(block, model) {
    const { senders, receivers } = endsOf(block, model);
    const tooLarge = checkPlanSize(senders.length * receivers.length);
    if (tooLarge.length > 0) return tooLarge;
    const { values, interval } = block.settings;
    if (interval === 0 && values * senders.length * receivers.length > limits.queuedPackets) {
      const message = `That is over ${figure(limits.queuedPackets)} deliveries in one cycle. Raise \`interval\`, or lower \`values\`.`;
      return [refuse('too-large', message, 'interval')];
    }
    const shared = senders.some((src) => receivers.filter((dst) => dst !== src).length > 1);
    return checkSteps(block, block.settings.values, shared, model);
  },
  connects(block, model) {
    const [senders, receivers] = Object.values(endsOf(block, model)).map((it) => new Set(it));
    return (src, dst) => src !== dst && senders.has(src) && receivers.has(dst);
  },
  create(block, index, simulation) {
    const { senders, receivers } = endsOf(block, simulation.model);
    const plans = senders.map((node): Plan => {
      const others = receivers.filter((dst) => dst !== node);
      const each = packetsFor(block.settings, node, others);
      const trees = treesOf(each);
      return {
        node,
        trees,
        length: block.settings.values * each.length,
        deliveries: block.settings.values * others.length,
        packet: (at) => ({
          value: Math.floor(at / each.length),
          destinations: each[at % each.length],
          tree: trees.at(0),
        }),
      };
    });
    return new Steps(simulation, index, block.settings, plans);
  },
});
