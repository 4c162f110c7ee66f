// One figure of a sweep against the load, with a curve for each design.
import * as Plot from '@observablehq/plot';
import { figure } from '../../simulator/summary.ts';
import { axes, cap, type Chart, legend, plot, stacked } from './chart.ts';
import type { Design, Sample } from './designs.ts';
import { axisLabel, type Metric } from './metrics.ts';
import { assignmentsText } from './page.ts';
import { paper, seriesColours, symbols } from './palette.ts';

/** Past this ratio of the largest value to the smallest, a linear axis would flatten the curves' feet. */
const LOGARITHMIC = 12;
const BAND_ROW = 13;
const MOST_MARKED = 200;

export interface Guides {
  readonly level?: number;
  readonly limit?: number;
}

export interface CurveOptions {
  readonly metric: Metric;
  readonly xLabel: string;
  /** Whether the figure grows without bound at saturation, as latency does. */
  readonly diverges?: boolean;
  readonly guides?: (design: Design) => Guides;
  readonly levelName?: string;
}

interface Spot extends Sample {
  readonly y: number;
  readonly ci95: number | null;
}

/** Marks each of a mark's elements with the run that a click in the editor debugs. */
export function clickable(samples: readonly Sample[]): Plot.RenderFunction {
  return (index, scales, values, dimensions, context, next) => {
    const group = next?.(index, scales, values, dimensions, context) ?? null;
    [...(group?.children ?? [])].forEach((element, i) => {
      const { run } = samples[index[i]];
      if (run) element.setAttribute('data-run', run);
    });
    return group;
  };
}

export function estimateText({ estimates }: Sample, { path }: Metric): string {
  const estimate = estimates[path];
  if (!estimate) return '–';
  const { mean, ci95 } = estimate;
  if (!ci95) return ci95 === null ? figure(mean) : `${figure(mean)} ± 0`;
  // Both end at the interval's second figure.
  const decimals = Math.max(0, Math.min(8, 1 - Math.floor(Math.log10(ci95))));
  return [mean, ci95].map((it) => (decimals > 0 ? it.toFixed(decimals) : figure(Math.round(it)))).join(' ± ');
}

