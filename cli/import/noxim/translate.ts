import type { Source } from '../../../server/language/syntax/source.ts';
import type { Import, Translator } from '../importer.ts';
import { withUnit } from '../noc-text.ts';
import { importedFrom, outputNotWritten, unknownKey } from '../wording.ts';
import { Config } from './config.ts';
import { type Entries, type Entry, parseEntries } from './entries.ts';
import { allKeys } from './keys.ts';
import { meshOf, writeNetwork } from './network.ts';
import { radioOf } from './radio.ts';
import { writeRouting } from './routing.ts';
import { Traffic } from './traffic.ts';

const REPORTS = {
  detailed: '`noc run --out` writes the figures of each flow',
  show_buffer_stats: '`noc run --out` reports the occupancy of the buffers',
  trace_mode: '`noc trace --format vcd` writes waveforms',
} as const;

function overrideOf(argument: string, job: Import): Entry[] {
  const at = job.open(`argument ${argument}`, argument).span();
  const match = /^(\w+)=(.*)$/s.exec(argument);
  if (match) return [{ ...at, key: match[1], value: match[2].trim() }];
  job.report('error', at, 'syntax', 'Write a key of the YAML file and its value, as in `buffer_depth=8`.');
  return [];
}

function entriesOf(main: Source, overrides: readonly string[], job: Import): Entries {
  const entries = new Map(parseEntries(job.config(main), job));
  if (job.failed) return entries;
  // Noxim's file of energies shares no key with a config, and other programs' files may have a `topology`.
  if (!allKeys.some((key) => key !== 'topology' && entries.has(key))) {
    const message = 'This is not a Noxim config: it has no key such as `mesh_dim_x` or `buffer_depth`.';
    job.report('error', main.span(0, 0), 'bad-file', message);
    return entries;
  }
  for (const entry of overrides.flatMap((it) => overrideOf(it, job))) entries.set(entry.key, entry);
  for (const [key, entry] of entries) {
    if (!allKeys.includes(key))
      job.report('warning', entry, 'unknown-key', unknownKey('Noxim', key, allKeys, job));
  }
  return entries;
}

/** `finite` traffic is measured whole, so it needs no `run` block. */
function writeRun(config: Config, finite: boolean): void {
  const total = config.integer('simulation_time', 1);
  const warmup = config.integer('stats_warm_up_time', 0, total - 1);
  if (config.integer('max_volume_to_be_drained') > 0)
    config.refuse(
      'max_volume_to_be_drained',
      'Set it to 0. In the imported file, `batch` limits the packets of each source.',
    );
  if (finite) {
    const message =
      'Every packet of a script is measured, those of the warm-up too, and the run ends with the last.';
    if (warmup > 0) config.warn('stats_warm_up_time', 'import-differs', message);
    return;
  }
  config.job.out.block(config.line('simulation_time', 'run'), [
    config.line('stats_warm_up_time', `warmup = ${withUnit(warmup, 'cycle')}`),
    config.line('simulation_time', `measure = ${withUnit(total - warmup, 'cycle')}`),
    config.line('simulation_time', 'drain = 0 cycles'),
  ]);
}

function noteReports(config: Config): void {
  const note = (key: keyof typeof REPORTS | 'verbose_mode', advice: string): void =>
    config.warn(key, 'no-effect', outputNotWritten(key, advice));
  for (const key of Object.keys(REPORTS) as (keyof typeof REPORTS)[])
    if (config.flag(key)) note(key, REPORTS[key]);
  if (config.text('verbose_mode') !== 'VERBOSE_OFF') note('verbose_mode', '`noc trace` prints events');
}

export const translate: Translator = (main, overrides, job) => {
  const config = new Config(job, main, entriesOf(main, overrides, job));
  const mesh = job.failed ? undefined : meshOf(config);
  // Without a mesh, all that names a node would be wrong too.
  if (!mesh) return;
  const { out } = job;
  out.comment(`${importedFrom(main.path, overrides)} Noxim's "delay" is the head latency.`);
  const traffic = new Traffic(config, mesh);
  traffic.writeLoad();
  out.gap();
  const radio = radioOf(config, mesh);
  writeNetwork(config, mesh, radio);
  out.gap();
  writeRouting(config, mesh, radio !== undefined);
  out.gap();
  traffic.write();
  out.gap();
  writeRun(config, traffic.finite);
  noteReports(config);
};
