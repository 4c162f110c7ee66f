// Designs side by side.
import * as Plot from '@observablehq/plot';
import { figure } from '../../simulator/summary.ts';
import { cap, CHARACTER, type Chart, plot, shortened } from './chart.ts';
import { clickable, estimateText } from './curves.ts';
import { type Design, loadRises, MOST_DRAWN, type Sample } from './designs.ts';
import { type Column, type Content, shown, table } from './html.ts';
import { axisLabel, type Metric, metrics } from './metrics.ts';
import type { Page } from './page.ts';
import { paper, seriesColours } from './palette.ts';

const MOST_LISTED = 200;
const LONGEST_LABEL = 44;

type Pick = (design: Design) => Sample | undefined;

const peak: Pick = ({ samples }) => {
  const accepted = (it: Sample): number => it.estimates[metrics.accepted.path]?.mean ?? -1;
  return samples.reduce((best, it) => (accepted(it) > accepted(best) ? it : best));
};

/** `load` is the name of what runs along the curves, if they have more than a point. */
export function comparisonOf(page: Page, designs: readonly Design[], load: string | undefined): Content {
  const common = commonLoad(designs);
  const atCommon: Pick = ({ samples }) => samples.find(({ x }) => x === common);
  const where = load === undefined ? '' : ` at ${load} = ${common}`;
  const latency: Metric = {
    ...metrics.latency,
    heading: `${metrics.latency.heading}${where}`,
    meaning: `${metrics.latency.meaning}${load ? ` This is the highest ${load} that every design carried.` : ''}`,
  };
  const throughput: Metric = load
    ? {
        ...metrics.accepted,
        heading: 'Peak throughput',
        meaning: `${metrics.accepted.meaning} The most at any ${load} that was run.`,
      }
    : metrics.accepted;
  const compared: [string, Metric, Pick][] = [['designs-throughput', throughput, peak]];
  if (load === undefined) compared.unshift(['designs-latency', latency, ({ samples }) => samples[0]]);
  else if (common !== undefined && designs.length > 1)
    compared.unshift(['designs-latency', latency, atCommon]);

  const estimates = compared.map(([, metric, pick]): Column<Design> => ({
    ...metric,
    cell: (design) => {
      const sample = pick(design);
      return sample ? estimateText(sample, metric) : '–';
    },
  }));
  const optional = (column: Omit<Column<Design>, 'cell'>, cell: (it: Design) => string): Column<Design>[] =>
    designs.some((design) => cell(design) !== '–') ? [{ ...column, cell }] : [];
  const saturation = {
    heading: 'Saturates',
    unit: load,
    meaning: 'Between the highest load that was carried and the lowest that was not.',
  };
  const columns = [
    ...optional({ heading: 'Design', words: true }, ({ label }) => label || '–'),
    ...optional(metrics.zeroLoad, ({ bounds }) => shown(bounds.zeroLoadLatency)),
    ...estimates,
    ...optional(metrics.bound, ({ bounds }) => shown(bounds.loadBound)),
    ...(loadRises(designs) || designs[0].knee ? optional(saturation, kneeText) : []),
  ];
  const figures = compared.map(([name, metric, pick]) => {
    const chart = designs.length > 1 && bars(designs.slice(0, MOST_DRAWN), metric, pick);
    return chart && page.figure(name, `${metric.heading}, by design`, chart, metric.meaning);
  });
  return [table(designs, columns, { cut: { rows: MOST_LISTED, file: 'points.csv' } }), figures];
}

function commonLoad([first, ...others]: readonly Design[]): number | undefined {
  const carried = ({ samples }: Design): number[] => samples.filter((it) => it.sustained).map(({ x }) => x);
  const sets = others.map((design) => new Set(carried(design)));
  return carried(first).findLast((x) => sets.every((set) => set.has(x)));
}

function kneeText({ knee, samples }: Design): string {
  const ran = samples.filter(({ verdict }) => verdict !== 'error');
  const lost = ran.findIndex(({ sustained }) => !sustained);
  const [below, above] = knee ? [knee.sustained, knee.saturated] : [ran[lost - 1]?.x, ran[lost]?.x];
  if (typeof above !== 'number') return '–';
  return typeof below === 'number' ? `${figure(below)} to ${figure(above)}` : `by ${figure(above)}`;
}

function bars(designs: readonly Design[], metric: Metric, pick: Pick): Chart | undefined {
  const rows = designs.flatMap((design, row) => {
    const sample = pick(design);
    if (!sample) return [];
    const estimate = sample.estimates[metric.path];
    const [mean, ci95] = [estimate?.mean ?? 0, estimate?.ci95 ?? 0];
    const text = estimate ? estimateText(sample, metric) : sample.verdict;
    const colour = seriesColours[designs.length > seriesColours.length ? 0 : row];
    return [{ ...sample, row, mean, low: Math.max(0, mean - ci95), high: mean + ci95, text, colour }];
  });
  if (rows.every(({ mean }) => mean === 0)) return undefined;
  const labels = designs.map(({ label }) => shortened(label, LONGEST_LABEL));
  const uncertain = rows.filter(({ low, high }) => low < high);
  return plot({
    height: 54 + 28 * designs.length,
    marginTop: 4,
    marginLeft: 16 + CHARACTER * Math.max(...labels.map(({ length }) => length)),
    marginRight: 130,
    x: {
      label: axisLabel(metric),
      labelAnchor: 'center',
      labelArrow: 'none',
      grid: true,
      tickFormat: figure,
    },
    y: {
      domain: labels.keys(),
      tickFormat: (row: number) => labels[row],
      label: null,
      tickSize: 0,
      padding: 0.3,
    },
    color: { type: 'identity' },
    marks: [
      Plot.barX(rows, { x1: 0, x2: 'mean', y: 'row', fill: 'colour', render: clickable(rows) }),
      Plot.ruleY(uncertain, { x1: 'low', x2: 'high', y: 'row', pointerEvents: 'none' }),
      ['low', 'high'].map((x) => Plot.dot(uncertain, { x, y: 'row', symbol: cap('x'), strokeWidth: 1 })),
      Plot.text(rows, {
        x: 'high',
        y: 'row',
        text: 'text',
        textAnchor: 'start',
        dx: 7,
        fill: 'currentColor',
        stroke: paper,
      }),
    ],
  });
}
