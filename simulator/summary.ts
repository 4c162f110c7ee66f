// A result in a few lines, for people.
import type { Model } from './model.ts';
import type { Deadlock, Distribution, EnergyFigures, Result } from './result.ts';
import { linkName } from './topology/topology.ts';

/** Longer lists are cut; the result has them whole. */
const LISTED = 12;

type Row = readonly [label: string, text: string];

/** Whole numbers in groups of three, others to four figures. `toLocaleString` would load locale data first. */
export function figure(value: number): string {
  const rounded =
    Number.isInteger(value) || Math.abs(value) >= 1000 ? Math.round(value) : value.toPrecision(4);
  return String(Number(rounded)).replace(/^-?\d{4,}$/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** "1 cycle", "2,000 cycles". */
export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Of things that are numbered from 0: "only VC 0", "VCs 0 to 3". */
export function idsText(count: number, noun: string): string {
  return count === 1 ? `only ${noun} 0` : `${noun}s 0 to ${count - 1}`;
}

/** "12.5 nJ", "1,300 relative units". */
export function energyText(energy: number, unit: EnergyFigures['unit']): string {
  if (unit === 'relative') return counted(energy, 'relative unit');
  const step = Math.max(0, Math.min(3, Math.floor(Math.log10(energy) / 3)));
  return `${figure(energy / 1000 ** step)} ${['pJ', 'nJ', 'µJ', 'mJ'][step]}`;
}

/** The verdict with its evidence, then the main figures with their units. It has no final line end. */
export function summaryOf(result: Result, model: Model): string {
  const verdict = result.verdict[0].toUpperCase() + result.verdict.slice(1);
  const expected = result.success && (result.verdict === 'deadlocked' || result.verdict === 'failed');
  const rows = [...mainRows(result, model), ...energyRows(result, model), ...partRows(result)];
  const width = Math.max(...rows.map(([label]) => label.length));
  return [
    `${verdict}${expected ? ', as expected,' : ''} after ${counted(result.cycles, 'cycle')} (seed ${result.seed}).`,
    ...evidence(result, model),
    '',
    ...rows.map(([label, text]) => `${label.padEnd(width)}  ${text}`),
  ].join('\n');
}

function evidence({ deadlock, saturation, stranded, scoreboard, failures }: Result, model: Model): string[] {
  const lines = deadlock ? knot(deadlock, model) : [];
  if (saturation) {
    lines.push(
      `Sources fall ever further behind, with ${counted(saturation.backlog, 'packet')} waiting at the end.`,
      `The bottleneck is ${saturation.bottleneck}, busy in ${percent(saturation.utilization)} of cycles.`,
    );
  }
  if (stranded > 0) {
    const fate = scoreboard?.stranded ? 'can never get past a fault' : "had not arrived at the drain's limit";
    lines.push(`${counted(stranded, 'measured packet')} ${fate}.`);
  }
  for (const { message, place } of failures) {
    lines.push(place ? `${place.file.replace(/.*[\\/]/, '')}:${place.line}: ${message}` : message);
  }
  return lines;
}

function knot({ frozenAt, channels, packets }: Deadlock, { topology: { nodes } }: Model): string[] {
  return [
    `Since cycle ${figure(frozenAt)}, ${counted(packets, 'packet')} can never move again. Each of these waits for the next:`,
    ...channels.map(
      ({ name, packet, src, dst, wants }) =>
        `  ${name}: packet ${packet}, from ${nodes[src].name} to ${nodes[dst].name}, wants ${wants}`,
    ),
  ];
}

function mainRows(result: Result, model: Model): Row[] {
  const { packets, latency, throughput, hops, links } = result;
  const counts = [`${figure(packets.created)} created`, `${figure(packets.delivered)} delivered`];
  if (packets.dropped > 0) counts.push(`${figure(packets.dropped)} dropped`);
  if (packets.inFlight > 0) counts.push(`${figure(packets.inFlight)} in flight`);
  const none = result.saturation ? 'unbounded' : 'no packet was measured';
  const rows: Row[] = [
    ['Packets', counts.join(', ')],
    ['Packet latency', spread(latency.packet) ?? none],
  ];
  const network = spread(latency.network);
  if (network) rows.push(['Network latency', network]);
  const head = spread(latency.head);
  if (head) rows.push(['Head latency', head]);
  if (hops !== null) rows.push(['Hops', `${counted(hops, 'link')} on average`]);
  rows.push([
    'Throughput',
    `${figure(throughput.accepted)} flits/node/cycle accepted, of ${figure(throughput.offered)} offered`,
  ]);
  const fates = Object.entries(result.scoreboard ?? {}).filter(([, count]) => count > 0);
  if (fates.length > 0)
    rows.push(['Scoreboard', fates.map(([fate, count]) => `${figure(count)} ${fate}`).join(', ')]);
  const busiest = links.reduce((most, link) => (link.flits > most.flits ? link : most), links[0]);
  if (busiest?.flits > 0) {
    rows.push([
      'Busiest link',
      `${linkName(model.topology, busiest.id)}, ${percent(busiest.utilization)} of cycles`,
    ]);
  }
  return rows;
}

function energyRows({ energy: { unit, total, perCycle, perFlit } }: Result, { network }: Model): Row[] {
  if (total === 0 || perCycle === null) return [];
  const power =
    unit === 'pJ' ? `${figure((perCycle * network.settings.clock) / 1e9)} mW` : `${figure(perCycle)} a cycle`;
  const each =
    perFlit === null ? '' : `, ${unit === 'pJ' ? energyText(perFlit, unit) : figure(perFlit)} a flit`;
  return [['Energy', `${energyText(total, unit)} (${power}${each})`]];
}

function partRows({ traffic, probes, metrics }: Result): Row[] {
  const flows = traffic.map(({ name, packets, latency }): Row => {
    const { mean } = latency.packet;
    const wait = mean === null ? '' : `, mean latency ${counted(mean, 'cycle')}`;
    return [`Traffic ${name}`, `${counted(packets.delivered, 'packet')} delivered${wait}`];
  });
  const more: Row[] = flows.length > LISTED ? [['Traffic', `and ${figure(flows.length - LISTED)} more`]] : [];
  return [
    ...(flows.length > 1 ? [...flows.slice(0, LISTED), ...more] : []),
    ...Object.entries(probes).map(([name, hits]): Row => [`Probe ${name}`, counted(hits, 'hit')]),
    ...Object.entries(metrics).map(([name, value]): Row => [name, value === null ? 'none' : figure(value)]),
  ];
}

function spread({ mean, p50, p99, max }: Distribution): string | undefined {
  if (mean === null || p50 === null || p99 === null || max === null) return undefined;
  return `${counted(mean, 'cycle')} mean (p50 ${figure(p50)}, p99 ${figure(p99)}, max ${figure(max)})`;
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(3))}%`;
}
