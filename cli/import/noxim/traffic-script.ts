// Hardcoded traffic: `source destination` creates a packet, and `-1` moves on to the next cycle.
import { SEND_BYTES } from '../../../server/language/check/room.ts';
import { placeOf } from '../../../server/language/syntax/source.ts';
import { RandomStreams } from '../../../simulator/kernel/random.ts';
import type { Lattice } from '../../../simulator/topology/lattice.ts';
import { withUnit } from '../noc-text.ts';
import type { Config } from './config.ts';
import { isProse, nodeOf, rowsOf } from './rows.ts';
import { sizesOf } from './sources.ts';

export function writeScript(config: Config, mesh: Lattice): void {
  const { job } = config;
  const file = config.file('traffic_hardcoded_filename');
  if (!file) return;
  const [min, max] = sizesOf(config);
  if (min < max)
    config.warn(
      'max_packet_size',
      'import-differs',
      'The size of each packet is drawn once, by the import, so the seed does not change it.',
    );
  const random = new RandomStreams(1, 'sizes', 1);
  const end = config.integer('simulation_time', 1);
  let [cycle, packets] = [0, 0];
  for (const row of rowsOf(file)) {
    if (row.fields[0] === '-1') cycle++;
    if (row.fields[0] === '-1' || isProse(row, job)) continue;
    if (cycle >= end) {
      job.report(
        'warning',
        row,
        'after-run',
        `\`simulation_time\` ends before cycle ${cycle}, so the lines from here on are left out.`,
      );
      break;
    }
    if (row.fields.length > 2)
      job.report(
        'error',
        row,
        'bad-file',
        'A line of a script has only a source and a destination. For rates, use `TRAFFIC_TABLE_BASED`.',
      );
    job.spend(row, 2 * SEND_BYTES);
    const [src, dst] = [0, 1].map((index) => nodeOf(row.fields.at(index), row, mesh, job));
    const size = withUnit(min + random.below(0, max - min + 1), 'flit');
    job.out.statement({
      text: `send ${src} -> ${dst} { cycle = ${cycle}; packet = ${size} }`,
      origin: placeOf(row),
    });
    packets++;
  }
  if (packets === 0) job.report('error', file.span(0, 0), 'bad-file', 'The script creates no packet.');
}
