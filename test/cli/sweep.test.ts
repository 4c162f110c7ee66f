import assert from 'node:assert/strict';
import fs from 'node:fs';
import { cleanUp, LONE, workspace } from './noc.ts';

describe('noc sweep', () => {
  afterEach(cleanUp);

  it('runs every point and seed, past a point that is refused', () => {
    const here = workspace({ 'a.noc': LONE });
    const { status, stdout } = here.noc(
      'sweep a.noc --vary send.packet=0..2 --seed 5 --seeds 2 --jobs 1 --out out',
    );
    assert.equal(status, 1);
    assert.match(stdout, /^0 +error .* at least 1/m);
    assert.match(here.read('out/report.html'), /<svg/);
    const columns = (row) =>
      [row['send.packet'], row.seed, row.verdict, row['latency.packet.mean']].join(' ');
    assert.deepEqual(here.table('out/results.csv').map(columns), [
      ...['0  error ', '0  error '],
      ...['1 5 completed 17', '1 6 completed 17', '2 5 completed 18', '2 6 completed 18'],
    ]);
  });

  it('opens a stored folder, and runs only what that lacks', () => {
    const here = workspace();
    fs.cpSync(new URL('stored/0.1', import.meta.url), here.folder, { recursive: true });
    const { status, stderr } = here.noc('sweep lone.noc --vary flits=1..3 --jobs 1 --out sweep');
    assert.equal(status, 0);
    assert.match(stderr, /3 runs, 2 of them done earlier/);
    assert.deepEqual(
      here.table('sweep/results.csv').map((row) => row['latency.packet.mean']),
      ['17', '18', '19'],
    );

    const before = here.tree('sweep');
    here.write('network.noc', 'topology mesh { size = 3x3 }\n');
    const changed = here.noc('sweep lone.noc --vary flits=1..3 --out sweep');
    assert.equal(changed.status, 2);
    assert.match(changed.stderr, /network\.noc has changed/);
    assert.deepEqual(here.tree('sweep'), before);
  });

  it('refuses before it writes anything', () => {
    const here = workspace({ 'a.noc': LONE, 'mine/results.csv': 'mine' });
    for (const [line, cause] of [
      ['--vary send.packet=1,2 --out mine', /something other than a sweep/],
      ['--vary flitz=1,2 --out out', /neither a param nor/],
      ['--vary send.packet=1..1000 --seeds 101 --out out', /101,000 runs/],
    ]) {
      const { status, stderr } = here.noc(`sweep a.noc ${line}`);
      assert.equal(status, 2);
      assert.match(stderr, cause);
    }
    assert.deepEqual(Object.keys(here.tree('.')), ['a.noc', 'mine/results.csv']);
  });
});
