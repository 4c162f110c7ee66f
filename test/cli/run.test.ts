import assert from 'node:assert/strict';
import fs from 'node:fs';
import { cleanUp, DEADLOCK, LONE, MESH, workspace } from './noc.ts';

const CONFIG = 'topology = mesh; k = 3; n = 2; routing_function = dor; injection_rate = 0.01;\n';

describe('noc run', () => {
  afterEach(cleanUp);

  it('prints a summary with units, and warnings apart', () => {
    const { status, stdout, stderr } = workspace({ 'a.noc': `${LONE}run { warmup = 5 }` }).noc('run a.noc');
    assert.equal(status, 0);
    assert.match(stdout, /^Completed after 21 cycles \(seed 1\)\.\n/);
    assert.match(stdout, /Packet latency +20 cycles mean/);
    assert.match(stderr, /^a\.noc:3:\d+: warning: /);
  });

  it('takes --set and --seed, and calls saturation a result', () => {
    const { status, stdout } = workspace({ 'a.noc': MESH }).noc(
      'run a.noc --json --set load=1 --set router.vcs=1 --seed 7',
    );
    const { verdict, seed, throughput } = JSON.parse(stdout);
    assert.deepEqual([status, verdict, seed], [0, 'saturated', 7]);
    assert.ok(Math.abs(throughput.offered - 1) < 0.1);
  });

  it('ends with 1 on a deadlock, and names its channels', () => {
    const { status, stdout } = workspace({ 'a.noc': DEADLOCK }).noc('run a.noc');
    assert.equal(status, 1);
    assert.equal(stdout.match(/^ {2}\d -> \d.*: packet \d+, from/gm).length, 5);
    assert.match(stdout, /\n`noc check a\.noc` looks for the cycle/);
  });

  it('points from a saturated run to a check, which takes the same --set', () => {
    const here = workspace({ 'a.noc': MESH });
    assert.match(
      here.noc('run a.noc --set load=1').stdout,
      /`noc check a\.noc`, with the same `--set`, tells/,
    );
    assert.match(here.noc('check a.noc --set load=1 --set topology.size=8x8').stdout, /\[rate-above-bound\]/);
  });

  it('ends with 2 on bad input, with the cause and no result', () => {
    const here = workspace({ 'a.noc': MESH });
    for (const [line, cause] of [
      ['run a.noc --set lod=1', /Did you mean `load`/],
      ['run a.noc load=1', /write `--set load=1`/],
      ['run a.noc --seed 1.5', /whole number/],
      ['run b.noc', /no such file/],
    ]) {
      const { status, stdout, stderr } = here.noc(line);
      assert.deepEqual([status, stdout], [2, ''], line);
      assert.match(stderr, cause);
    }
  });

  it('writes the result and its details, but never into a folder of something else', () => {
    const here = workspace({ 'a.noc': LONE, 'mine/links.csv': 'mine' });
    assert.equal(here.noc('run a.noc --json --out out').stdout, here.read('out/result.json'));
    const { breakdown, histogram, flows, buffers } = JSON.parse(here.read('out/details.json'));
    // Four stages in each of three routers; two links, and three cycles to and from the nodes.
    assert.deepEqual(breakdown, {
      packets: 1,
      sourceQueue: 0,
      pipeline: 12,
      wire: 5,
      serialization: 3,
      contention: 0,
    });
    assert.deepEqual(histogram, [{ latency: 20, packets: 1 }]);
    assert.deepEqual(flows, [{ src: 0, dst: 2, packets: 1, flits: 4, meanLatency: 20, maxLatency: 20 }]);
    // Each of four flits waits for two stages, in a run of 21 cycles.
    assert.equal(buffers.find((it) => it.router === 1 && it.port === 'west').meanOccupancy, 8 / 21);
    assert.equal(here.table('out/links.csv').filter(({ flits }) => flits === '4').length, 2);

    assert.equal(here.noc('run a.noc --out mine').status, 2);
    assert.deepEqual(here.tree('mine'), { 'links.csv': 'mine' });
  });

  it('runs a BookSim config as the text that `noc import` prints', () => {
    const here = workspace({ 'a.cfg': CONFIG });
    here.write('a.noc', here.noc('import a.cfg k=2').stdout);
    const { stdout } = here.noc('run a.cfg k=2 --json');
    assert.equal(JSON.parse(stdout).links.length, 8);
    assert.equal(here.noc('run a.noc --json').stdout, stdout);
  });
});

describe('noc check', () => {
  afterEach(cleanUp);

  it('prints each diagnostic with its line', () => {
    const here = workspace({ 'good.noc': LONE, 'bad.noc': 'topology mesh { size = 2x2 }\nrouting yz\n' });
    const { status, stdout } = here.noc('check good.noc bad.noc');
    assert.equal(status, 2);
    assert.match(stdout, /^bad\.noc:2:9: error: .* \[[a-z-]+\]\n {2}routing yz\n {10}\^\^\n$/);
  });

  it('runs the design analyses, and gives their figures in JSON', () => {
    const here = workspace({ 'mesh.noc': MESH, 'ring.noc': DEADLOCK });
    const [mesh, ring] = JSON.parse(here.noc('check mesh.noc ring.noc --json').stdout).files;
    assert.deepEqual(
      [mesh.diagnostics, mesh.bounds.deadlockFree, ring.bounds.deadlockFree],
      [[], true, false],
    );
    // Between different nodes of a k by k mesh, the mean distance is 2k / 3.
    assert.ok(Math.abs(mesh.bounds.hops - 2) < 1e-9);
    assert.match(ring.diagnostics[0].message, /deadlock/);
  });
});

describe('noc format', () => {
  afterEach(cleanUp);

  it('keeps encodings and line ends, and leaves a broken file alone', () => {
    const encodings = {
      'plain.noc': (text) => Buffer.from(text),
      'windows.noc': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'big.noc': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
      'legacy.noc': (text) => Buffer.from(text, 'latin1'),
    };
    const here = workspace({ 'broken.noc': 'topology   mesh {' });
    for (const [name, save] of Object.entries(encodings))
      here.write(name, save('// é\ntopology  mesh {size=2x2}\n'));
    const { status, stderr } = here.noc('format broken.noc', ...Object.keys(encodings));
    assert.equal(status, 2);
    assert.match(stderr, /^broken\.noc:1:/);
    assert.equal(here.read('broken.noc'), 'topology   mesh {');
    for (const [name, save] of Object.entries(encodings)) {
      assert.deepEqual(fs.readFileSync(here.path(name)), save('// é\ntopology mesh { size = 2x2 }\n'), name);
    }
  });
});
