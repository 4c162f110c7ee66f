import assert from 'node:assert/strict';
import { ARRAY_LIMIT, Cluster } from './cluster.ts';
import { cleanUp, MESH, until, workspace } from './noc.ts';

const resultsIn = (here, folder) =>
  Object.entries(here.tree(folder)).filter(([name]) => !name.startsWith('slurm'));
const submissions = (stderr) =>
  [...stderr.matchAll(/Submitted Slurm job \d+: (.*)\./g)].map(([, size]) => size);

describe('noc sweep --slurm', () => {
  let cluster;
  before(() => (cluster = new Cluster()).start());
  after(() => cluster.stop());
  afterEach(cleanUp);

  it("gives a local sweep's bytes, within the array limit and whatever the folder is called", () => {
    const here = workspace({ 'a.noc': MESH }, cluster.env);
    const line = 'sweep a.noc --vary load=0.1..0.5:0.1 --seeds 2';
    const out = `it's $HOME; 100%a "out"`;
    const { status, stderr } = here.noc(`${line} --slurm --batch 2 --sbatch=--job-name=mine --out`, out);
    assert.equal(status, 0, stderr);
    assert.deepEqual(submissions(stderr), [`8 runs in ${ARRAY_LIMIT} tasks`, '2 runs in 1 task']);
    assert.match(cluster.run('squeue', '-h', '-t', 'all', '-o', '%j'), /^(mine\n)+$/);
    here.noc(`${line} --out local`);
    assert.deepEqual(resultsIn(here, out), resultsIn(here, 'local'));
  });

  it('submits the runs of a cancelled task again', async () => {
    const here = workspace({ 'a.noc': MESH }, cluster.env);
    const sweep = here.start('sweep a.noc --seeds 4 --slurm --batch 2 --sbatch=--hold --out out');
    await until(() => cluster.tasks().length === 2);
    const [cancelled, kept] = cluster.tasks();
    cluster.run('scancel', cancelled);
    cluster.run('scontrol', 'release', kept);
    await until(() => submissions(sweep.stderr).length === 2);
    for (const task of cluster.tasks('pending')) cluster.run('scontrol', 'release', task);
    assert.equal(await sweep.status, 0);
    assert.deepEqual(submissions(sweep.stderr), ['4 runs in 2 tasks', '2 runs in 2 tasks']);
    assert.deepEqual(
      here.table('out/results.csv').map(({ seed, verdict }) => seed + verdict),
      [1, 2, 3, 4].map((seed) => `${seed}completed`),
    );
  });

  it('gives up on a run that is lost every time', async () => {
    const here = workspace({ 'a.noc': MESH }, cluster.env);
    const sweep = here.start('sweep a.noc --vary load=0.1 --slurm --sbatch=--hold --out out');
    for (let attempt = 1; attempt <= 4; attempt++) {
      await until(() => submissions(sweep.stderr).length === attempt);
      cluster.run('scancel', ...cluster.tasks());
    }
    assert.equal(await sweep.status, 1);
    assert.match(here.table('out/results.csv')[0].note, /lost this run 4 times/);
  });

  it('finds its job again after a kill, and cancels only that on Ctrl-C', async () => {
    const here = workspace({ 'a.noc': MESH.replace('400 cycles', '1000000000 cycles') }, cluster.env);
    const other = cluster
      .run('sbatch', '--parsable', '--hold', `--chdir=${here.folder}`, '--wrap=true')
      .trim();
    const line = 'sweep a.noc --seeds 3 --jobs 1 --slurm --out out';
    const killed = here.start(line);
    await until(() => cluster.tasks('running').length === 1);
    killed.child.kill('SIGKILL');

    const resumed = here.start(line);
    await until(() => resumed.stderr.includes('Waiting for Slurm job'));
    assert.equal(cluster.tasks('running').length, 1);
    resumed.child.kill('SIGINT');
    assert.equal(await resumed.status, 130);
    assert.deepEqual(submissions(resumed.stderr), []);
    await until(() => cluster.tasks().join() === other);
  });

  it("passes on sbatch's refusal", () => {
    const here = workspace({ 'a.noc': MESH }, cluster.env);
    const { status, stderr } = here.noc('sweep a.noc --seeds 2 --slurm --sbatch=--partition=none --out out');
    assert.equal(status, 2);
    assert.match(stderr, /^error: `sbatch` failed\..*invalid partition/);
  });
});
