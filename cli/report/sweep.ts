import { verdicts } from '../../simulator/result.ts';
import { counted, figure } from '../../simulator/summary.ts';
import { csv } from '../output/formats.ts';
import type { Files, SweepReport } from '../report-data.ts';
import { BOUNDS_FILE } from './bounds.ts';
import { comparisonOf } from './comparison.ts';
import { type CurveOptions, curves, estimateText } from './curves.ts';
import { type Design, designsOf, MOST_DRAWN, type Sample } from './designs.ts';
import { type Column, type Content, markup, prose, table } from './html.ts';
import { axisLabel, type Metric, metrics, partMetric } from './metrics.ts';
import { assignmentsText, Page, tones, verdictBox } from './page.ts';
import { seriesColours } from './palette.ts';
import { setupOf } from './setup.ts';

const DATA = ['results.csv', 'points.csv', 'results.json', BOUNDS_FILE];
const MOST_POINTS = 500;
const MOST_COUNTERS = 8;
const MOST_NOTES = 5;

export async function reportOfSweep(report: SweepReport): Promise<Files> {
  const { title, names, set, points } = report;
  const page = new Page();
  const designs = await designsOf(report);
  const load = designs.some(({ samples }) => samples.length > 1) ? report.load : undefined;
  if (load !== undefined) addCurves(page, designs, load);
  if (designs.length > 0) {
    page.section(designs.length > 1 ? 'Designs' : 'Summary', comparisonOf(page, designs, load));
  }
  page.attach(
    BOUNDS_FILE,
    boundsTable(
      designs,
      names.filter((name) => name !== report.load),
    ),
  );
  page.section('Points', pointsOf(designs, names));
  const first = points.find(({ verdict }) => verdict !== 'error');
  const model = first && (await report.modelAt(first.values));
  page.section(
    'Set-up',
    model && [names.length > 0 && markup`<p>At ${assignmentsText(first.values)}.</p>`, setupOf(model, title)],
  );
  const subtitle = [`Sweep of ${names.join(', ') || 'seeds'}`, assignmentsText(set)]
    .filter(Boolean)
    .join('; ');
  return page.files(title, subtitle, overview(report), DATA);
}

function overview({ points }: SweepReport): Content {
  const runs = points.flatMap((point) => point.runs);
  const tally = [...verdicts.toReversed(), 'error' as const].flatMap((verdict) => {
    const count = runs.filter((run) => run.verdict === verdict).length;
    return count > 0 ? `${figure(count)} ${verdict === 'error' ? 'could not run' : verdict}` : [];
  });
  const failed = points.flatMap(({ values, runs }) => {
    const run = runs.find(({ success }) => !success);
    return run ? `${assignmentsText(values)}: ${run.note || run.verdict}` : [];
  });
  const seeds = points.reduce((most, point) => Math.max(most, point.runs.length), 0);
  const method =
    seeds > 1
      ? `Each figure is the mean over ${seeds} seeds. Whiskers and ± give its 95% confidence interval, by Student's t.`
      : 'Each point is one run, so there are no confidence intervals. `--seeds 5` adds them.';
  return [
    verdictBox(failed.length > 0 ? 'bad' : 'good', [
      `${counted(runs.length, 'run')} at ${counted(points.length, 'point')}: ${tally.join(', ')}.`,
      ...failed.slice(0, MOST_NOTES),
      ...(failed.length > MOST_NOTES
        ? [`Runs failed at ${counted(failed.length - MOST_NOTES, 'more point')}.`]
        : []),
    ]),
    markup`<p class="note">${prose(method)}</p>`,
  ];
}

