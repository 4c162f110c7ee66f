import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { record, simulationOf } from '../support/simulate.ts';
import { DEADLOCK, LOADED, ONE_PACKET, Session } from './engine.ts';

/** The cycle of each delivery in a batch run. */
function deliveries(text) {
  const simulation = simulationOf(text);
  const events = record(simulation, CoreEvents.packetDeliver);
  simulation.result();
  return events.map(({ cycle }) => cycle);
}

const distinct = (cycles) => [...new Set(cycles)];

describe('stepping', () => {
  it('follows the focused flit stage by stage', () => {
    const session = new Session(ONE_PACKET).breakOn('flit.inject when flit.head');
    assert.equal(session.do('continue').cycle, 0);
    // Arrival and route, VC allocation, switch allocation, link, and the next arrival.
    assert.deepEqual(
      [1, 2, 3, 4, 5].map(() => session.do('stepInto').cycle),
      [2, 3, 4, 6, 7],
    );
  });

  it('steps out router by router, past breakpoints, and the stack grows', () => {
    const session = new Session(ONE_PACKET).breakOn('flit.arrive');
    session.do('continue');
    assert.deepEqual(
      [1, 2, 3].map(() => session.do('stepOut').cycle),
      [7, 12, 17],
    );
    assert.deepEqual(
      session.stack().map(({ name }) => name),
      [
        'H0 at (2,0), 4 cycles (12 to 16)',
        'H0 at (1,0), 4 cycles (7 to 11)',
        'H0 at (0,0), 4 cycles (2 to 6)',
        'network, cycle 17',
      ],
    );
    assert.equal(session.do('stepOut').cycle, 18, 'the next flit takes over');
  });

  it('shortens the stack again on the way back', () => {
    const session = new Session(ONE_PACKET).breakOn('packet.deliver');
    assert.equal(session.do('continue').cycle, 20);
    assert.equal(session.say('flit.tail'), 'true');
    session.say('follow 0');
    session.do('goto', 8);
    assert.deepEqual(
      session
        .stack()
        .map(({ router }) => router)
        .slice(0, -1),
      [1, 0],
    );
    assert.equal(session.say('packet.latency'), 'null');
  });

  it('finds a flit to follow when none is in focus, across a long silence', () => {
    const session = new Session('topology ring { size = 4 }\nsend 0 -> 1 { cycle = 1000000000 }');
    session.do('enter');
    assert.equal(session.do('stepInto').cycle, 1e9);
    assert.deepEqual(session.focus, { packet: 0, flit: 0 });
    assert.equal(session.do('step', -1).cycle, 1e9 - 1);
    assert.equal(session.stack().length, 1);
  });

  it('stays within the run', () => {
    const session = new Session(ONE_PACKET);
    session.do('enter');
    assert.equal(session.do('step', -1).cycle, 0);
    assert.deepEqual([session.say('goto 500').reason, session.stop.cycle], ['end', 20]);
    assert.equal(session.say('step -5').cycle, 15);
    assert.equal(session.say('goto cycle + 2').cycle, 17);
    assert.throws(() => session.say('goto soon'), /soon/);
    assert.throws(() => session.say('goto 1.5'), /whole number/);
    assert.throws(() => session.say('follow 7'), /no packet 7/);
  });
});

describe('breakpoints in time', () => {
  const cycles = deliveries(LOADED);

  it('makes one stop of the hits of a cycle', () => {
    const session = new Session(LOADED).breakOn('packet.deliver');
    const found = [];
    while (session.do('continue').reason === 'hit')
      found.push(...session.stop.hits.list.map(({ event }) => event.cycle));
    assert.deepEqual(found, cycles);
  });

  it('finds in the past what was set only now', () => {
    const session = new Session(LOADED).eager();
    session.do('continue');
    session.breakOn('packet.deliver');
    assert.deepEqual(session.hitCycles('reverse'), distinct(cycles).reverse());
    assert.deepEqual([session.stop.reason, session.stop.cycle], ['entry', 0]);
  });

  it('numbers hits from the start of the run, however it got there', () => {
    const session = new Session(LOADED, { memory: 0.3 }).eager();
    const fiftieths = distinct(cycles.filter((_, index) => (index + 1) % 50 === 0));
    session.do('goto', 300);
    session.breakOn({ target: { trigger: 'packet.deliver' }, hitCondition: '% 50' });
    assert.deepEqual(
      session.hitCycles('continue'),
      fiftieths.filter((cycle) => cycle > 300),
    );
    assert.deepEqual(session.hitCycles('reverse'), fiftieths.toReversed());
    assert.deepEqual(session.hitCycles('continue'), fiftieths);
  });

  it('logs when the user goes forward, and never in a replay', () => {
    const lines = [];
    const session = new Session(ONE_PACKET, { log: (text) => lines.push(text) });
    const target = { file: session.compilation.path, line: 6 };
    session.breakOn({ target, logMessage: '{cycle}: {router} to {event.output}', hitCondition: '> 1' });
    session.do('continue');
    const once = ['7: (1,0) to east', '12: (2,0) to local'];
    session.do('step', -1);
    session.say('why 0');
    session.do('reverse');
    assert.deepEqual(lines, once);
    session.do('continue');
    assert.deepEqual(lines, [...once, ...once]);
  });

  it('stops when a value changes, in both directions', () => {
    const session = new Session(ONE_PACKET).breakOn({ target: { expression: 'packet(0).hops' } });
    // The head takes a link when it wins the switch, two cycles after it arrives.
    assert.deepEqual(session.hitCycles('continue'), [4, 9]);
    assert.deepEqual(session.hitCycles('reverse'), [9, 4]);
    // The tail moves up twice in its source queue, is injected, and arrives as the second flit leaves.
    session.breakOn({ target: { expression: 'packet(0).where[3]' }, hitCondition: '4' });
    assert.equal(session.do('continue').hits.list[0].change.to, '(0,0) local vc0, behind 1 flit');
    session.breakOn({ target: { expression: 'packet(0).latency' } });
    assert.deepEqual(session.do('continue').hits.list[0].change, { from: 'null', to: '20' });
  });

  it('refuses a bad one with the reason', () => {
    const session = new Session(ONE_PACKET);
    const trigger = { target: { trigger: 'flit.arrive' } };
    assert.throws(() => session.breakOn('flit.arive'), /flit\.arrive/);
    assert.throws(
      () => session.breakOn({ ...trigger, condition: 'packet.aeg > 3' }),
      /In the condition.*age/,
    );
    assert.throws(() => session.breakOn({ ...trigger, logMessage: '{nothing}' }), /In \{nothing\}/);
    for (const hitCondition of ['often', '0', '% 0', '< 1', '-2']) {
      assert.throws(() => session.breakOn({ ...trigger, hitCondition }), /hit count/);
    }
  });
});

