// A line is `source destination pir por t_on t_off t_period`, and may end after any field from the second on.
import { BLOCK_BYTES } from '../../../server/language/check/room.ts';
import { quote } from '../../../server/language/diagnostics.ts';
import { placeOf } from '../../../server/language/syntax/source.ts';
import { append } from '../../../simulator/lists.ts';
import type { Lattice } from '../../../simulator/topology/lattice.ts';
import { numberOf, percent, rounded } from '../noc-text.ts';
import { notANumber, notWhole } from '../wording.ts';
import type { Config } from './config.ts';
import { isProse, nodeOf, type Row, rowsOf } from './rows.ts';
import { meanRate, packetsSetting } from './sources.ts';

const FIELDS = ['source', 'destination', 'pir', 'por', 't_on', 't_off', 't_period'];

interface Flow {
  readonly row: Row;
  readonly src: number;
  readonly dst: number;
  readonly pir: number;
  readonly por: number;
  /** The settings for each stretch of a period in which it is active; one empty list if it always is. */
  readonly windows: readonly (readonly string[])[];
}

/** Noxim's flow is active while `on < t mod period < off`, and its `t` counts the reset, which we do not simulate. */
function windowsOf(on: number, off: number, period: number, reset: number, cycles: number): string[][] {
  const length = Math.min(off, period) - on - 1;
  const start = (((on + 1 - reset) % period) + period) % period;
  const stretches = [
    [0, start + length - period],
    [start, Math.min(start + length, period)],
  ];
  return stretches
    .filter(([from, to]) => from < Math.min(to, cycles))
    .map(([from, to]) => [
      ...(from > 0 ? [`start = ${from}`] : []),
      // With a period the flow is endless, and so the run keeps its length.
      ...(to < cycles ? [`stop = ${to}`, `period = ${period}`] : []),
    ]);
}

function flowOf(row: Row, config: Config, mesh: Lattice): Flow | undefined {
  const { job } = config;
  const [src, dst] = [0, 1].map((index) => nodeOf(row.fields.at(index), row, mesh, job));
  if (row.fields.length > FIELDS.length)
    job.report('warning', row, 'no-effect', `Only ${FIELDS.length} fields are read: ${FIELDS.join(', ')}.`);
  const field = (name: string, fits: (value: number) => boolean, otherwise: () => number): number => {
    const text = row.fields.at(FIELDS.indexOf(name));
    if (!text) return otherwise();
    const value = numberOf(text);
    const whole = name.startsWith('t_');
    if (value === undefined || (whole && !Number.isSafeInteger(value))) {
      job.report('error', row, 'wrong-type', whole ? notWhole(name, quote(text)) : notANumber(name, text));
    } else if (fits(value)) return value;
    else
      job.report(
        'warning',
        row,
        'out-of-range',
        `\`${name}\` cannot be ${value} here. As in Noxim, it is taken to be ${otherwise()}.`,
      );
    return otherwise();
  };
  const [reset, cycles] = [config.integer('reset_time'), config.integer('simulation_time', 1)];
  const isChance = (value: number): boolean => value >= 0 && value <= 1;
  const pir = field('pir', isChance, () => config.real('packet_injection_rate', 0, 1));
  const por = field('por', isChance, () => pir);
  const on = field(
    't_on',
    (it) => it >= 0,
    () => 0,
  );
  const off = field(
    't_off',
    (it) => it > on,
    () => reset + cycles,
  );
  const period = field(
    't_period',
    (it) => it > off,
    () => reset + cycles,
  );
  const windows = windowsOf(on, off, period, reset, cycles);
  if (windows.length === 0)
    job.report(
      'warning',
      row,
      'no-effect',
      `This flow is never active. Its times count the ${reset} cycles of \`reset_time\` too.`,
    );
  return src === undefined || dst === undefined ? undefined : { row, src, dst, pir, por, windows };
}

/**
 * The mean rate of each flow of one source. Noxim makes one draw for them all, so that a packet of any flow brings
 * in the `por` of every other. Ours draw apart.
 */
function ratesOf(flows: readonly Flow[], { job }: Config): number[] {
  const apart = flows.map(({ pir, por }) => meanRate(pir, por));
  if (flows.length === 1) return apart;
  const [{ row, src, windows }] = flows;
  const together = flows.every((it) => String(it.windows) === String(windows));
  const [pir, por] = (['pir', 'por'] as const).map((key) =>
    rounded(flows.reduce((sum, it) => sum + it[key], 0)),
  );
  if (together && Math.max(pir, por) > 1) {
    const message = `The chances of the flows of node ${src} add up to more than 1. Noxim cuts the last ones short, and the import does not.`;
    job.report('warning', row, 'import-differs', message);
    return apart;
  }
  if (flows.every((it) => it.pir === it.por)) return apart;
  const kept = together
    ? 'Their mean rates are the same, but their bursts are'
    : 'Their rates and bursts are';
  job.report(
    'warning',
    row,
    'import-differs',
    `In Noxim a packet of any flow of node ${src} brings in the \`por\` of them all, and here only its own. ${kept} not quite Noxim's.`,
  );
  const busy = meanRate(pir, por);
  return together ? flows.map((it) => (1 - busy) * it.pir + busy * it.por) : apart;
}

export function writeFlows(config: Config, mesh: Lattice): void {
  const { job } = config;
  const file = config.file('traffic_table_filename');
  if (!file) return;
  const bySource = new Map<number, Flow[]>();
  for (const row of rowsOf(file)) {
    if (isProse(row, job)) continue;
    job.spend(row, BLOCK_BYTES);
    const flow = flowOf(row, config, mesh);
    if (flow && flow.windows.length > 0) append(bySource, flow.src, flow);
  }
  if (bySource.size === 0 && !job.failed)
    job.report(
      'error',
      file.span(0, 0),
      'bad-file',
      'The table has no flow that is ever active. A line is `source destination pir`.',
    );
  const packet = packetsSetting(config).text;
  for (const group of bySource.values()) {
    const rates = ratesOf(group, config);
    group.forEach(({ row, src, dst, pir, por, windows }, index) => {
      const bursts = pir === por ? [] : [`back_to_back = ${percent(por)}`];
      for (const window of windows) {
        const settings = [`rate = ${rounded(rates[index])} packets/cycle`, ...bursts, packet, ...window];
        job.out.statement({ text: `flow ${src} -> ${dst} { ${settings.join('; ')} }`, origin: placeOf(row) });
      }
    });
  }
}
