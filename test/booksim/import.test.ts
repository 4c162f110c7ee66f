import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { defaults } from '../../cli/import/booksim/keys.ts';
import { isForeign } from '../../cli/import/index.ts';
import { dataPath, importOf } from './imported.ts';

const MESH = 'topology = mesh;\nk = 4;\nrouting_function = dor;\n';

const imported = (text, ...overrides) => importOf(resolve('a.cfg'), overrides, text);
const findings = ({ diagnostics }) =>
  diagnostics.map(({ severity, code, place }) => `${place.line} ${severity} ${code}`);

function settingsOf(more, pick) {
  const { model, report } = imported(MESH + more);
  assert.ok(model, report);
  return pick(model).settings;
}

function assertIncludes(actual, expected) {
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])), expected);
}

describe('BookSim import', () => {
  it('reads names in any letter case', () => {
    const statements = (text) => imported(text).text.replace(/ *\/\/.*/g, '');
    const written =
      'topology = Torus; k = 4; routing_function = DIM_ORDER; traffic = Transpose; sim_type = Batch;';
    assert.equal(statements(written), statements(written.toLowerCase()));
  });

  it("fills in BookSim's defaults", () => {
    assertIncludes(
      settingsOf('', (it) => it.routers[0]),
      { vcs: 16, depth: 8, vc_allocator: 'islip', switch_allocator: 'islip' },
    );
    assertIncludes(
      settingsOf('', (it) => it.traffic[0]),
      { rate: { amount: 0.1, of: 'packets' }, packet: 1, self: true },
    );
    assertIncludes(
      settingsOf('', (it) => it.run),
      { warmup: 3000, measure: 7000, sample: 1000, latency_tolerance: 0.05, seed: 0 },
    );
  });

  for (const [form, text] of Object.entries({
    'CRLF and a byte-order mark': `\ufeff${MESH.replaceAll('\n', '\r\n')}`,
    'no semicolons': MESH.replaceAll(';', ''),
    'keys in capitals': MESH.replace(/^\w+/gm, (key) => key.toUpperCase()),
    'one line': MESH.replaceAll('\n', ''),
    'a section header': `[booksim]\n${MESH}`,
    'comments of any kind':
      '# a\n/* k = 9; */ topology = mesh // k = 8\nk = 4; % b\nrouting_function = dor# c',
    'quotes, and a value on the next line': 'topology = "mesh";\nk =\n  4.0;\nrouting_function = dor;',
    'an empty value': `watch_out =\n${MESH}`,
    'a key that is set twice': `k = 9;\n${MESH}`,
  })) {
    it(`reads ${form}`, () => {
      assert.deepEqual(findings(imported(text)), []);
      assert.equal(imported(text).text, imported(MESH).text);
    });
  }

  it('applies overrides from left to right', () => {
    assert.equal(imported(MESH, 'k=3', 'k=5').model.topology.nodes.length, 25);
    assert.match(imported(MESH, 'k=x').report, /^argument k=x:1:1: error: `k` needs a number/);
  });

  it('keeps a list over a later number, and says so', () => {
    const result = imported(`${MESH}packet_size = {3};\npacket_size = 5;`);
    assert.deepEqual(findings(result), ['5 warning no-effect']);
    assert.equal(result.model.traffic[0].settings.packet, 3);
  });

  it("warns of a fork's key, with its line", () => {
    const result = imported(`${MESH}my_fork_key = 1;\nnum_vc = 2;`);
    assert.deepEqual(findings(result), ['4 warning unknown-key', '5 warning unknown-key']);
    assert.match(result.report, /Did you mean `num_vcs`/);
    assert.ok(result.model);
  });

  it('says that min_adapt never adapts, and keeps that', () => {
    const { text, report, model } = imported(`${MESH}routing_function = min_adapt;`);
    for (const said of [text, report]) assert.match(said, /never adapts/);
    assert.equal(model.routingBlock.settings.adapt, false);
  });

  for (const feature of [
    'topology = qtree',
    'routing_function = planar_adapt',
    'router = event',
    'buffer_policy = shared',
    'noq = 1',
    'vc_allocator = pim',
    'sw_allocator = max_size',
    'priority = hop_count',
    'traffic = taper64',
    'link_failures = 2',
    'vc_prioritize_empty = 1',
    'vc_shuffle_requests = 1',
    'include_queuing = 0',
    'measure_stats = 0',
    'spec_sw_allocator = islip; speculative = 1',
    'spec_check_cred = 0; speculative = 1',
    'output_buffer_size = 4; output_speedup = 2',
    'vc_priority_donation = 1; priority = age',
  ]) {
    it(`refuses ${feature} by name`, () => {
      const result = imported(MESH + feature);
      assert.deepEqual(findings(result), ['4 error unsupported']);
      assert.ok(result.diagnostics[0].message.includes(feature.split(';')[0]));
      assert.equal(result.text, undefined);
    });
  }

  it('ignores no key that can change a result', () => {
    const settings = [
      'speculative=1 priority=age output_speedup=2 injection_process=on_off warmup_periods=0 traffic=randperm',
      'use_read_write=1 subnets=2 priority=class',
      'sim_type=batch packet_size={{1,2}}',
      'topology=flatfly routing_function=ran_min',
      `topology=anynet routing_function=min network_file=${dataPath('anynet_uniform.net')}`,
    ].map(
      (overrides) => `${MESH}${overrides.replace(/ (?=\w+=)/g, ';').replace(/file=(.*)/, 'file="$1"')};\n`,
    );
    const outcome = (text) => {
      const result = imported(text);
      return result.text + result.report;
    };
    const before = settings.map(outcome);
    const changed = (key, value) =>
      key === 'packet_size_rate'
        ? '{{1,2}}'
        : typeof value === 'number'
          ? value < 0
            ? 64
            : value + 1
          : 'other';
    const ignored = Object.entries(defaults)
      .filter(([key, value]) =>
        settings.every((text, i) => outcome(`${text}${key} = ${changed(key, value)};`) === before[i]),
      )
      .map(([key]) => key);
    // BookSim only checks that `y` equals `x`, and the other is its time-out for saturation.
    assert.deepEqual(ignored, ['latency_thres', 'y']);
  });

  for (const [line, finding] of [
    ['k 4', '4 error syntax'],
    ['k = 4 5;', '4 error syntax'],
    ['injection_rate = 0,5;', '4 error wrong-type'],
    ['num_vcs = 2.5;', '4 error not-whole'],
    ['k = 100000;', '4 error too-large'],
    ['traffic = unifrom;', '4 error unknown-name'],
    ['traffic = hotspot({{99}});', '4 error out-of-range'],
    ['max_samples = 3;', '4 error out-of-range'],
    ['vc_alloc_delay = 0;', '4 error out-of-range'],
    ['k = 3;\ntraffic = bitcomp;', '5 error incompatible'],
    ['alloc_iters = 2;', '4 warning no-effect'],
    ['seed = time;', '4 warning import-differs'],
  ]) {
    it(`places the problem of ${line}`, () => assert.deepEqual(findings(imported(MESH + line)), [finding]));
  }

  it('gives each class its entry of a list, and repeats the last', () => {
    const { model } = imported(
      `${MESH}classes = 3; packet_size = {{2, 6}, 4}; packet_size_rate = {{3,1}}; injection_rate = {0.01, 0.02}`,
    );
    assert.deepEqual(
      model.traffic.map(({ settings }) => [settings.packet, settings.packet_weights, settings.rate.amount]),
      [
        [[2, 6], [3, 1], 0.01],
        [4, undefined, 0.02],
        [4, undefined, 0.02],
      ],
    );
  });

  it('derives the burst parameter that is negative', () => {
    const settings = settingsOf('injection_process = on_off({-1.0,0.2,0.5});', (it) => it.traffic[0]);
    assertIncludes(settings, { process: 'on_off', burst_duration: 5, pause_duration: 20 });
  });

  // From BookSim's `pair_stats`.
  for (const [seed, destinations] of Object.entries({
    0: [2, 8, 6, 1, 0, 11, 4, 5, 3, 14, 10, 7, 15, 12, 9, 13],
    7: [10, 2, 13, 9, 3, 1, 5, 15, 0, 14, 12, 6, 8, 7, 11, 4],
    123456: [9, 5, 7, 2, 1, 11, 6, 12, 14, 8, 10, 15, 4, 3, 0, 13],
  })) {
    it(`draws BookSim's permutation for seed ${seed}`, () => {
      assertIncludes(
        settingsOf(`traffic = randperm; perm_seed = ${seed};`, (it) => it.traffic[0]),
        { destinations },
      );
    });
  }

  it('keeps text from the command line inside its comment', () => {
    assert.equal(imported(MESH, 'k=4 //\u2028\u000bexpect false').model.expectations.length, 0);
  });
});

