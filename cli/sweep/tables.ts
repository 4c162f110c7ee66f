// A finished sweep as CSV, as JSON, and in a few lines for the terminal.
import { printable } from '../../server/files/format.ts';
import { counted, figure } from '../../simulator/summary.ts';
import { aligned, csv, json } from '../output/formats.ts';
import type { Assignments, Estimate, Files, Knee, SweepReport } from '../report-data.ts';

const PRINTED_POINTS = 60;

export function tablesOf({ title, set, names, load, points, knees }: SweepReport): Files {
  const known = new Set<string>();
  for (const { runs } of points) for (const run of runs) for (const name in run.figures) known.add(name);
  const figures = [...known];
  const others = names.filter((name) => name !== load);
  const pick = (keys: readonly string[], values: Assignments): string[] => keys.map((name) => values[name]);
  return {
    'results.csv': csv(
      header(names, ['seed', 'verdict', 'success', ...figures, 'note', 'file']),
      points.flatMap(({ values, runs }) =>
        runs.map((run) => [
          ...pick(names, values),
          ...[run.seed, run.verdict, run.success],
          ...figures.map((name) => run.figures[name]),
          ...[run.note, run.file],
        ]),
      ),
    ),
    'points.csv': csv(
      header(names, ['seeds', 'verdict', ...figures.flatMap((name) => [name, `${name}.ci95`])]),
      points.map(({ values, runs, verdict, estimates }) => [
        ...pick(names, values),
        ...[runs.length, verdict],
        ...figures.flatMap((name) => [estimates[name]?.mean, estimates[name]?.ci95]),
      ]),
    ),
    'results.json': json({
      format: 1,
      file: title,
      set,
      points: points.map(({ values, verdict, estimates, runs }) => ({
        values,
        verdict,
        estimates,
        runs: runs.map(({ file }) => file),
      })),
      knees,
    }),
    ...(knees.length > 0 && {
      'saturation.csv': csv(
        header(others, ['sustained', 'saturated', 'throughput']),
        knees.map((knee) => [...pick(others, knee.values), knee.sustained, knee.saturated, knee.throughput]),
      ),
    }),
  };
}

/** A param may be called `seed` or `hops`, like one of our own columns. */
function header(names: readonly string[], own: readonly string[]): string[] {
  return [...names.map((name) => (own.includes(name) ? `param.${name}` : name)), ...own];
}

export function overviewOf({ names, load, points, knees }: SweepReport): string {
  const rows = [
    [...names, 'verdict', 'latency (cycles)', 'accepted (flits/node/cycle)', ''],
    ...points
      .slice(0, PRINTED_POINTS)
      .map(({ values, verdict, estimates, runs }) => [
        ...names.map((name) => values[name]),
        verdict,
        interval(estimates['latency.packet.mean']),
        interval(estimates['throughput.accepted']),
        runs.find((run) => run.verdict === verdict)?.note ?? '',
      ]),
  ];
  const lines = aligned(rows);
  if (points.length > PRINTED_POINTS)
    lines.push(`and ${counted(points.length - PRINTED_POINTS, 'more point')}`);
  if (load && knees.length > 0) lines.push('', ...knees.map((knee) => sentenceOn(knee, load)));
  return lines.map((line) => `${printable(line)}\n`).join('');
}

function interval(estimate: Estimate | undefined): string {
  if (!estimate) return '-';
  const { mean, ci95 } = estimate;
  return ci95 === null ? figure(mean) : `${figure(mean)} ± ${figure(Number(ci95.toPrecision(2)))}`;
}

function sentenceOn({ values, sustained, saturated, throughput }: Knee, load: string): string {
  const design = Object.entries(values).map(([name, value]) => `${name}=${value}`);
  const subject = design.length > 0 ? `With ${design.join(', ')}, the network` : 'The network';
  if (sustained === null) {
    return `${subject} ${saturated === null ? 'could not be run' : `does not carry even ${load}=${saturated}`}.`;
  }
  if (saturated === null) return `${subject} still carries ${load}=${sustained}. Try higher values.`;
  const carried = throughput === null ? '' : `, at ${figure(throughput)} flits/node/cycle`;
  return `${subject} saturates between ${load}=${sustained} and ${saturated}${carried}.`;
}
