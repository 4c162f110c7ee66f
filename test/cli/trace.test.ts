import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cleanUp, LONE, MESH, workspace } from './noc.ts';

describe('noc trace', () => {
  afterEach(cleanUp);

  it('prints an event once, however many triggers hold for it', () => {
    const triggers = [
      '--on',
      'flit.arrive when flit.head',
      '--on',
      'flit.arrive at (1,0) when flit.index == 0',
    ];
    const { stdout } = workspace({ 'a.noc': LONE }).noc('trace a.noc', ...triggers);
    assert.deepEqual(stdout.trim().replace(/ +/g, ' ').split('\n '), [
      '2 flit.arrive (0,0) local vc0 H0 (0,0) -> (2,0)',
      '7 flit.arrive (1,0) west vc0 H0 (0,0) -> (2,0)',
      '12 flit.arrive (2,0) west vc0 H0 (0,0) -> (2,0)',
    ]);
  });

  it('writes JSON Lines', () => {
    const { stdout } = workspace({ 'a.noc': LONE }).noc('trace a.noc --format jsonl');
    const events = stdout.trim().split('\n').map(JSON.parse);
    const outputs = events.filter(({ event }) => event === 'flit.route').map(({ details }) => details.output);
    assert.deepEqual(outputs, ['east', 'east', 'local']);
    const { cycle, packet } = events.find(({ event }) => event === 'packet.deliver');
    assert.deepEqual([cycle, packet], [20, { id: 0, src: 0, dst: 2, size: 4 }]);
  });

  it('gives Perfetto a track for each router and an arrow for each packet', () => {
    const here = workspace({ 'a.noc': `${LONE}send (2,0) -> (0,0) { cycle = 0 }` });
    const { traceEvents } = JSON.parse(here.noc('trace a.noc --format perfetto').stdout);
    const tracks = new Map(
      traceEvents.filter((it) => it.name === 'thread_name').map((it) => [it.tid, it.args.name]),
    );
    assert.equal(tracks.size, 6);
    const arrow = traceEvents.filter(({ id }) => id === 0);
    assert.deepEqual(
      arrow.map(({ ph, ts, tid }) => `${ph} ${Math.floor(ts)} ${tracks.get(tid)}`),
      ['s 0 router (0,0)', 't 2 router (0,0)', 't 7 router (1,0)', 't 12 router (2,0)', 'f 20 router (2,0)'],
    );
    // Both heads reach the middle router in cycle 7, and each arrow must meet its own slice only.
    for (const { id, tid, ts } of traceEvents.filter(({ cat }) => cat === 'packet')) {
      const around = traceEvents.filter(
        (it) => it.ph === 'X' && it.tid === tid && it.ts <= ts && ts <= it.ts + it.dur,
      );
      assert.deepEqual(
        around.map(({ args }) => args.packet.id),
        [id],
      );
    }
  });

  it('points at the mistake in a trigger', () => {
    const { status, stdout, stderr } = workspace({ 'a.noc': LONE }).noc(
      'trace a.noc --format vcd --on flit.arive',
    );
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /^--on:1:1: error: .*`flit\.arrive`/);
  });

  it('ends quietly when its reader does', async () => {
    const trace = workspace({ 'a.noc': MESH }).start('trace a.noc --set run.measure=1000000000');
    await once(trace.child.stdout, 'data');
    trace.child.stdout.destroy();
    assert.deepEqual([await trace.status, trace.stderr], [0, '']);
  });
});