describe('anynet import', () => {
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'flitscope-'))));
  after(() => rmSync(folder, { recursive: true }));

  function withNetwork(network, name = 'my.net') {
    writeFileSync(join(folder, 'my.net'), network);
    writeFileSync(
      join(folder, 'config'),
      `topology = anynet;\nrouting_function = min;\nnetwork_file = ${name};`,
    );
    return importOf(join(folder, 'config'));
  }

  it('gives a latency only to the direction that names it', () => {
    const { model } = withNetwork(
      'Router 0\tnode 0 node 2 router 1 3 router 2\r\n\r\nnode 1 router 1\nrouter 2 node 3 router 0 2',
    );
    const links = model.topology.links.map(
      ({ from, to, latency }, i) => `${from}>${to} ${model.links[i].settings.latency ?? latency}`,
    );
    assert.deepEqual(links.sort(), ['0>1 3', '0>2 1', '1>0 1', '2>0 2']);
    assert.deepEqual(
      model.topology.nodes.map(({ injects }) => injects[0].router),
      [0, 1, 0, 2],
    );
  });

  it('finds the file beside the config, whatever folder the config names', () => {
    assert.ok(withNetwork('router 0 node 0 node 1', 'examples/anynet/my.net').model);
    assert.deepEqual(findings(withNetwork('', 'other.net')), ['3 error unreadable-file']);
  });

  it('recognises both files by their content, and imports a network file by itself', () => {
    withNetwork('router 0 node 0 node 1');
    writeFileSync(join(folder, 'notes'), 'topology mesh {\n  size = 4x4\n}\nrun {\n  seed = 3\n}');
    assert.deepEqual(
      ['config', 'my.net', 'notes'].map((name) => isForeign(join(folder, name))),
      [true, true, false],
    );
    assert.equal(importOf(join(folder, 'my.net')).model.topology.nodes.length, 2);
  });

  for (const [line, message] of [
    ['router 1 node 0', /my.net:2:10: error: Node 0 is on router 0 already/],
    ['router 1 node 1 2', /my.net:2:10: error: A node's link takes one cycle/],
    ['switch 1', /my.net:2:1: error: Expected `router` or `node`/],
    ['router 1 node 2', /There is no node 1/],
  ]) {
    it(`refuses ${line}`, () =>
      assert.match(withNetwork(`router 0 node 0 router 1\n${line}`).report, message));
  }
});
