import { compared, listed, runSample, type Study } from './study.ts';

/** Accepted flits per node per cycle under saturated sources. */
export function saturation(channels: number): number {
  return runSample('link-aggregation/trunks.noc', { channels, load: 1 }).throughput.accepted;
}

export const study: Study = {
  title: 'Link aggregation',
  run() {
    const loads = [1, 2, 4].map(saturation);
    const virtual = runSample('link-aggregation/virtual-channels.noc', { load: 1 }).throughput.accepted;
    const gain = loads[2] / loads[0];
    return [
      compared(
        {
          quantity: 'Saturation load, 4 channels over 1',
          published: '4.0x (+300%)',
          ours: `${gain.toFixed(2)}x`,
          agreement: 'calibrated',
          note: 'Within 0.5. The source gives neither the packet length nor the channel count; we chose 5 flits and 4.',
        },
        Math.abs(gain - 4) <= 0.5,
      ),
      compared(
        {
          quantity: 'Saturation load with 1, 2 and 4 channels, flits/node/cycle',
          published: 'rising',
          ours: listed(loads, 2),
          agreement: 'independent',
        },
        loads[0] < loads[1] && loads[1] < loads[2],
      ),
      compared(
        {
          quantity: 'Saturation load, 4 channels over 4 virtual channels',
          published: 'higher: 2.26x and 2.52x',
          ours: `${(loads[2] / virtual).toFixed(2)}x`,
          agreement: 'independent',
          note: "Only the ordering: the source's two baselines cannot be rebuilt, so this is our default router.",
        },
        loads[2] > virtual,
      ),
    ];
  },
};