describe('exceptions', () => {
  it('goes back to the cycle when a deadlock froze, while other traffic flows', () => {
    const text = `${DEADLOCK.replaceAll('{ packet', '{ cycle = 300; packet')}flow 1 -> 0 { rate = 0.1 flits/cycle; class = other }`;
    const { deadlock, cycles } = simulationOf(text).result();
    const session = new Session(text);
    const { cycle, hits } = session.do('continue');
    assert.deepEqual([cycle, hits.list[0].breakpoint.kind], [deadlock.frozenAt, 'deadlock']);
    assert.ok(cycle < cycles - 1);
    assert.deepEqual([session.do('continue').reason, session.stop.cycle], ['end', cycles - 1]);
    assert.equal(session.do('reverse').cycle, cycle);
  });

  it('names what each packet holds and wants, and the lines to blame', () => {
    const session = new Session(DEADLOCK);
    session.do('continue');
    const { text } = session.deadlock;
    for (let id = 0; id < 5; id++) {
      const next = (id + 1) % 5;
      assert.match(
        text,
        new RegExp(
          `Packet ${id}, ${id} -> ${(id + 2) % 5}, holds .*router ${next}.*\\n.*At router ${next} it wants .*packet ${next} holds`,
        ),
      );
    }
    for (const line of ['6: routing shortest', '3: vcs = 1', '4: depth = 2 flits', '7: send 0 -> 2'])
      assert.ok(text.includes(`test.noc:${line}`), line);
    assert.match(session.say('why'), /this is a deadlock/);
  });

  it('runs to the end with the filter off', () => {
    const session = new Session(DEADLOCK);
    session.arm([], []);
    assert.equal(session.do('continue').reason, 'end');
  });

  it('cuts a step short at a violated `never`', () => {
    const session = new Session(`${ONE_PACKET}never flit.arrive at (1,0) when flit.head`);
    session.do('enter');
    assert.equal(session.do('step', 15).cycle, 7);
    assert.equal(session.stack()[0].line.line, 8);
  });
});

describe('the history', () => {
  it('shows an empty network in the cycles that were skipped', () => {
    const session = new Session(`${ONE_PACKET}send (0,0) -> (2,0) { cycle = 100 }`);
    session.do('continue');
    assert.deepEqual(session.timeline.history.occupancy().slice(20, 102), [...Array(80).fill(0), 1, 2]);
  });
});

describe('checkpoints', () => {
  it('stay inside the budget, and thin out with distance', () => {
    const session = new Session(LOADED, { memory: 2 }).eager();
    const end = session.do('continue').cycle;
    const { all } = session.timeline.checkpoints;
    assert.ok(all.reduce((sum, { snapshot }) => sum + snapshot.bytes, 0) <= 2 * 2 ** 20);
    const within = (from, to) => all.filter(({ cycle }) => cycle >= from * end && cycle < to * end).length;
    assert.ok(
      within(0, 0.25) >= 2 && within(0.75, 1) > 1.5 * within(0, 0.25),
      all.map(({ cycle }) => cycle).join(),
    );
  });

  it('are not needed for going back', () => {
    const session = new Session(ONE_PACKET, { memory: 0.001 });
    session.do('continue');
    session.do('goto', 7);
    assert.equal(session.say('router(1,0).in.west.occupancy'), '1');
  });
});
