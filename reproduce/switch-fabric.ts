import { compared, type Row, runSample, type Study, within } from './study.ts';

const CELL_FLITS = 7;
const SEEDS = [1, 2, 3];

type Overrides = Parameters<typeof runSample>[1];

/** Cells per output and cycle at saturation, as the mean over three seeds. */
export function throughput(sample: string, set: Overrides = {}): number {
  const runs = SEEDS.map((seed) => runSample(`switch-fabric/${sample}.noc`, set, seed).throughput.accepted);
  return runs.reduce((a, b) => a + b) / SEEDS.length / CELL_FLITS;
}

export function udn(ports: number, columns: number, set: Overrides = {}): number {
  return throughput('udn', { 'topology.ports': ports, 'topology.columns': columns, ...set });
}

export function mdn(ports: number): number {
  return throughput('mdn', { 'topology.ports': ports });
}

function row(quantity: string, published: number[], ours: number[], tolerance: number, cause?: string): Row {
  const listed = (values: number[]): string => values.map((value) => value.toFixed(4)).join(', ');
  const note = `Within ${100 * tolerance}%. The 8 cycles of a hop were chosen to fit.`;
  return compared(
    { quantity, published: listed(published), ours: listed(ours), agreement: 'calibrated', note },
    ours.every((value, index) => within(value, published[index], tolerance)),
    cause,
  );
}

export const study: Study = {
  title: 'Switch fabrics built from a mesh',
  run() {
    const eight = (set: Overrides = {}): number[] => [1, 2, 4, 7].map((columns) => udn(8, columns, set));
    return [
      row(
        'Cells per output and cycle: UDN (2,1), (4,3), (16,15), (32,1)',
        [0.09942, 0.08829, 0.08977, 0.0092],
        [udn(2, 1), udn(4, 3), udn(16, 15), udn(32, 1)],
        0.05,
      ),
      row('UDN of 8 ports and 1, 2, 4, 7 columns', [0.04609, 0.06507, 0.08103, 0.08731], eight(), 0.05),
      row(
        'The same with the dynamic arbiter',
        [0.0447, 0.0671, 0.0814, 0.0868],
        eight({ 'router.arbiter': 'round_robin' }),
        0.05,
      ),
      row(
        'The same with random offsets',
        [0.046, 0.073, 0.0874, 0.0889],
        eight({ 'routing.random_offset': true }),
        0.05,
        'Under uniform traffic a fixed offset already spreads the turns evenly, so we see little gain. The source does not say when offsets are drawn.',
      ),
      row(
        'UDN (3,2), plain and weighted lists',
        [0.092569, 0.096115],
        [udn(3, 2), throughput('weighted')],
        0.05,
      ),
      row(
        'UDN (8,7), unbalanced traffic',
        [0.06348],
        [throughput('unbalanced')],
        0.05,
        "The source's unbalanced totals repeat its uniform ones, so its workload may differ from the one that it describes.",
      ),
      row('MDN of 4 ports', [0.0813], [mdn(4)], 0.05),
      row('MDN of 8, 16, 32 ports', [0.0756, 0.0579, 0.0602], [8, 16, 32].map(mdn), 0.15),
    ];
  },
};