/** Nothing where no point has the figure. It takes as many designs as there are colours. */
export function curves(designs: readonly Design[], options: CurveOptions): Chart | undefined {
  const { metric, xLabel, diverges, levelName } = options;
  const spots = designs.map(({ samples }) =>
    samples.flatMap((sample): Spot[] => {
      const estimate = sample.estimates[metric.path];
      if (!estimate || (diverges && !sample.sustained)) return [];
      return [{ ...sample, y: estimate.mean, ci95: estimate.ci95 }];
    }),
  );
  const lost = designs.map(({ samples }) => samples.filter((it) => diverges && !it.sustained && it.run));
  const ys = spots.flat().map(({ y }) => y);
  if (ys.length === 0) return undefined;
  const guides = designs.map((design) => options.guides?.(design) ?? {});
  const xs = designs.flatMap(({ samples }) => [samples[0].x, samples[samples.length - 1].x]);
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const [least, most] = [ys.reduce((a, b) => Math.min(a, b)), ys.reduce((a, b) => Math.max(a, b))];
  // A bound far outside the data would squeeze it into a corner. The table of designs has those.
  const limits = guides.map(({ limit }) => (limit !== undefined && limit <= 2 * right ? limit : undefined));
  const levels = guides.map(({ level }) => (level !== undefined && level <= 2 * most ? level : undefined));
  const logarithmic = diverges && least > 0 && most / least > LOGARITHMIC;
  const reach = spots.flat().reduce((top, { y, ci95 }) => Math.max(top, y + (ci95 ?? 0)), 0);
  const top = 1.08 * Math.max(Math.min(reach, 1.5 * most), ...levels.map((level) => level ?? 0)) || 1;
  const bottom = logarithmic ? 0.7 * least : Math.min(0, least);
  const rows = lost.filter((samples) => samples.length > 0);
  const band = rows.length * BAND_ROW;

  const low = ({ y, ci95 }: Spot): number => Math.max(bottom, y - (ci95 ?? 0));
  const high = ({ y, ci95 }: Spot): number => Math.min(top, y + (ci95 ?? 0));
  const series = designs.map((_, i) => {
    const [colour, symbol] = [seriesColours[i], symbols[i]];
    const uncertain = spots[i].filter(({ ci95 }) => ci95);
    const stride = Math.ceil(designs[i].samples.length / MOST_MARKED);
    const dots = (samples: readonly Sample[], more: Plot.DotOptions): Plot.Markish => {
      const marked = samples.filter((_, place) => place % stride === 0);
      const title = (it: Sample): string =>
        `${assignmentsText(it.values)}\n${metric.heading}: ${estimateText(it, metric)}\n${it.verdict}`;
      return Plot.dot(marked, {
        x: 'x',
        r: 4.2,
        symbol,
        stroke: colour,
        title,
        render: clickable(marked),
        ...more,
      });
    };
    return {
      under: [
        Plot.ruleX(uncertain, { x: 'x', y1: low, y2: high, stroke: colour }),
        // A whisker that runs off the chart has no cap.
        [low, high].map((y) => {
          const inside = uncertain.filter((it) => y(it) > bottom && y(it) < top);
          return Plot.dot(inside, { x: 'x', y, symbol: cap('y'), stroke: colour, strokeWidth: 1 });
        }),
        Plot.line(spots[i], { x: 'x', y: 'y', stroke: colour, strokeWidth: 1.8 }),
      ],
      over: [
        dots(spots[i], { y: 'y', fill: ({ sustained }: Spot) => (sustained ? colour : paper) }),
        dots(lost[i], { frameAnchor: 'top', dy: -9 - BAND_ROW * rows.indexOf(lost[i]), fill: paper }),
      ],
    };
  });
  const chart = plot({
    height: 380 + band,
    marginTop: 12 + band,
    x: {
      domain: [left, Math.max(right, ...limits.map((limit) => limit ?? right))],
      inset: 14,
      zero: left < right / 3,
    },
    y: { domain: [bottom, top], type: logarithmic ? 'log' : 'linear' },
    color: { type: 'identity' },
    marks: [
      axes(xLabel, axisLabel(metric), { y: logarithmic ? { ticks: roundTicks(bottom, top) } : {} }),
      guideMarks(levels, 'y', levelName),
      guideMarks(limits, 'x', 'throughput bound'),
      band > 0
        ? Plot.text(['not carried'], {
            frameAnchor: 'top-left',
            dy: -9,
            dx: -62,
            lineAnchor: 'middle',
            fontSize: 11,
          })
        : null,
      series.map(({ under }) => under),
      series.map(({ over }) => over),
    ],
  });
  const keys = designs.map(({ label }, i) => ({ label, colour: seriesColours[i], symbol: symbols[i] }));
  return designs[0].label ? stacked(legend(keys), chart) : chart;
}

/** A dashed line for each value, in its design's colour unless designs share it. The outermost is named. */
function guideMarks(values: readonly (number | undefined)[], axis: 'x' | 'y', name = ''): Plot.Markish[] {
  const rounded = values.map((value) => value && Number(value.toPrecision(6)));
  const distinct = [...new Set(rounded)].filter((value) => value !== undefined);
  if (distinct.length === 0) return [];
  const stroke = (value: number): string =>
    rounded.indexOf(value) === rounded.lastIndexOf(value)
      ? seriesColours[rounded.indexOf(value)]
      : 'currentColor';
  const rule = { stroke, strokeDasharray: '5 4', strokeOpacity: 0.8 };
  const text = { text: [name], fontSize: 11.5, fillOpacity: 0.8 };
  if (axis === 'x') {
    const place = { frameAnchor: 'middle', rotate: -90, dx: -9 } as const;
    return [Plot.ruleX(distinct, rule), Plot.text([Math.max(...distinct)], { ...text, ...place, x: Number })];
  }
  const place = { frameAnchor: 'left', dx: 8, dy: 10 } as const;
  return [Plot.ruleY(distinct, rule), Plot.text([Math.min(...distinct)], { ...text, ...place, y: Number })];
}

/** 1, 2 and 5 times the powers of ten. */
function roundTicks(bottom: number, top: number): number[] {
  const ticks: number[] = [];
  for (let power = 10 ** Math.floor(Math.log10(bottom)); power <= top; power *= 10) {
    ticks.push(power, 2 * power, 5 * power);
  }
  return ticks.filter((tick) => tick >= bottom && tick <= top);
}
