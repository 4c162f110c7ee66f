import { field, Types } from '../../inspect/values.ts';
import { type Problem, refuse } from '../../parts/part.ts';
import { kindsNamed } from '../packet-kinds.ts';
import { checkResources } from '../resources.ts';
import { defineTraffic } from '../traffic.ts';
import { coreFire, Cores } from './cores.ts';
import { type InferenceSettings, kindNames, settings } from './plan.ts';

function checkLayers({ layers, cores }: InferenceSettings): Problem[] {
  if (layers.length === 0) return [refuse('empty-selection', 'List at least one layer.', 'layers')];
  if (cores.length !== layers.length) {
    const message = `Give one list of cores for each layer: ${layers.length}, not ${cores.length}.`;
    return [refuse('incompatible', message, 'cores')];
  }
  return cores.flatMap(({ length }, index) => {
    const message = `Layer ${index + 1} has ${length} cores. Give it from 1 to ${layers[index]}, one for each neuron.`;
    return length > 0 && length <= layers[index] ? [] : refuse('out-of-range', message, 'cores');
  });
}

export const inference = defineTraffic<typeof settings, Cores>({
  keyword: 'traffic',
  variant: 'inference',
  doc: 'One inference of a fully connected neural network. Cores send each positive result to every core of the next layer as a packet of one flit, and then an end of frame. A busy core leaves its packets in the network.',
  settings,
  events: [coreFire],
  metrics: {
    inference_time: { type: Types.cycles, doc: 'The cycle in which the host got the last result.' },
    core_time: { type: Types.cycles, doc: 'The time that cores were awake, summed over all of them.' },
    late_values: {
      type: Types.count,
      doc: 'Values that came after their core had fired: an end of frame overtook them.',
    },
  },
  sourceFields: {
    ends_of_frame: field(
      Types.count,
      'The ends of frame that the core has read.',
      (it) => it.workload.endsOfFrame[it.source],
    ),
    unread: field(Types.count, 'Packets that wait for the core.', (it) =>
      it.workload.inbox.length(it.source),
    ),
    awake: field(
      Types.cycles,
      'Its time awake, the present task included.',
      (it) => it.workload.activeCycles[it.source],
    ),
  },
  check: (block, model) => [
    ...(block.at ? [refuse('bad-target', 'Remove the `at`: `cores` and `host` say where it runs.')] : []),
    ...checkLayers(block.settings),
    ...checkResources(block, model),
  ],
  finite: () => true,
  packetKinds: ({ settings }) => kindsNamed(kindNames, settings),
  connects({ settings: { host, cores } }) {
    const stages = [[host], ...cores, [host]].map((nodes) => new Set(nodes));
    return (src, dst) => stages.some((stage, index) => stage.has(src) && stages.at(index + 1)?.has(dst));
  },
  create: (block, index, simulation) => new Cores(simulation, index, block.settings),
});
