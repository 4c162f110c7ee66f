// How a run's latency is spread, and what it is made of.
import * as Plot from '@observablehq/plot';
import { figure } from '../../simulator/summary.ts';
import type { Details, RunReport } from '../report-data.ts';
import { axes, CHARACTER, type Chart, plot } from './chart.ts';
import { type Content, markup } from './html.ts';
import { metrics } from './metrics.ts';
import type { Page } from './page.ts';
import { paper, seriesColours } from './palette.ts';

const MOST_BARS = 120;
/** Where the slowest packet takes so many times the median, only a logarithmic count shows the tail. */
const LONG_TAIL = 10;

const SHARES = {
  sourceQueue: ['Source queue', 'From creation until the head leaves its source.'],
  pipeline: ['Router pipelines', 'What a lone head would spend in routers.'],
  wire: ['Links', "The head's time on links, those from and to nodes included."],
  serialization: ['Serialization', "From the head's arrival to the tail's, waits for credits included."],
  contention: ['Contention', 'Waiting in routers for other packets.'],
} as const;

interface Share {
  readonly name: string;
  readonly meaning: string;
  readonly cycles: number;
}

export function latencyOf(page: Page, { result, details }: RunReport): Content {
  const { mean, p50, p99, max } = result.latency.packet;
  if (mean === null || p99 === null || max === null || details.histogram.length === 0) {
    const reason = result.saturation
      ? 'Past saturation, latency grows with the length of the run, so none is given.'
      : 'No measured packet was delivered.';
    return markup`<p>${reason}</p>`;
  }
  const width = Math.ceil((max + 1) / MOST_BARS);
  const shares = sharesOf(details);
  const covered = details.breakdown?.packets ?? 0;
  const measured = details.histogram.reduce((sum, { packets }) => sum + packets, 0);
  const sample = covered < measured ? ` of the first ${figure(covered)} packets` : '';
  const total = shares.reduce((sum, { cycles }) => sum + cycles, 0);
  return [
    page.figure(
      'latency-histogram',
      'Packet latency',
      histogram(details.histogram, width, { mean, p99 }, max > LONG_TAIL * (p50 ?? mean)),
      `${metrics.latency.meaning} Each bar counts the measured packets in ${width === 1 ? 'one cycle' : `${figure(width)} cycles`} of latency; 99% are at or below p99, and the slowest took ${figure(max)} cycles.`,
    ),
    shares.length > 0 &&
      page.figure('latency-breakdown', 'Where the time goes', breakdown(shares, total), [
        `The parts add up to the mean latency${sample}, ${figure(total)} cycles.`,
        shares.map(({ name, meaning }) => markup` <b>${name}:</b> ${meaning}`),
      ]),
  ];
}

function sharesOf({ breakdown }: Details): Share[] {
  if (!breakdown) return [];
  return Object.entries(SHARES).map(([key, [name, meaning]]) => ({
    name,
    meaning,
    cycles: breakdown[key as keyof typeof SHARES],
  }));
}

function histogram(
  bins: Details['histogram'],
  width: number,
  marks: Record<string, number>,
  logarithmic: boolean,
): Chart {
  const counts = new Map<number, number>();
  for (const { latency, packets } of bins) {
    const from = latency - (latency % width);
    counts.set(from, (counts.get(from) ?? 0) + packets);
  }
  const bars = [...counts].map(([from, packets]) => ({ from: from - 0.5, to: from + width - 0.5, packets }));
  const tallest = Math.max(...counts.values());
  const end = 1.04 * Math.max(...bars.map(({ to }) => to));
  const rules = Object.entries(marks).flatMap(([name, x], row) => [
    Plot.ruleX([x], { strokeDasharray: '4 3' }),
    Plot.text([`${name} ${figure(x)}`], {
      x: [x],
      frameAnchor: 'top',
      dy: 7 + 16 * row,
      ...(x > 0.8 * end ? { textAnchor: 'end', dx: -5 } : { textAnchor: 'start', dx: 5 }),
      fill: 'currentColor',
      stroke: paper,
    }),
  ]);
  const [bottom, top] = logarithmic ? [0.5, 2 * tallest ** 1.15] : [0, 1.22 * tallest];
  const powers = Array.from({ length: Math.log10(top) + 1 }, (_, power) => 10 ** power);
  const whole = { tickFormat: (value: number) => (Number.isInteger(value) ? figure(value) : '') };
  return plot({
    height: 300,
    marginLeft: 40 + CHARACTER * figure(10 * tallest).length,
    x: { domain: [0, end] },
    y: { domain: [bottom, top], type: logarithmic ? 'log' : 'linear' },
    marks: [
      Plot.rectY(bars, {
        x1: 'from',
        x2: 'to',
        y1: bottom,
        y2: 'packets',
        fill: seriesColours[0],
        insetLeft: 0.5,
      }),
      axes('Packet latency (cycles)', 'Packets', { x: whole, y: logarithmic ? { ticks: powers } : whole }),
      rules,
    ],
  });
}

/** Each bar starts where the last one ended, so the whole reads as one packet's journey. */
function breakdown(shares: readonly Share[], mean: number): Chart {
  let sum = 0;
  const bars = shares.map(({ name, cycles }) => ({
    name,
    from: sum,
    to: (sum += cycles),
    text: `${cycles.toFixed(2)} (${Math.round((100 * cycles) / mean)}%)`,
  }));
  return plot({
    height: 56 + 28 * shares.length,
    marginTop: 6,
    marginLeft: 20 + CHARACTER * Math.max(...shares.map(({ name }) => name.length)),
    marginRight: 110,
    x: {
      label: 'Mean cycles per packet',
      labelAnchor: 'center',
      labelArrow: 'none',
      grid: true,
      tickFormat: figure,
    },
    y: { domain: shares.map(({ name }) => name), label: null, tickSize: 0, padding: 0.25 },
    marks: [
      Plot.barX(bars, { x1: 'from', x2: 'to', y: 'name', fill: seriesColours[0] }),
      Plot.text(bars, { x: 'to', y: 'name', text: 'text', textAnchor: 'start', dx: 6 }),
    ],
  });
}
