// What `noc run --out` writes.
import { join } from 'node:path';
import { type Result, verdicts } from '../../simulator/result.ts';
import { type RunReport, SHARES } from '../report-data.ts';
import { claimFolder, readJson } from './atomic.ts';
import { figuresOf, trafficFigures } from './figures.ts';
import { csv, csvOf, json } from './formats.ts';
import { writeResults } from './results.ts';

const RESULT = 'result.json';
const DETAILS = 'details.json';

const tables: Readonly<Record<string, (report: RunReport) => string>> = {
  [RESULT]: ({ result }) => json(result),
  [DETAILS]: ({ details }) => json({ format: 1, ...details }),
  'result.csv': ({ result }) => {
    const row = { seed: result.seed, verdict: result.verdict, ...figuresOf(result) };
    return csv(Object.keys(row), [Object.values(row)]);
  },
  'traffic.csv': ({ result }) =>
    csv(
      ['name', ...Object.keys(trafficFigures(result))],
      result.traffic.map((it) => [it.name, ...Object.values(trafficFigures(it))]),
    ),
  'links.csv': ({ result }) =>
    csvOf(['id', 'from', 'fromPort', 'to', 'toPort', 'flits', 'utilization'], result.links),
  'energy.csv': ({ result }) =>
    csvOf(
      ['router', 'total', 'buffer', 'crossbar', 'arbiter', 'link', 'leakage'],
      result.energy.routers.map((split, router) => ({ router, ...split })),
    ),
  'histogram.csv': ({ details }) => csvOf(['latency', 'packets'], details.histogram),
  'breakdown.csv': ({ details: { breakdown } }) =>
    csvOf(['packets', ...SHARES], breakdown ? [breakdown] : []),
  'flows.csv': ({ details }) =>
    csvOf(['src', 'dst', 'packets', 'flits', 'meanLatency', 'maxLatency'], details.flows),
  'buffers.csv': ({ details }) =>
    csvOf(['router', 'port', 'capacity', 'meanOccupancy', 'side'], details.buffers),
};

/** Before the run, so that a long one is not wasted. Only an earlier run's files may be replaced. */
export function claimRunFolder(folder: string): void {
  const names = [...Object.keys(tables), 'report.html', 'charts', 'bounds.csv'];
  claimFolder(
    folder,
    names,
    'run',
    (present) => present.includes(DETAILS) && isResult(readJson(join(folder, RESULT))),
  );
}

export async function writeRunFolder(folder: string, report: RunReport): Promise<void> {
  const files = Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, table(report)]));
  await writeResults(folder, files, ({ reportOfRun }) => reportOfRun(report));
}

function isResult(value: unknown): boolean {
  return verdicts.includes((Object(value) as Result).verdict);
}
