// The page of a variation study, and its two charts. Each shows both modes side by side.
import * as Plot from '@observablehq/plot';
import type { Files } from '../report-data.ts';
import { axes, type Chart, legend, plot, stacked } from '../report/chart.ts';
import { Page, verdictBox } from '../report/page.ts';
import { seriesColours } from '../report/palette.ts';
import type { Run, Study } from './study.ts';
import { modeName, setupLines } from './text.ts';

const LINK_ROW = 20;
/** With more links, the idle ones are left out. */
const ALL_LINKS = 80;
/** With more packets, bars would be thinner than a line. */
const MOST_BARS = 100;

export function pageOf(study: Study, summary: readonly string[]): Files {
  const page = new Page();
  const keys = legend(
    study.runs.map((run, mode) => ({ label: modeName(run), colour: seriesColours[mode], symbol: 'square' })),
  );
  const links = page.figure(
    'links',
    'Flits on each link',
    stacked(keys, linkChart(study)),
    'R is a router, and PE its processing element.',
  );
  const latency = page.figure(
    'latency',
    'Latency of each packet',
    stacked(keys, latencyChart(study)),
    "From the packet's cycle in the traffic file to the delivery of its tail.",
  );
  page.section('Links', links);
  page.section('Latency', latency);
  const met = study.runs[1].delays.flat().every((delay) => delay <= study.period);
  const verdict = met ? 'This chip meets its clock.' : 'This chip has elements that miss the clock edge.';
  const lead = verdictBox(met ? 'good' : 'warn', [
    verdict,
    ...summary.map((line) => line.replace(/ {2,}/, ': ')),
  ]);
  return page.files('Process variation', setupLines(study)[0], lead, ['report.txt', 'log.txt']);
}

/** Where a mode's bar starts and ends, around the place of its pair. */
function span(place: number, mode: number): [number, number] {
  return [place + 0.4 * (mode - 1), place + 0.4 * mode];
}

/** Counts and ids have no fractions. */
function wholeTicks(most: number): number {
  return Math.min(most, 10);
}

function linkChart({ runs }: Study): Chart {
  const shown = runs.map(({ links }) => links.filter(({ flits }) => flits > 0 || links.length <= ALL_LINKS));
  const most = shown.flat().reduce((most, { flits }) => Math.max(most, flits), 1);
  const names = shown[0].map(({ name }) => name);
  const bars = shown.flatMap((links, mode) => [
    Plot.rect(links, {
      x1: 0,
      x2: 'flits',
      y1: (_, link) => span(link, mode)[0],
      y2: (_, link) => span(link, mode)[1],
      fill: seriesColours[mode],
    }),
  ]);
  return plot({
    height: 62 + LINK_ROW * names.length,
    marginLeft: 140,
    x: { domain: [0, most], nice: wholeTicks(most) },
    y: { domain: [names.length - 0.5, -0.5] },
    marks: [
      ...axes('Flits', 'Link', {
        x: { ticks: wholeTicks(most) },
        y: { ticks: [...names.keys()], tickFormat: (link: number) => names[link] },
      }),
      ...bars,
    ],
  });
}

function latencyChart({ packets, runs }: Study): Chart {
  const mark = ({ latencies }: Run, mode: number): Plot.Markish => {
    const common = { fill: seriesColours[mode] };
    if (packets.length > MOST_BARS)
      return Plot.dot(latencies, { ...common, x: (_, packet) => packet, y: Plot.identity, r: 1.5 });
    return Plot.rect(latencies, {
      ...common,
      x1: (_, packet) => span(packet, mode)[0],
      x2: (_, packet) => span(packet, mode)[1],
      y1: 0,
      y2: Plot.identity,
    });
  };
  const ticks = packets.length <= 20 ? [...packets.keys()] : 10;
  return plot({
    height: 340,
    x: { domain: [-0.6, packets.length - 0.4] },
    y: { zero: true, nice: true },
    marks: [...axes('Packet', 'Latency (cycles)', { x: { ticks } }), ...runs.map(mark)],
  });
}
