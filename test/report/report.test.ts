import assert from 'node:assert/strict';
import { parseHTML } from 'linkedom';
import { DetailCollector } from '../../cli/details.ts';
import { heat } from '../../cli/report/chart.ts';
import { reportOfRun, reportOfSweep } from '../../cli/report/index.ts';
import { heatColours } from '../../cli/report/palette.ts';
import { simulate } from '../../cli/simulate.ts';
import { pointOf } from '../../cli/sweep/points.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { modelOf } from '../support/model.ts';

const silent = { update() {}, clear() {} };
const HOSTILE = `<img src=x onerror="a('&')">\u0007`;
const uniform = (load = '0.1', vcs = '4') => `
  topology mesh { size = 4x4 }
  router virtual_channel { vcs = ${vcs} }
  traffic uniform { rate = ${load} flits/cycle; self = true }
  run { warmup = 100; measure = 400 }`;

async function runFiles(text, title = 'test.noc') {
  const model = modelOf(text);
  const simulation = new Simulation(model);
  const collector = new DetailCollector(simulation);
  const result = await simulate(simulation, silent, collector);
  return reportOfRun({ title, set: {}, model, result, details: collector.details(result) });
}

/** A point whose seeds have these latencies; null saturates. */
function point(values, ...latencies) {
  const runs = latencies.map((latency, i) => ({
    seed: 7 + i,
    verdict: latency === null ? 'saturated' : 'completed',
    success: true,
    sustained: latency !== null,
    figures: {
      'latency.packet.mean': latency,
      'throughput.offered': Number(values.load),
      'throughput.accepted': 0.1,
    },
    note: '',
    file: '',
  }));
  return pointOf(values, runs);
}

function sweepFiles(points, more = {}) {
  const names = Object.keys(points[0].values);
  const modelAt = async ({ load, vcs }) => modelOf(uniform(load, vcs));
  const load = names.includes('load') ? 'load' : undefined;
  return reportOfSweep({ title: 'test.noc', set: {}, names, load, points, knees: [], modelAt, ...more });
}

