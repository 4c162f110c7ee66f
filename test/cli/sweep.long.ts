import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { cleanUp, MESH, script, until, workspace } from './noc.ts';

const SLOW = MESH.replace('400 cycles', '100000 cycles');
const saved = (here, folder) => here.list(`${folder}/runs`).filter((name) => name.endsWith('.json'));

describe('noc sweep, at length', () => {
  afterEach(cleanUp);

  it('writes the same bytes with any number of jobs, and each run is that of `noc run`', () => {
    const here = workspace({ 'a.noc': MESH });
    const line = 'sweep a.noc --vary routing=xy,yx --vary load=0.1..1 --seeds 3 --saturation';
    const [one, three] = [1, 3].map((jobs) => here.noc(`${line} --jobs ${jobs} --out out${jobs}`));
    assert.deepEqual([three.status, three.stdout], [0, one.stdout]);
    assert.deepEqual(here.tree('out3'), here.tree('out1'));
    const { routing, load, seed, file } = here.table('out1/results.csv').at(-5);
    const alone = here.noc(`run a.noc --set routing=${routing} --set load=${load} --seed ${seed} --json`);
    assert.deepEqual(JSON.parse(here.read(`out1/${file}`)).result, JSON.parse(alone.stdout));
  });

  it('finds the load at which two flows fill the link that they share', () => {
    const flows = [0, 1].map((x) => `flow (${x},0) -> (${x + 2},0) { rate = load }`).join('\n');
    const text = `param load = 0.1 flits/cycle\ntopology mesh { size = 4x2 }\n${flows}\nrun { measure = 100000 }`;
    const here = workspace({ 'a.noc': text });
    here.noc('sweep a.noc --vary load=0.1..0.8 --saturation --out out');
    const [{ sustained, saturated }] = here.table('out/saturation.csv');
    assert.ok(sustained > 0.485 && saturated < 0.52, `${sustained} to ${saturated}`);
  });

  for (const [signal, status] of [
    ['SIGKILL', null],
    ['SIGINT', 130],
  ]) {
    it(`resumes after ${signal} without redoing or losing a run`, async () => {
      const here = workspace({ 'a.noc': SLOW });
      const line = 'sweep a.noc --vary load=0.1..0.4:0.1 --seeds 3 --jobs 2 --out';
      const first = here.start(`${line} out`);
      await until(() => saved(here, 'out').length >= 2 && first.messages.length > 0);
      first.child.kill(signal);
      assert.equal(await first.status, status);
      assert.match(first.messages[0].text, /^\d+ of 12 runs$/);
      const done = saved(here, 'out');
      assert.ok(done.length < 12);
      const inodes = () => done.map((name) => fs.statSync(here.path(`out/runs/${name}`)).ino);
      const before = inodes();
      here.write('out/runs/.noc-killed.tmp', '{');

      assert.match(
        here.noc(`${line} out`).stderr,
        new RegExp(`12 runs, ${done.length} of them done earlier`),
      );
      assert.deepEqual(inodes(), before);
      here.noc(`${line} whole`);
      assert.deepEqual(here.tree('out'), here.tree('whole'));
    });
  }

  it('keeps to the text that it began with, and refuses another sweep in its folder', async () => {
    const here = workspace({ 'a.noc': 'include "b.noc"\n', 'b.noc': SLOW });
    const sweep = here.start('sweep a.noc --vary load=0.1,0.2 --seeds 2 --jobs 1 --out out');
    await until(() => here.list('out').includes('sweep.json'));
    here.write('b.noc', SLOW.replace('3x3', '2x2'));
    assert.equal(await sweep.status, 0);
    for (const name of saved(here, 'out'))
      assert.equal(JSON.parse(here.read(`out/runs/${name}`)).result.links.length, 24);

    here.write('b.noc', SLOW);
    assert.match(here.noc('sweep a.noc --vary router.vcs=1,2 --out out').stderr, /holds a sweep over load/);
    assert.match(
      here.noc('sweep a.noc --vary load=0.1 --set router.vcs=2 --out out').stderr,
      /other fixed values/,
    );
  });

  it('stops when a data file changes, and goes on once that is put back', async () => {
    const network = 'router 0 node 0 router 1\nrouter 1 node 1\n';
    const config = 'topology = anynet; network_file = a.net; routing_function = min; sample_period = 10000;';
    const here = workspace({ 'a.cfg': config, 'a.net': network });
    const line = 'sweep a.cfg --seeds 8 --jobs 1 --out out';
    const sweep = here.start(line);
    await until(() => saved(here, 'out').length > 0);
    here.write('a.net', `${network}router 2 node 2 router 1\n`);
    assert.equal(await sweep.status, 2);
    here.write('a.net', network);
    assert.equal(here.noc(line).status, 0);
    const links = saved(here, 'out').map(
      (name) => JSON.parse(here.read(`out/runs/${name}`)).result.links.length,
    );
    assert.deepEqual(links, Array(8).fill(2));
  });

  it('redoes a run whose file is damaged', () => {
    const here = workspace({ 'a.noc': MESH });
    here.noc('sweep a.noc --seeds 2 --out out');
    const whole = here.tree('out');
    here.write(`out/runs/${saved(here, 'out')[0]}`, '{"format":1');
    assert.match(here.noc('sweep a.noc --seeds 2 --out out').stderr, /1 of them done earlier/);
    assert.deepEqual(here.tree('out'), whole);
  });

  it("sweeps a BookSim config by its own keys and by ours, and sees a change in the config's network file", () => {
    const here = workspace({
      'a.cfg': 'topology = anynet; network_file = a.net; routing_function = min; injection_rate = 0.01;\n',
      'a.net': 'router 0 node 0 router 1\nrouter 1 node 1\n',
    });
    const line = 'sweep a.cfg --vary packet_size=1,4 --vary load=0.05,0.1 --out out';
    assert.equal(here.noc(line).status, 0);
    for (const row of here.table('out/results.csv')) {
      assert.ok(Math.abs(row['throughput.offered'] / (row.packet_size * row.load) - 1) < 0.15);
    }
    here.write('a.net', 'router 0 node 0 router 1\nrouter 1 node 1 node 2\n');
    assert.match(here.noc(line).stderr, /a\.net has changed/);
  });

  it('leaves nothing half-written when a file cannot be written whole', () => {
    const here = workspace({ 'a.noc': MESH });
    const cramped = (line) =>
      spawnSync('sh', ['-c', 'ulimit -f 2; exec "$@"', 'sh', process.execPath, script, ...line.split(' ')], {
        cwd: here.folder,
        encoding: 'utf8',
      });
    const sweep = cramped('sweep a.noc --seeds 2 --out sweep');
    assert.equal(sweep.status, 2);
    assert.match(sweep.stderr, /^error: The file would be larger than is allowed: sweep.runs.\w+\.json\n$/);
    assert.deepEqual(Object.keys(here.tree('sweep')), ['sweep.json']);
    assert.equal(here.noc('sweep a.noc --seeds 2 --out sweep').status, 0);

    here.noc('run a.noc --out run');
    const earlier = here.tree('run');
    const run = cramped('run a.noc --seed 2 --out run');
    assert.deepEqual([run.status, here.tree('run')], [2, earlier]);
    assert.match(run.stdout, /^Completed/);
  });

  it('ends when the process that forked it has gone', async () => {
    const here = workspace({ 'a.noc': MESH.replace('400 cycles', '1000000000 cycles') });
    for (const line of ['run a.noc', 'sweep a.noc --seeds 2 --out out']) {
      const { child, messages, status } = here.start(line);
      await until(() => messages.length > 0);
      child.disconnect();
      assert.equal(await status, 2);
    }
  });
});
