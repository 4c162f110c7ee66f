import assert from 'node:assert/strict';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { Adapter, write } from './client.ts';
import { DEADLOCK, LOADED, ONE_PACKET } from './engine.ts';

const ENDLESS = LOADED.replace('500', '1000000000');

describe('the debug adapter', () => {
  let adapter;
  beforeEach(() => void (adapter = new Adapter()));
  afterEach(() => adapter.close());

  it('stops in the gutter, shows a flit in its buffer, steps both ways, and ends', async () => {
    const program = write('one.noc', ONE_PACKET);
    const stop = await adapter.begin(program, {
      lines: [{ line: 2, condition: 'router == (1,0) && flit.head' }],
    });
    assert.deepEqual([stop.reason, stop.hitBreakpointIds], ['breakpoint', [1]]);
    assert.deepEqual(
      (await adapter.stack()).map(({ name, line, source }) => [name, line, source.path]),
      [
        ['H0 at (1,0), since cycle 7 (0 cycles)', 2, program],
        ['H0 at (0,0), 4 cycles (2 to 6)', 2, program],
        ['network, cycle 7', 1, program],
      ],
    );
    assert.deepEqual(
      (await adapter.scopes()).map(({ name }) => name),
      ['Event', 'Packet', 'Router', 'Network', 'Statistics'],
    );
    const { where, waiting } = await adapter.values('Event');
    assert.equal(where, '(1,0) west vc0, at the front');
    assert.match(waiting, /virtual channel of east/);
    assert.match((await adapter.values('Router'))['west vc0'], /^1\/8 {2}\[H0\] {2}waiting for/);
    assert.equal(await adapter.value('router.id', (await adapter.stack())[1].id), '0');

    assert.equal((await adapter.move('next')).reason, 'step');
    assert.match((await adapter.values('Router'))['west vc0'], /^2\/8 {2}\[H0 B0\]/);
    await adapter.move('stepBack');
    assert.equal(await adapter.value('router(1,0).in.west.vc[0].occupancy'), '1');
    await assert.rejects(adapter.ask('evaluate', { expression: 'step 1', context: 'watch' }));

    assert.equal((await adapter.move('continue')).reason, 'end');
    assert.match(adapter.output, /Completed after 21 cycles/);
    assert.equal((await adapter.move('reverseContinue')).reason, 'breakpoint');
    await adapter.move('continue');
    await Promise.all([once(adapter, 'terminated'), adapter.ask('continue')]);
    assert.deepEqual(adapter.events('exited'), [{ exitCode: 0 }]);
    const order = adapter.messages.map(({ command, event }) => command ?? event);
    assert.deepEqual(order.slice(0, 3), ['initialize', 'initialized', 'launch']);
    for (const move of ['configurationDone', 'next', 'stepBack', 'reverseContinue']) {
      assert.equal(order[order.indexOf(move) + 1], 'stopped', `${move} is answered before its stop`);
    }
  });

  it('takes breakpoints before the launch, also in included files, from a client that counts from 0', async () => {
    const program = pathToFileURL(
      write('main.noc', 'topology mesh { size = 3x2 }\ninclude "sends.noc"\n'),
    ).href;
    const included = pathToFileURL(
      write('sends.noc', '// Traffic.\nsend (0,0) -> (2,0) { cycle = 5 }\n'),
    ).href;
    await adapter.ask('initialize', { adapterID: 'noc', linesStartAt1: false, pathFormat: 'uri' });
    const early = await adapter.ask('setBreakpoints', {
      source: { path: included },
      breakpoints: [{ line: 0 }, { line: 1 }],
    });
    assert.deepEqual(
      early.breakpoints.map(({ verified, reason }) => [verified, reason]),
      [
        [false, 'pending'],
        [false, 'pending'],
      ],
    );
    await adapter.ask('configurationDone');
    assert.equal((await adapter.move('launch', { program })).reason, 'breakpoint');
    const [comment, send] = adapter.events('breakpoint').map(({ breakpoint }) => breakpoint);
    assert.deepEqual([comment.verified, send.verified, send.id], [false, true, early.breakpoints[1].id]);
    assert.match(send.message, /injected/);
    const [top] = await adapter.stack();
    assert.deepEqual([top.source.path, top.line, await adapter.value('cycle')], [included, 1, '5']);

    const breakpoints = [
      { name: 'flit.arrive at (9,9)' },
      { name: 'cycle', hitCondition: 'x' },
      { name: 'flit.eject' },
    ];
    const answer = await adapter.ask('setFunctionBreakpoints', { breakpoints });
    assert.deepEqual(
      answer.breakpoints.map(({ verified }) => verified),
      [false, false, true],
    );
    assert.match(answer.breakpoints[0].message, /9/);
    assert.equal((await adapter.move('continue')).reason, 'function breakpoint');
  });

  it('refuses a bad launch with its place, and runs without debugging', async () => {
    await adapter.ask('initialize', { adapterID: 'noc' });
    await assert.rejects(adapter.stack(), /No network/);
    await assert.rejects(adapter.ask('launch', {}), /`program`/);
    await assert.rejects(adapter.ask('launch', { program: 'missing.noc' }), /missing\.noc/);
    const program = write('bad.noc', 'topology mesh { size = 2x2 }\nrouting yz\nrouter { vcs = 0 }\n');
    await assert.rejects(adapter.ask('launch', { program, set: [1] }), /`set`/);
    await assert.rejects(adapter.ask('launch', { program }), /bad\.noc:2:9: error/);
    assert.deepEqual(adapter.messages.at(-1).body.error.variables, { path: program, line: '2', column: '9' });

    await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'cycle' }] });
    await Promise.all([
      once(adapter, 'terminated'),
      adapter.ask('launch', { program, text: DEADLOCK, noDebug: true, seed: 7 }),
    ]);
    assert.deepEqual([adapter.events('stopped'), adapter.events('exited')], [[], [{ exitCode: 1 }]]);
    assert.match(adapter.output, /Deadlocked.*seed 7/);
  });

  it('stops on a deadlock, and after a fix offers the cycle where the user was', async () => {
    const program = write('ring.noc', DEADLOCK);
    assert.equal((await adapter.begin(program)).reason, 'exception');
    const { exceptionId, description } = await adapter.ask('exceptionInfo', { threadId: 1 });
    assert.equal(exceptionId, 'deadlock');
    assert.match(description, /^Deadlock: 5 packets froze in cycle \d+, each waiting for the next.$/);
    assert.match(adapter.output, /ring\.noc:6: routing shortest/);
    const { waits, cycle } = await adapter.ask('noc/frame');
    assert.deepEqual([waits.deadlock, new Set(waits.steps.map(({ packet }) => packet)).size], [true, 5]);

    await adapter.move('restart', {});
    assert.deepEqual(adapter.events('flitscope/restarted'), []);
    write('ring.noc', `${DEADLOCK}nonsense`);
    await assert.rejects(adapter.ask('restart'), /ring\.noc:12/);
    write('ring.noc', DEADLOCK.replace('depth = 2', 'depth = 64'));
    assert.equal((await adapter.move('restart', { arguments: { program } })).reason, 'end');
    assert.deepEqual(adapter.events('flitscope/restarted'), [{ previousCycle: cycle }]);
    assert.equal(
      (await adapter.move('evaluate', { expression: `goto ${cycle}`, context: 'repl' })).reason,
      'goto',
    );
    assert.equal(await adapter.value('cycle'), String(cycle));
  });

  it('pages the network, completes, and watches a value from the Variables view', async () => {
    const stop = await adapter.begin(write('one.noc', ONE_PACKET), {
      stopOnEntry: true,
      set: { 'router.vcs': 1 },
    });
    assert.equal(stop.reason, 'entry');
    const [{ name, variablesReference, indexedVariables }] = await adapter.scopes();
    const page = async (args) =>
      (await adapter.ask('variables', { variablesReference, ...args })).variables.map((it) => it.name);
    assert.deepEqual([name, indexedVariables, (await page({})).length], ['Network', 6, 6]);
    assert.deepEqual(await page({ filter: 'indexed', start: 4, count: 9 }), ['(1,1)', '(2,1)']);
    assert.deepEqual(await page({ filter: 'named' }), []);

    const labels = async (text) =>
      (await adapter.ask('completions', { text, column: text.length + 1 })).targets.map(({ label }) => label);
    assert.ok((await labels('wh')).includes('why'));
    assert.ok((await labels('goto stats.de')).includes('delivered'));
    assert.match(await adapter.value('help'), /follow PACKET/);

    const west = (await adapter.variables('Network', '(2,0)', 'in')).find((it) => it.name === 'west');
    const { dataId } = await adapter.ask('dataBreakpointInfo', {
      variablesReference: west.variablesReference,
      name: 'occupancy',
    });
    await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
    const hit = await adapter.move('continue');
    assert.deepEqual(
      [hit.reason, hit.description],
      ['data breakpoint', 'Cycle 12: router(2,0).in.west.occupancy changed from 0 to 1'],
    );
  });

  it('watches the flit and the buffer of the Event scope, but not the event', async () => {
    await adapter.begin(write('lone.noc', 'topology mesh { size = 2x1 }\nsend 0 -> 1'), {
      functions: [{ name: 'flit.route' }],
    });
    const [{ variablesReference }] = await adapter.scopes();
    const watched = async (name) =>
      (await adapter.ask('dataBreakpointInfo', { variablesReference, name })).dataId;
    const [flit, ...others] = await Promise.all(['flit', 'vc', 'event'].map(watched));
    assert.deepEqual(others, ['router(0,0).in.local.vc[0]', null]);
    await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId: flit }] });
    // Routed in cycle 2, it has a VC in the next and leaves its buffer in the one after.
    assert.match((await adapter.move('continue')).description, /^Cycle 4: packet\(0\).where\[0\] changed/);
  });

  it('stops on the line of a breakpoint whose event is about no packet', async () => {
    const text = 'topology mesh { size = 2x1 }\nsend 0 -> 1\nfault link 0 -> 1 { cycle = 1; duration = 9 }';
    await adapter.begin(write('outage.noc', text), { lines: [{ line: 3 }] });
    assert.equal((await adapter.stack())[0].line, 3);
  });

  it('answers during a long run, and exits when its client goes away', async () => {
    await adapter.begin(write('long.noc', ENDLESS), { stopOnEntry: true });
    await adapter.ask('continue');
    assert.equal((await adapter.ask('noc/frame', { layer: 'Link load', router: 5 })).running, true);
    assert.equal((await adapter.move('pause')).reason, 'pause');
    await adapter.ask('continue');
    const stop = await adapter.move('setFunctionBreakpoints', { breakpoints: [{ name: 'packet.deliver' }] });
    assert.equal(stop.reason, 'function breakpoint');
    const far = adapter.value('goto 900000000');
    await once(adapter, 'continued');
    await adapter.move('pause');
    assert.equal(await far, `At cycle ${await adapter.value('cycle')}.`);
    adapter.value('goto 900000000').catch(() => {});
    await once(adapter, 'continued');
    adapter.child.stdin.end();
    assert.deepEqual(await adapter.exited, [0, null]);
  });

  it('feeds the network view', async () => {
    await adapter.begin(write('one.noc', ONE_PACKET), { stopOnEntry: true });
    const { layers } = await adapter.ask('noc/network');
    await adapter.move('noc/goto', { cycle: 9 });
    await adapter.move('noc/follow', { packet: 0 });
    const frame = await adapter.ask('noc/frame', { layer: layers[0].name, router: 1 });
    const frames = await adapter.stack();
    const [first, second] = frame.focus.path;
    assert.deepEqual([first.frameId, second.frameId], [frames[1].id, frames[0].id]);
    // The tail is on the first link, which has taken 4 flits in 10 cycles; 2 of 16 slots behind it are full.
    assert.deepEqual(frame.flits, [first.link, 0, 2, 50]);
    assert.equal(frame.heat.values[first.link], 0.4);
    assert.deepEqual(frame.fill.filter(Boolean), [13]);
    assert.deepEqual(frame.inside.grants, [
      { what: 'switch', flit: { packet: 0, label: 'H0' }, from: 'west vc0', to: 'east vc0' },
    ]);
    assert.deepEqual(
      (await adapter.ask('noc/frame', { layer: 'Occupancy' })).heat.values,
      [0, 2, 0, 0, 0, 0],
    );
    await adapter.ask('noc/select', { router: 4 });
    assert.equal(await adapter.value('router.id', frames.at(-1).id), '4');

    const { triggers } = await adapter.ask('noc/triggers', { link: first.link });
    await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: triggers[0].trigger }] });
    await adapter.move('noc/goto', { cycle: 0 });
    await adapter.move('noc/play', { cyclesPerSecond: 200 });
    const { reached, hits, series } = await adapter.ask('noc/timeline');
    assert.deepEqual([reached, hits, series[1].values.slice(0, 5)], [9, [6], [1, 2, 3, 4, 4]]);
    assert.ok(adapter.events('continued').length > 0 && adapter.events('noc/changed').length > 0);
  });
});