/** The page, once it has passed what every report must. */
function pageOf(files) {
  for (const [path, text] of Object.entries(files)) {
    if (path.endsWith('.csv')) continue;
    assert.equal(
      /(NaN|undefined|Infinity|\[object|<script|<img|<link|url\().{0,80}/.exec(text)?.[0],
      undefined,
    );
    // In XML an ampersand starts a reference, and an attribute holds no `<`.
    if (path.endsWith('.svg')) assert.doesNotMatch(text, /&(?!#\d+;)|="[^">]*<|[^\P{Cc}\n]/u, path);
  }
  const { document } = parseHTML(files['report.html']);
  const charts = Object.keys(files).filter((path) => path.endsWith('.svg'));
  assert.equal(document.querySelectorAll('figure > svg').length, charts.length);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const rows = (section) =>
    [...document.getElementById(section).parentNode.querySelectorAll('tbody tr')].map((row) =>
      [...row.children].map((cell) => cell.textContent),
    );
  return { charts: charts.map((path) => path.slice(7, -4)), all, rows, text: document.body.textContent };
}

describe('the report of a run', () => {
  it('has every chart, the bounds, and the same bytes each time', async () => {
    const files = await runFiles(uniform());
    assert.deepEqual(pageOf(files).charts, [
      'latency-histogram',
      'latency-breakdown',
      'links',
      'buffers',
      'router-energy',
      'link-energy',
      'flows',
    ]);
    // 2.5 links on average, so 5 * 3.5 + 4 + 1 cycles; the bisection bound is 4 / k.
    assert.equal(files['bounds.csv'], 'zeroLoadLatency,loadBound\n22.5,1\n');
    assert.deepEqual(await runFiles(uniform()), files);
  });

  it('colours only the links that carried flits, and claims no bounds without a steady load', async () => {
    const files = await runFiles('topology mesh { size = 3x3 }\nsend 0 -> 2 { packet = 4 }');
    const page = pageOf(files);
    const lit = page
      .all('[aria-label="Link utilization"] path')
      .filter((it) => heatColours.includes(it.getAttribute('stroke')));
    assert.deepEqual(
      lit.map((it) => it.textContent.split(':')[0]),
      ['(0,0) -> (1,0)', '(1,0) -> (2,0)'],
    );
    assert.deepEqual(page.rows('flows'), [['(0,0) -> (2,0)', '1', '4', '20.0', '20']]);
    assert.doesNotMatch(page.text, /Zero-load/);
  });

  const verdicts = [
    [/^Completed/, 'topology mesh { size = 1x1 }'],
    [/^Saturated.*bottleneck/, uniform('1', '1')],
    [
      /^Deadlocked.*can never move/,
      'topology ring { size = 5 }\nrouter virtual_channel { vcs = 1 }\nrouting shortest\n' +
        [0, 1, 2, 3, 4].map((n) => `send ${n} -> ${(n + 2) % 5} { packet = 32 }`).join('\n'),
    ],
    [/^Failed.*hops/, `${uniform()}\nexpect hops < 1`],
  ];
  for (const [verdict, text] of verdicts) {
    it(`opens with ${verdict}`, async () =>
      assert.match(pageOf(await runFiles(text)).all('.verdict')[0].textContent, verdict));
  }

  it('gives the set-up in the units that a file would use', async () => {
    const files = await runFiles(`network { clock = 2 GHz }\nmeter energy { buffer = 60 fJ }${uniform()}`);
    assert.match(files['report.html'], /buffer\s=\s60\sfJ[^]*clock\s=\s2\sGHz/);
  });

  it("keeps the file's name as text", async () => {
    const [heading] = pageOf(await runFiles(uniform(), HOSTILE)).all('h1');
    assert.equal(heading.textContent, HOSTILE.replace('\u0007', '\ufffd'));
  });

  it('gives the largest value of a heat map one of the last colours', () => {
    for (const [least, most] of [
      [0, 100],
      [0, 0.0031],
      [14, 131],
      [1000, 1001],
      [0, 80.01],
    ]) {
      const { colour } = heat(least, most, '');
      assert.equal(colour(least), heatColours[0]);
      assert.ok(heatColours.indexOf(colour(most)) >= 5, `${least} to ${most}`);
    }
  });
});

describe('the report of a sweep', () => {
  const twoDesigns = [
    point({ load: '0.1', vcs: '1' }, 20, 22),
    point({ load: '0.6', vcs: '1' }, 90, null),
    point({ load: '0.6', vcs: '4' }, 30, 30),
    point({ load: '0.1', vcs: '4' }, 19, 21),
  ];

  it('sets designs side by side, with intervals and bounds', async () => {
    const files = await sweepFiles(twoDesigns);
    // Student's t for one degree of freedom is 12.71.
    assert.deepEqual(pageOf(files).rows('designs'), [
      ['vcs = 1', '22.5', '21 ± 13', '0.1 ± 0', '1', '0.1 to 0.6'],
      ['vcs = 4', '22.5', '20 ± 13', '0.1 ± 0', '1', '–'],
    ]);
    assert.match(files['charts/latency.svg'], /Offered load.*zero-load latency.*throughput bound/s);
    assert.equal(files['bounds.csv'], 'vcs,zeroLoadLatency,loadBound\n1,22.5,1\n4,22.5,1\n');
  });

  it('marks each point with its run, saturated ones too', async () => {
    const page = pageOf(await sweepFiles(twoDesigns, { set: { depth: HOSTILE } }));
    const marks = page.all('[aria-label="Mean latency against load"] [data-run]');
    assert.equal(marks.length, 4);
    for (const mark of marks) {
      const { set, seed } = JSON.parse(mark.getAttribute('data-run'));
      assert.deepEqual([set.depth, seed], [HOSTILE, 7]);
      assert.ok(mark.textContent.startsWith(`load = ${set.load}, vcs = ${set.vcs}`));
    }
  });

  it('keeps names as text, in legends and on axes', async () => {
    const points = ['a', HOSTILE].flatMap((name) => ['0.1', '0.2'].map((load) => point({ load, name }, 20)));
    assert.match(pageOf(await sweepFiles(points)).all('svg')[0].textContent, /name = <img src=x/);
  });

  it('draws bars where nothing is a load, and no chart of one point', async () => {
    const points = [point({ routing: 'xy' }, 20), point({ routing: 'yx' }, null)];
    assert.deepEqual(pageOf(await sweepFiles(points)).charts, ['designs-latency', 'designs-throughput']);
    assert.deepEqual(pageOf(await sweepFiles([point({}, 20, 21)])).charts, []);
  });

  it('says why points could not run', async () => {
    const runs = [
      {
        seed: null,
        verdict: 'error',
        success: false,
        sustained: false,
        figures: {},
        note: 'Too high.',
        file: '',
      },
    ];
    const page = pageOf(await sweepFiles(['8', '9'].map((load) => pointOf({ load }, runs))));
    assert.match(page.all('.verdict.bad')[0].textContent, /2 could not run.*load = 8: Too high/);
  });

  it('stays small for many points and designs', async () => {
    const points = Array.from({ length: 20_000 }, (_, i) =>
      point({ load: `${(1 + (i % 4)) / 10}`, n: `${i >> 2}` }, 20 + i),
    );
    const files = await sweepFiles(points, { modelAt: async () => undefined });
    assert.ok(files['report.html'].length < 1e6);
    assert.match(pageOf(files).text, /first 32 of 5,000 designs/);
  });
});
