import assert from 'node:assert/strict';
import { DetailCollector } from '../../cli/details.ts';
import { guaranteesOf } from '../../cli/report/run-guarantees.ts';
import { markup } from '../../cli/report/html.ts';
import { analysed, CURVES, CYCLE, FLIT, networks, SERVICE } from '../../reproduce/network-calculus.ts';
import { runSample } from '../../reproduce/study.ts';
import { analyse, finish } from '../../server/language/design/index.ts';
import { calculusOf } from '../../simulator/analysis/calculus.ts';
import { backlogPeak, boundExceed } from '../../simulator/bounds/monitor.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { Session } from '../debugger/engine.ts';
import { compilationOf, diagnosticsOf, modelOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const near = (actual, expected) => assert.ok(Math.abs(actual - expected) < 1e-9, `${actual} for ${expected}`);
const mesh = (size = '3x3', settings = '') =>
  `topology mesh { size = ${size} }\nrouter single_server { ${settings} }\n`;
const flow = (pair, rate, more = 'process = periodic') =>
  `flow ${pair} { rate = ${rate} flits/cycle; packet = 1; ${more} }\n`;
const RUN = 'run { warmup = 0; measure = 300 }\n';
const SHORT = { 'run.warmup': 0, 'run.measure': 400 };
const sample = (name, set) => compilationOf(`include "samples/models/network-calculus/${name}.noc"`, { set });
const labelsOf = (compilation) => finish(analyse(compilation)).figures.map(({ label }) => label);

describe('a single-server switch', () => {
  it('takes two cycles a hop', () => {
    const [{ latency }] = deliveriesOf(`${mesh()}send 0 -> 8 { packet = 3 }`);
    assert.equal(latency, 2 + 2 * 5 + 2);
  });

  it('forwards one flit a cycle in all, in order of arrival, though their outputs differ', () => {
    const sends = [
      '3 -> 5 { cycle = 1;',
      '5 -> 3 { cycle = 0;',
      '1 -> 7 { cycle = 0;',
      '7 -> 1 { cycle = 0;',
    ];
    const simulation = simulationOf(mesh() + sends.map((it) => `send ${it} packet = 1 }\n`).join(''));
    const grants = record(simulation, CoreEvents.switchGrant);
    simulation.result();
    const middle = grants.filter(({ router }) => router === 4);
    assert.deepEqual(
      middle.map(({ cycle }) => cycle),
      [4, 5, 6, 7],
    );
    assert.equal(middle[3].packet.src, 3);
  });

  it('drops whole packets when full, and none from a link with flow control', () => {
    const text = `${mesh()}router at 4 { depth = 3 }\nsend 3 -> 5 { packet = 3 }\nsend 1 -> 7 { packet = 3 }\nsend 3 -> 5 { cycle = 3; packet = 3 }\n`;
    const simulation = simulationOf(text);
    const drops = record(simulation, CoreEvents.packetDrop);
    assert.equal(simulation.result().packets.delivered, 2);
    assert.deepEqual(
      [drops.map(({ router, packet }) => [router, packet.id]), simulation.flits.live],
      [[[4, 2]], 0],
    );
    assert.equal(resultOf(`${text}link credit`).packets.delivered, 3);
    assert.match(diagnosticsOf(`${mesh()}send 0 -> 1 { packet = 9 }`)[0].message, /never fits/);

    const session = new Session(text).breakOn('packet.drop');
    session.do('continue');
    assert.deepEqual(
      session.stack().map(({ router }) => router),
      [4, 3, 4],
    );
    assert.deepEqual(
      ['credits', 'vc[0].credits'].map((it) => session.say(`router(3).out.east.${it}`)),
      ['null', 'null'],
    );
  });
});

describe('network calculus', () => {
  it("gives the source's 14 arrival curves, and those at two sinks", () => {
    for (const rate of [25, 75]) {
      const [{ routers, flows }, r] = [analysed('spidergon', rate), rate / SERVICE];
      assert.deepEqual(
        Array.from(routers, ([id, bound]) => [id, bound.rate, bound.burst]),
        CURVES.map(([id, m, k]) => [id, m * r, m + k * r]),
      );
      assert.deepEqual([flows[3].lastBurst, flows[1].lastBurst], [1 + 5.5 * r, 1 + 3 * r]);
    }
  });

  it('gives the worked examples, and the bounds worked out by hand', () => {
    near(analysed('spidergon', 100).routers.get(7).delay * CYCLE, 0.8);
    const { routers, flows } = analysed('spidergon', 75);
    near(routers.get(1).backlog * FLIT, 24.5);
    [5.6, 4.36, 4.2, 4.5, 4.64].forEach((bound, index) => near(flows[index].delay * CYCLE, bound));
    Object.keys(networks).forEach((name, index) => {
      const total = analysed(name, 75).flows.reduce((sum, { delay }) => sum + delay, 0);
      near((total * CYCLE) / 5, [3.304, 3.752, 4.66][index]);
    });
  });

  it('holds on all three networks at the highest rate', () => {
    for (const name of Object.keys(networks)) {
      assert.ok(runSample(`network-calculus/${name}.noc`, { ...SHORT, flow_rate: 100 }).success, name);
    }
  });

  it("gives the source's formulas for load and area", () => {
    // Links crossed by all flows, one-way links in use, two-way links, and their millimetres.
    for (const [name, crossed, used, links, length, set] of [
      ['wk-recursive', 11, 11, 30, 20 * 2 + 10 * 4],
      ['mesh', 13, 12, 24, 24 * 2],
      ['spidergon', 15, 14, 24, 16 * 2 + 8 * 5, { cross_length: 5 }],
    ]) {
      const { metrics } = runSample(`network-calculus/${name}.noc`, { 'run.measure': 400, ...set });
      near(metrics.link_utilization_offered, (crossed * 75) / (used * SERVICE));
      near(metrics.link_utilization, metrics.link_utilization_offered);
      const buffers = 1 + (2 * links) / 16;
      near(metrics.area, 16 * (1 + 0.005 * buffers * FLIT * 8) + 16 * 2 + 0.02 * length);
    }
  });

  it('has no finite bound under overload, where the simulation drops flits', () => {
    const compilation = sample('spidergon', { flow_rate: 125 });
    assert.deepEqual(
      compilation.diagnostics.map(({ code }) => code),
      ['unbounded-flow'],
    );
    assert.match(compilation.diagnostics[0].message, /router 8 is offered 1.25 flits\/cycle and serves 1/);
    assert.ok(calculusOf(compilation.model).flows.every(({ delay }) => delay === Infinity));
    assert.equal(finish(analyse(compilation)).bounds.loadBound, (5 * 0.5) / 16);
    assert.ok(runSample('network-calculus/spidergon.noc', { ...SHORT, flow_rate: 125 }).packets.dropped > 0);
  });

  it('names switches that feed each other, and still bounds the flows that they do not reach', () => {
    const compilation = sample('mesh', { routing: 'xy', flow_rate: 25 });
    assert.deepEqual(calculusOf(compilation.model).flows[1].cause.routers.toSorted(), [5, 9]);
    assert.match(compilation.diagnostics[0].message, /feed each other, (\(1,[12]\)( -> )?){3}/);
    const { flows } = calculusOf(
      modelOf(mesh() + flow('0 -> 1', 0.1) + flow('1 -> 0', 0.1) + flow('6 -> 7', 0.5)),
    );
    assert.deepEqual(
      flows.map(({ delay }) => delay),
      [Infinity, Infinity, 2 + 2.5],
    );
  });

  it('counts the cycles of long links', () => {
    const { metrics, latency } = resultOf(
      `${mesh('2x1')}link { latency = 5 }\nbounds\n${flow('0 -> 1', 0.5)}${RUN}`,
    );
    assert.deepEqual(
      [metrics.delay_bound_mean, latency.packet.max - 2, metrics.bounds_exceeded],
      [8.5, 8, 0],
    );
  });

  for (const [text, reason] of [
    [mesh() + flow('0 -> 8', 0.1, ''), /no arrival curve/],
    [`${mesh()}routing west_first\n${flow('0 -> 8', 0.1)}`, /no single route/],
    [`${mesh()}link credit\n${flow('0 -> 8', 0.1)}`, /can hold router \(0,0\) up/],
    [`topology mesh { size = 3x3 }\n${flow('0 -> 8', 0.1)}`, /guarantees no rate/],
    [`${mesh()}${flow('0 -> 8', 0.1)}bounds\n`, /`bounds` block already/],
  ]) {
    it(`is refused with ${reason}`, () => assert.match(diagnosticsOf(`${text}bounds`)[0].message, reason));
  }

  it('raises an event for each kind of broken bound, and for each new peak', () => {
    // Long bursts of a flit a cycle from two sides, where each promises bursts of one flit.
    const bursty = (pair) =>
      flow(pair, 0.2, 'process = on_off; burst_duration = 40; pause_duration = 160; max_burst = 1');
    const simulation = simulationOf(
      `${mesh('3x3', 'depth = 64')}bounds\n${bursty('3 -> 5')}${bursty('1 -> 7')}run { measure = 3000 }`,
    );
    const [broken, peaks] = [record(simulation, boundExceed), record(simulation, backlogPeak)];
    assert.equal(simulation.result().metrics.bounds_exceeded, broken.length);
    const bounds = [0, 1, 2].map((kind) => broken.find(({ details }) => details[0] === kind).details[2]);
    // 2 at the source, 2.4 + 1 in the middle, and (2.4 + 0.4) / 2 + 1 after it.
    [7.8, 3, 1].forEach((bound, kind) => near(bounds[kind], bound));
    const rising = peaks.filter(({ router }) => router === 4).map(({ details: [flits] }) => flits);
    assert.deepEqual(
      rising,
      Array.from(rising.keys(), (index) => index + 1),
    );
  });

  it('shows its bounds in the editor and in the report', () => {
    assert.ok(labelsOf(sample('spidergon')).includes('delay bound 13.1 cycles (4.2 µs)'));
    assert.ok(
      labelsOf(sample('mesh', { routing: 'xy', flow_rate: 25 })).includes(
        'no delay bound: cyclic dependency',
      ),
    );
    const simulation = simulationOf(mesh('2x1') + flow('0 -> 1', 0.5) + RUN);
    const collector = new DetailCollector(simulation);
    const details = collector.details(simulation.result());
    const page = markup`${guaranteesOf({ model: simulation.model, details })}`.text.replace(
      /(<[^>]+>)+/g,
      '|',
    );
    assert.match(page, /\|\(0,0\) \(1,0\)\|4\.5\|4\|held\|/);
    assert.match(page, /\|\(1,0\)\|0\.5\|1\.5\|2\.5\|2\|1\|held\|/);
  });
});

const servers = (at) => block(`router single_server ${at}`, { depth: int(9, 14) }, ['depth']);
sharedProperties(
  'networks of single-server switches',
  meshesOf(
    servers(''),
    servers('at 1'),
    pick('', 'link credit', 'link credit\nrouter virtual_channel at 2', 'link { width = 64 }'),
  ),
  { runs: 4, intact: false },
);
sharedProperties(
  'networks under watch',
  pick(`${mesh()}bounds\n${flow('0 -> 5', 0.4)}${flow('1 -> 8', 0.5)}${RUN}`),
  { runs: 1 },
);
