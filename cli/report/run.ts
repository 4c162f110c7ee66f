import { figure, summaryOf } from '../../simulator/summary.ts';
import { csv } from '../output/formats.ts';
import type { Files, RunReport } from '../report-data.ts';
import { BOUNDS_FILE, type Bounds, boundsAt } from './bounds.ts';
import { type Content, markup, prose, shown, table } from './html.ts';
import { type Metric, metrics, partMetric } from './metrics.ts';
import { layoutOf } from './network-map.ts';
import { assignmentsText, Page, tones, verdictBox } from './page.ts';
import { energyOf } from './run-energy.ts';
import { flowsOf, trafficOf } from './run-flows.ts';
import { guaranteesOf } from './run-guarantees.ts';
import { latencyOf } from './run-latency.ts';
import { buffersOf, linksOf } from './run-network.ts';
import { networkLine, setupOf } from './setup.ts';

const DATA = [
  'result.json',
  'details.json',
  'result.csv',
  'traffic.csv',
  'histogram.csv',
  'breakdown.csv',
  'links.csv',
  'buffers.csv',
  'energy.csv',
  'flows.csv',
  BOUNDS_FILE,
];

export function reportOfRun(report: RunReport): Files {
  const { title, set, model, result } = report;
  const page = new Page();
  const bounds = boundsAt(model);
  page.attach(
    BOUNDS_FILE,
    csv([metrics.zeroLoad.path, metrics.bound.path], [[bounds.zeroLoadLatency, bounds.loadBound]]),
  );
  const layout = layoutOf(model.topology);
  page.section('Latency', latencyOf(page, report));
  page.section('Bounds', guaranteesOf(report));
  page.section('Links', linksOf(page, report, layout));
  page.section('Buffers', buffersOf(page, report, layout));
  page.section('Energy', energyOf(page, report, layout));
  page.section('Flows', trafficOf(report), flowsOf(page, report));
  page.section('Counters', countersOf(report));
  page.section('Set-up', setupOf(model, title));
  const [verdict] = summaryOf(result, model).split('\n\n');
  const tone = result.success && tones[result.verdict] === 'bad' ? 'warn' : tones[result.verdict];
  const subtitle = [networkLine(model), assignmentsText(set)].filter(Boolean).join('; ');
  return page.files(
    title,
    subtitle,
    [verdictBox(tone, verdict.split('\n')), headlines(report, bounds)],
    DATA,
  );
}

function headlines({ result }: RunReport, bounds: Bounds): Content {
  const { latency, throughput, hops, packets, window } = result;
  const values: [Metric, number | null | undefined][] = [
    [metrics.latency, latency.packet.mean],
    [metrics.tail, latency.packet.p99],
    [metrics.network, latency.network.mean],
    [metrics.zeroLoad, bounds.zeroLoadLatency],
    [metrics.offered, throughput.offered],
    [metrics.accepted, throughput.accepted],
    [metrics.bound, bounds.loadBound],
    [metrics.hops, hops],
  ];
  const tiles = values.map(
    ([{ heading, unit, meaning }, value]) =>
      typeof value === 'number' &&
      markup`<div><dt>${heading}</dt><dd><strong>${figure(value)}</strong> <small>${unit}</small></dd><dd class="note">${meaning}</dd></div>`,
  );
  return markup`<dl class="tiles">${tiles}</dl>
<p class="note">Measured packets are those created in the ${figure(window.cycles)} cycles from cycle ${figure(window.start)}.
Over the whole run ${figure(packets.created)} were created: ${figure(packets.delivered)} delivered, ${figure(packets.dropped)} dropped
and ${figure(packets.inFlight)} still under way.</p>`;
}

function countersOf({ model, result }: RunReport): Content {
  const rows = [
    ...Object.entries(result.metrics).map(([name, value]) => ({ ...partMetric(name), value })),
    ...model.probes.map(({ name, trigger }) => ({
      heading: name,
      meaning: `How often \`${trigger.text}\` held.`,
      value: result.probes[name],
    })),
  ];
  if (rows.length === 0) return undefined;
  return table(rows, [
    { heading: 'Name', words: true, cell: (row) => markup`<code>${row.heading}</code>` },
    { heading: 'Value', cell: (row) => shown(row.value) },
    { heading: 'Meaning', words: true, cell: (row) => prose(row.meaning) },
  ]);
}
