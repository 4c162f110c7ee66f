// Runs the experiments that were measured on BookSim, and compares the figures.
import { readFileSync } from 'node:fs';
import { dataPath, runConfig } from './imported.ts';

/** BookSim's figures are means over the same number of seeds. */
const SEEDS = [1, 2, 3];
const STANDARD_DEVIATIONS = 3.5;

const latency = { column: 'packet_latency', sd: 'packet_latency_sd', read: (it) => it.latency.packet.mean };
const figures = {
  zero: { ...latency, tolerance: 0.02 },
  35: { ...latency, tolerance: 0.02 },
  60: { ...latency, tolerance: 0.02 },
  80: { ...latency, tolerance: 0.04 },
  overload: {
    column: 'accepted_flits_per_node_cycle',
    sd: 'accepted_sd',
    read: (it) => it.throughput.accepted,
    tolerance: 0.04,
  },
  batch: { column: 'batch_time', sd: 'batch_time_sd', read: (it) => it.metrics.batch_time, tolerance: 0.04 },
};

/** Only the last column, the overrides, can hold a comma. */
function rowsOf(file: string, configOf) {
  const [header, ...lines] = readFileSync(dataPath(file), 'utf8').trim().split(/\r?\n/);
  const columns = header.split(',').slice(0, -1);
  return lines.map((line) => {
    const cells = line.split(',');
    const row = Object.fromEntries(columns.map((column, i) => [column, cells[i]]));
    return {
      name: row.class ? `${row.config} (class ${row.class})` : row.config,
      point: row.point,
      cells: row,
      path: dataPath(configOf(row)),
      overrides: cells.slice(columns.length).join(',').replaceAll('"', '').split(' '),
    };
  });
}

export const referenceRows = rowsOf('results.csv', (row) => `${row.config}.cfg`);
export const featureRows = rowsOf('features.csv', () => 'features.cfg');

export function compare({ name, point, cells, path, overrides }, seeds = SEEDS) {
  const { column, sd, read, tolerance } = figures[point];
  const results = seeds.map((seed) => runConfig(path, [...overrides, `seed=${seed}`]));
  // A run with no figure, such as one that saturated, must not count as 0.
  const values = results.map((result) => read(cells.class ? result.traffic[cells.class] : result) ?? NaN);
  const ours = values.reduce((a, b) => a + b) / seeds.length;
  const theirs = Number(cells[column]);
  const error = ours / theirs - 1;
  const allowed = Math.max(tolerance, (STANDARD_DEVIATIONS * cells[sd]) / theirs);
  const summary = `${name} at ${point}: ${ours} against BookSim's ${theirs}, with ${(100 * allowed).toFixed(1)}% allowed`;
  return {
    name,
    point,
    ours,
    theirs,
    error,
    tolerance,
    allowed,
    agrees: Math.abs(error) <= allowed,
    summary,
  };
}
