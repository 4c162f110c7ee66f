import type { Result } from '../simulator/result.ts';
import { compared, type Row, runSample, type Study, within } from './study.ts';

export function allToAll(side: number, serdes: number, set: Record<string, string | number> = {}): Result {
  return runSample('multi-fpga/all-to-all.noc', { size: `${side}x${side}`, serdes, ...set });
}

/** From the first value's creation to the last delivery. */
export function transferTime({ metrics }: Result): number {
  return metrics.step_time ?? Infinity;
}

export function crossings({ links }: Result): number {
  return links.reduce((sum, { flits }) => sum + flits, 0);
}

function timeRow(quantity: string, ours: number, published: number, tolerance: number): Row {
  const note = `Within ${100 * tolerance}%. The source gives no buffer depth; one flit was chosen to fit.`;
  const row: Row = {
    quantity: `${quantity}, cycles`,
    published: `${published}`,
    ours: `${ours}`,
    agreement: 'calibrated',
    note,
  };
  return compared(row, within(ours, published, tolerance));
}

export const study: Study = {
  title: 'Multi-FPGA neuron interconnect',
  run() {
    const [multicast, unicast] = ['multicast', 'unicast'].map((delivery) => allToAll(5, 0, { delivery }));
    const [two, ten] = [2, 10].map((vcs) => transferTime(allToAll(4, 4, { vcs })));
    const accepted = runSample('multi-fpga/uniform.noc', { serdes: 0, load: 1 }).throughput.accepted;
    const neurons = runSample('multi-fpga/neuron-step.noc').latency.packet;
    return [
      compared(
        {
          quantity: 'Link crossings of all-to-all on 5x5, unicast and multicast',
          published: '200000, 60000',
          ours: `${crossings(unicast)}, ${crossings(multicast)}`,
          agreement: 'exact',
        },
        crossings(unicast) === 200_000 && crossings(multicast) === 60_000,
      ),
      timeRow('All-to-all on 5x5, multicast', transferTime(multicast), 2913, 0.1),
      timeRow('All-to-all on 5x5, unicast', transferTime(unicast), 4527, 0.2),
      timeRow('Multicast on 2x2 with SerDes', transferTime(allToAll(2, 4)), 513, 0.15),
      timeRow('Multicast on 5x5 with SerDes', transferTime(allToAll(5, 4)), 4379, 0.15),
      timeRow('Multicast on 4x4 with SerDes and 2 VCs', two, 5631, 0.1),
      timeRow('Multicast on 4x4 with SerDes and 10 VCs', ten, 1638, 0.1),
      compared(
        {
          quantity: 'Saturation of uniform unicast on 4x4, packets/node/cycle',
          published: '0.45',
          ours: accepted.toFixed(2),
          agreement: 'independent',
          note: 'Within 15%.',
        },
        within(accepted, 0.45, 0.15),
        'The source gives neither the packet length nor the link latency of this run; we took one flit and ideal links.',
      ),
      compared(
        {
          quantity: 'Neuron step on 4x4, mean and longest latency, cycles',
          published: '422, 3124',
          ours: `${neurons.mean?.toFixed(0)}, ${neurons.max}`,
          agreement: 'independent',
          note: 'Within 15%.',
        },
        within(neurons.mean ?? 0, 422, 0.15) && within(neurons.max ?? 0, 3124, 0.15),
        'The source does not say when in a step the neurons release their values; ours do so 10 cycles apart.',
      ),
    ];
  },
};