function addCurves(page: Page, designs: readonly Design[], load: string): void {
  const drawn = designs.slice(0, MOST_DRAWN);
  const xLabel = loadLabel(drawn, load);
  const perChart = seriesColours.length;
  const figures = (name: string, options: Omit<CurveOptions, 'xLabel'>, ...notes: Content[]): Content => {
    const { heading, meaning } = options.metric;
    const all = Array.from({ length: Math.ceil(drawn.length / perChart) }, (_, i) => {
      const chart = curves(drawn.slice(i * perChart, (i + 1) * perChart), { ...options, xLabel });
      const file = i === 0 ? name : `${name}-${i + 1}`;
      return chart && page.figure(file, `${heading} against ${load}`, chart, [prose(meaning), notes]);
    });
    return all.some(Boolean) && all;
  };
  const lost = drawn.some(({ samples }) => samples.some(({ sustained, run }) => run && !sustained));
  const has = (bound: keyof Design['bounds']): boolean =>
    drawn.some(({ bounds }) => bounds[bound] !== undefined);
  const define = ({ heading, meaning }: Metric): Content => markup` <b>${heading}:</b> ${meaning}`;
  page.section(
    'Latency',
    designs.length > MOST_DRAWN &&
      markup`<p class="note">The charts show the first ${MOST_DRAWN} of ${figure(designs.length)} designs.</p>`,
    figures(
      'latency',
      {
        metric: metrics.latency,
        diverges: true,
        levelName: 'zero-load latency',
        guides: ({ bounds }) => ({ level: bounds.zeroLoadLatency, limit: bounds.load }),
      },
      lost &&
        ' Hollow marks above the frame are loads that were not carried: a run saturated, deadlocked or stranded packets.',
      has('zeroLoadLatency') && define(metrics.zeroLoad),
      has('load') && define(metrics.bound),
    ),
    figures(
      'latency-p99',
      { metric: metrics.tail, diverges: true },
      lost && ' Hollow marks are loads that were not carried.',
    ),
  );
  page.section(
    'Throughput',
    figures(
      'throughput',
      {
        metric: metrics.accepted,
        levelName: 'throughput bound',
        guides: ({ bounds }) => ({ level: bounds.loadBound }),
      },
      lost && ' Hollow marks are loads that were not carried.',
      has('loadBound') && [
        define(metrics.bound),
        ' Flows that avoid that channel can lift the throughput above it.',
      ],
    ),
  );
  const paths = new Set(drawn.flatMap(({ samples }) => samples.flatMap((it) => Object.keys(it.estimates))));
  const counters = [...paths].flatMap((path) => /^metrics\.(\w+)$/.exec(path)?.[1] ?? []);
  page.section(
    'Counters',
    ...counters
      .slice(0, MOST_COUNTERS)
      .map((name) => figures(`metric-${name}`, { metric: partMetric(name) })),
  );
}

/** Where the analysis shows that what was varied is the offered load itself, the axis says so. */
function loadLabel(designs: readonly Design[], load: string): string {
  const offered = ({ bounds }: Design): boolean =>
    Math.abs((bounds.load ?? NaN) / (bounds.loadBound ?? NaN) - 1) < 1e-6;
  if (designs.every(offered)) return axisLabel(metrics.offered);
  const unit = designs[0].samples[0].values[load].replace(/^[\d._+-]+(e[+-]?\d+)?\s*/i, '');
  return unit ? `${load} (${unit})` : load;
}

function boundsTable(designs: readonly Design[], others: readonly string[]): string {
  return csv(
    [...others, metrics.zeroLoad.path, metrics.bound.path],
    designs
      .slice(0, MOST_DRAWN)
      .map(({ samples: [{ values }], bounds }) => [
        ...others.map((name) => values[name]),
        bounds.zeroLoadLatency,
        bounds.loadBound,
      ]),
  );
}

function pointsOf(designs: readonly Design[], names: readonly string[]): Content {
  const estimate = (metric: Metric): Column<Sample> => ({
    ...metric,
    cell: (it) => estimateText(it, metric),
  });
  const verdict = ({ verdict, runs }: Sample): Content => {
    const alike = runs.filter((run) => run.verdict === verdict);
    const share = alike.length < runs.length && ` in ${alike.length} of ${runs.length}`;
    const note = alike[0]?.note && markup`<br><small>${alike[0].note}</small>`;
    return markup`<span class="${tones[verdict]}">${verdict}</span>${share}${note}`;
  };
  return table(
    designs.flatMap(({ samples }) => samples),
    [
      ...names.map((name): Column<Sample> => ({ heading: name, words: true, cell: (it) => it.values[name] })),
      ...[metrics.latency, metrics.tail, metrics.accepted].map(estimate),
      { heading: 'Verdict', words: true, meaning: 'The gravest among the seeds.', cell: verdict },
    ],
    { cut: { rows: MOST_POINTS, file: 'points.csv' }, run: (it) => it.run },
  );
}
