import type { Simulation } from '../simulator/kernel/simulation.ts';
import { compared, type Row, runSample, simulateSample, type Study } from './study.ts';

/** For 16, 32 and 64 clients. */
export const publishedDelays = { uniform: [14.5, 16, 18], subtree: [11.5, 12, 12] };

/** Lanes of a downward output, from the top row to the bottom. */
export function laneCounts({ model, wiring }: Simulation): number[] {
  return model.topology.routers.flatMap(({ coordinates: [column] }, router) =>
    column === 0 ? wiring.vcs[wiring.firstOutput[router]] : [],
  );
}

/** Until the first line is in central memory, at light load. Every size is measured over about 3,000 packets. */
export function delays(pattern: string): number[] {
  return [4, 5, 6].map((rows) => {
    const set = { rows, pattern, load: 0.1, window: 2_000_000 / 2 ** rows };
    return runSample('modified-fat-tree/geometric.noc', set).metrics.first_line_delay ?? NaN;
  });
}

/** Words per client per cycle, under saturated sources. */
export function throughput(file: string, set: Readonly<Record<string, string | number>> = {}): number {
  const window: Record<string, number> = file === 'mesh' ? {} : { window: 3000 };
  const load = '0.015625 packets/cycle';
  return runSample(`modified-fat-tree/${file}.noc`, {
    ...window,
    'traffic.rate': load,
    'traffic.process': 'periodic',
    ...set,
  }).throughput.accepted;
}

/** Geometric, arithmetic to rows 3 and 4, and controlled from row 2. */
export function uniformThroughputs(): number[] {
  return [
    throughput('geometric'),
    throughput('thinned', { level: 3 }),
    throughput('thinned'),
    throughput('controlled'),
  ];
}

const fixed = (values: number[], digits: number): string => values.map((it) => it.toFixed(digits)).join(', ');

function delayRow(pattern: keyof typeof publishedDelays, name: string): Row {
  const [ours, published] = [delays(pattern), publishedDelays[pattern]];
  return compared(
    {
      quantity: `Delay with 16, 32 and 64 clients, ${name} traffic, cycles`,
      published: published.join(', '),
      ours: fixed(ours, 2),
      agreement: 'calibrated',
      note: 'Within 0.5. It is timed until the first line is stored, which fits the constant; the growth is not fitted.',
    },
    ours.every((it, size) => Math.abs(it - published[size]) <= 0.5),
  );
}

function throughputRow(setup: string, published: number, ours: number, cause?: string): Row {
  return compared(
    {
      quantity: `Throughput of 64 clients: ${setup}`,
      published: published.toFixed(2),
      ours: ours.toFixed(2),
      agreement: 'independent',
      note: 'Within 0.04.',
    },
    Math.abs(ours - published) <= 0.04,
    cause,
  );
}

export const study: Study = {
  title: 'Modified fat tree',
  run() {
    const mixed = { scheme: 'mixed', increment: 6, level: 1 };
    const lanes = laneCounts(simulateSample('modified-fat-tree/thinned.noc', mixed)).join(', ');
    const published = '1, 4, 7, 10, 13, 27';
    const uniform = uniformThroughputs();
    const local = { pattern: 'subtree' };
    return [
      compared(
        { quantity: 'Lanes by row: mixed, increment 6, level 1', published, ours: lanes, agreement: 'exact' },
        lanes === published,
      ),
      delayRow('uniform', 'uniform'),
      delayRow('subtree', 'local'),
      compared(
        {
          quantity: 'Uniform throughput: geometric, arithmetic to rows 3 and 4, controlled from row 2',
          published: 'falling, from near 1',
          ours: fixed(uniform, 2),
          agreement: 'independent',
        },
        uniform[0] > 0.96 && uniform.every((it, i) => i === 0 || it < uniform[i - 1]),
      ),
      throughputRow('arithmetic to row 4, local', 0.93, throughput('thinned', local)),
      throughputRow(
        'arithmetic to row 4, uniform',
        0.87,
        uniform[2],
        'With two lanes, a head that waits holds every lane behind it. The source does not state its offered load.',
      ),
      throughputRow(
        'controlled from row 2, local',
        0.75,
        throughput('controlled', local),
        'The source elsewhere credits this scheme with over 0.90 on local traffic.',
      ),
      throughputRow('mesh, uniform', 0.3, throughput('mesh'), 'The source does not describe its mesh.'),
    ];
  },
};
