import { compared, type Row, runSample, simulateSample, type Study } from './study.ts';

const SAMPLE = 'fault-tolerant-router/regions.noc';

/** On each of the fault maps 1 to `maps`. */
export function unavailable(faults: number, proposed: boolean, maps: number): number[] {
  return Array.from(
    { length: maps },
    (_, map) => simulateSample(SAMPLE, { faults, proposed }, map + 1).model.routing.absent?.size ?? 0,
  );
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function unavailableRow(faults: number, proposed: boolean, published: string, [least, most]: number[]): Row {
  const ours = mean(unavailable(faults, proposed, 100));
  const quantity = `Unavailable nodes with ${faults} faults, ${proposed ? 'proposed' : 'baseline'}, over 100 maps`;
  const note = `Between ${least} and ${most}. The rules are our reconstruction, and were chosen to fit these figures.`;
  return compared(
    { quantity, published, ours: ours.toFixed(1), agreement: 'calibrated', note },
    ours >= least && ours <= most,
  );
}

/** The shortest interval, in steps of 4 cycles, at which a mesh without faults refuses nothing. */
function shortestInterval(): number {
  let interval = 60;
  while (runSample(SAMPLE, { faults: 0, interval: interval - 4 }).metrics.refused === 0) interval -= 4;
  return interval;
}

/** At the source's full load, over the first ten maps. */
function loadRows(): Row[] {
  const [proposed, baseline] = [true, false].map((mode) => {
    const runs = Array.from({ length: 10 }, (_, map) =>
      runSample(SAMPLE, { faults: 5, proposed: mode, interval: 60 }, map + 1),
    );
    return {
      throughput: mean(runs.map(({ throughput }) => throughput.accepted)),
      drops: mean(
        runs.map(
          ({ metrics, packets }) => (metrics.refused ?? 0) / ((metrics.refused ?? 0) + packets.created),
        ),
      ),
      latency: mean(runs.map(({ latency }) => latency.network.mean ?? NaN)),
    };
  });
  const row = (
    quantity: string,
    published: string,
    key: keyof typeof proposed,
    text: (value: number) => string,
  ): Row =>
    compared(
      {
        quantity: `${quantity} with 5 faults at full load: proposed, baseline`,
        published: `${published} with proposed`,
        ours: `${text(proposed[key])}, ${text(baseline[key])}`,
        agreement: 'independent',
        note: 'Order only, over 10 maps.',
      },
      proposed[key] > baseline[key] === (published === 'higher'),
      'Both use our up and down routing, which crowds the links near its root. The source gives no routing, and the baseline has fewer nodes that send.',
    );
  return [
    row('Flits/node/cycle', 'higher', 'throughput', (it) => it.toFixed(4)),
    row('Offers refused', 'lower', 'drops', (it) => `${(100 * it).toFixed(1)}%`),
    row('Latency in cycles', 'lower', 'latency', (it) => it.toFixed(0)),
  ];
}

export const study: Study = {
  title: 'Semi-faulty switches (reconstruction)',
  run() {
    const results = [1, 2, 3, 4, 5].map((seed) => runSample(SAMPLE, {}, seed));
    const lost = results.reduce((sum, { metrics, stranded }) => sum + (metrics.refused ?? 0) + stranded, 0);
    const interval = shortestInterval();
    return [
      compared(
        {
          quantity: 'Packets lost at light load with 10 faults, over 5 maps',
          published: '0',
          ours: String(lost),
          agreement: 'exact',
        },
        lost === 0,
      ),
      unavailableRow(5, true, '2', [1.6, 2.7]),
      unavailableRow(5, false, '10', [9, 12.5]),
      unavailableRow(10, true, '10 stated, 4 implied', [3.8, 6]),
      unavailableRow(10, false, '40', [30, 46]),
      ...loadRows(),
      compared(
        {
          quantity: 'Shortest interval between packets with nothing refused, without faults, cycles',
          published: '60',
          ours: String(interval),
          agreement: 'independent',
        },
        Math.abs(interval - 60) <= 6,
        "The source gives no router timing, and its figure is a fifth of what the mesh's bisection allows.",
      ),
    ];
  },
};
