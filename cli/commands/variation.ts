import { join } from 'node:path';
import { displayPath, printable } from '../../server/files/format.ts';
import { nodeHost } from '../../server/files/host.ts';
import { readText } from '../../server/files/text.ts';
import { Room } from '../../server/language/check/room.ts';
import { FileProblem } from '../../server/language/host.ts';
import { LARGEST_SIGMA } from '../../simulator/router/timed/part.ts';
import { figure } from '../../simulator/summary.ts';
import { Diagnosed, Refused, Status } from '../exit.ts';
import { claimFolder, writeFiles } from '../output/atomic.ts';
import { parseDelays } from '../variation/delays-file.ts';
import { FOR_MORE, type Note, reject } from '../variation/lines.ts';
import { logOf } from '../variation/log.ts';
import { REPORT_TITLE, reportOf, summaryLines, yieldsOf } from '../variation/report.ts';
import { runStudy, type Setup } from '../variation/study.ts';
import { setupLines } from '../variation/text.ts';
import { type Packet, parseTraffic } from '../variation/traffic-file.ts';

export interface VariationOptions extends Pick<Setup, 'size' | 'routing' | 'sigma' | 'seed'> {
  readonly out: string;
  readonly chips: number;
  readonly addressBits: number;
  readonly firstId?: number;
}

const REPORT = 'report.txt';
const FILES = ['log.txt', REPORT, 'report.html', 'charts'];
const MOST_ROUTERS = 4096;
/** Flits times the routers on their paths. Each makes three lines of the report. */
const MOST_HOPS = 250_000;
/** Of the heap, measured with a margin. */
const HOP_BYTES = 5000;

export async function variation(
  trafficPath: string,
  delaysPath: string,
  options: VariationOptions,
): Promise<number> {
  const { size, sigma, chips, out } = options;
  const nodes = size[0] * size[1];
  if (nodes > MOST_ROUTERS)
    throw new Refused(`The mesh may have up to ${figure(MOST_ROUTERS)} routers. Lower \`--size\`.`);
  if (sigma > LARGEST_SIGMA) {
    throw new Refused(
      `A drawn delay could be negative. Give a \`--sigma\` of at most ${LARGEST_SIGMA}, or ${100 * LARGEST_SIGMA}%.`,
    );
  }
  const { packets, notes } = read(trafficPath, (text) => {
    const traffic = parseTraffic(text, { ...options, nodes });
    checkExtent(traffic.packets, size[0]);
    return traffic;
  });
  const delays = read(delaysPath, (text) => parseDelays(text, nodes));
  const setup = { ...options, packets, delays };
  claimFolder(out, FILES, 'study', (present) => present.includes(REPORT) && isReport(join(out, REPORT)));
  for (const note of notes) process.stderr.write(`${located(trafficPath, 'warning', note)}\n`);

  const study = runStudy(setup);
  const yields = yieldsOf(study, chips);
  const summary = summaryLines(study, yields, chips);
  const { pageOf } = await import('../variation/charts.ts');
  writeFiles(out, {
    [REPORT]: reportOf(study, yields, chips),
    'log.txt': blaming(trafficPath, () => logOf(study)),
    ...pageOf(study, summary),
  });
  process.stdout.write([setupLines(study)[0], '', ...summary, ''].join('\n'));
  return Status.done;
}

function located(path: string, severity: string, { line, message }: Note): string {
  return printable(`${displayPath(path)}${line === undefined ? '' : `:${line}`}: ${severity}: ${message}`);
}

function read<T>(path: string, parse: (text: string) => T, limit?: number): T {
  return blaming(path, () => parse(readText(path, limit)));
}

function blaming<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof FileProblem ? new Diagnosed(located(path, 'error', error)) : error;
  }
}

function checkExtent(packets: readonly Packet[], width: number): void {
  const room = new Room(nodeHost.heapBytes);
  let hops = 0;
  for (const { src, dst, flits } of packets) {
    const rows = Math.abs(Math.floor(src / width) - Math.floor(dst / width));
    const own = flits.length * (1 + rows + Math.abs((src % width) - (dst % width)));
    if (!room.take(own * HOP_BYTES))
      reject(flits[0].line, room.shortage('The report up to this packet', 'Use less traffic'));
    hops += own;
    if (hops <= MOST_HOPS) continue;
    reject(
      flits[0].line,
      `With this packet the flits pass more than the ${figure(MOST_HOPS)} routers that the report lists. ${FOR_MORE}`,
    );
  }
}

function isReport(path: string): boolean {
  return read(path, (text) => text.startsWith(REPORT_TITLE), Infinity);
}
