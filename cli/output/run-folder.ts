// What `noc run --out` writes.
import { join } from 'node:path';
import { type Result, verdicts } from '../../simulator/result.ts';
import { Refused } from '../exit.ts';
import type { Files, RunReport } from '../report-data.ts';
import { namesIn, prepareFolder, readJson } from './atomic.ts';
import { figuresOf, trafficFigures } from './figures.ts';
import { csv, csvOf, json } from './formats.ts';
import { writeResults } from './results.ts';

const RESULT = 'result.json';

/** Before the run, so that a long one is not wasted. An earlier run's folder may be written again. */
export function claimRunFolder(folder: string): void {
  if (namesIn(folder).length > 0) {
    const earlier = readJson(join(folder, RESULT)) as Result | undefined;
    if (!earlier?.format || !verdicts.includes(earlier.verdict)) {
      throw new Refused(`${folder} holds something other than a run's results. Name a new or empty folder.`);
    }
  }
  prepareFolder(folder);
}

export async function writeRunFolder(folder: string, report: RunReport): Promise<void> {
  await writeResults(folder, tables(report), ({ reportOfRun }) => reportOfRun(report));
}

function tables({ result, details }: RunReport): Files {
  const figures = figuresOf(result);
  return {
    [RESULT]: json(result),
    'details.json': json({ format: 1, ...details }),
    'result.csv': csv(
      ['seed', 'verdict', ...Object.keys(figures)],
      [[result.seed, result.verdict, ...Object.values(figures)]],
    ),
    'traffic.csv': csv(
      ['name', ...Object.keys(trafficFigures(result))],
      result.traffic.map((it) => [it.name, ...Object.values(trafficFigures(it))]),
    ),
    'links.csv': csvOf(['id', 'from', 'fromPort', 'to', 'toPort', 'flits', 'utilization'], result.links),
    'histogram.csv': csvOf(['latency', 'packets'], details.histogram),
    'breakdown.csv': csvOf(
      ['queueing', 'transit', 'serialization'],
      details.breakdown ? [details.breakdown] : [],
    ),
    'flows.csv': csvOf(['src', 'dst', 'packets', 'flits', 'meanLatency', 'maxLatency'], details.flows),
    'buffers.csv': csvOf(['router', 'port', 'capacity', 'meanOccupancy'], details.buffers),
  };
}
