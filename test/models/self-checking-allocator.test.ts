import assert from 'node:assert/strict';
import { hiddenCheckerFaults, passedDoubleFaults } from '../../reproduce/self-checking-allocator.ts';
import { runSample } from '../../reproduce/study.ts';
import { CheckerEvents } from '../../simulator/router/self-checking/events.ts';
import { checkerTree } from '../../simulator/router/self-checking/checker.ts';
import { Session } from '../debugger/engine.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { count, sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

describe('the one-hot checker', () => {
  it('tells one from none and from several, for every vector', () => {
    for (const n of [5, 6, 9]) {
      const roots = count([...Array(2 ** n).keys()], (vector) => checkerTree(vector, n, []).at(-1));
      assert.deepEqual([roots.get(0b100), roots.get(0b010), roots.get(0b001)], [n, 1, 2 ** n - n - 1]);
    }
  });

  it('shows any one of its own 33 wires inverted', () =>
    assert.deepEqual(hiddenCheckerFaults(), [0, 6 * 33]));
  it('passes no bad vector with one of its wires stuck', () =>
    assert.deepEqual(passedDoubleFaults(), [0, 66 * 58]));
});

describe('a self-checking router', () => {
  // The head reaches router 1 in cycle 4, by input 1, and its tail leaves in cycle 15.
  const lone = 'topology mesh { size = 3x1 }\nrouter self_checking\nsend 0 -> 2 { packet = 12 }\n';
  const cost = (fault) =>
    deliveriesOf(`${lone}fault signal at 1 { port = east; duration = 5; ${fault} }`)[0].latency -
    (2 + 2 * 3 + 11);

  it('loses one cycle for each that a grant or lock wire is inverted', () => {
    for (const bit of [0, 1, 5]) {
      assert.equal(cost(`line = grant; bit = ${bit}; cycle = 4`), 5);
      assert.equal(cost(`line = lock; bit = ${bit}; cycle = 7`), 5);
    }
  });

  it('loses none to an arbiter fault while it is locked', () =>
    assert.equal(cost('line = grant; bit = 1; cycle = 6'), 0));

  it('keeps every packet intact under faults on any line, and raises no alarm for priority', () => {
    for (const [line, bit] of [
      ['grant', 1],
      ['grant', 5],
      ['lock', 4],
      ['checker', 17],
      ['priority', 2],
    ]) {
      const simulation = simulationOf(`topology mesh { size = 4x4 }\nrouter self_checking
        traffic uniform { rate = 0.3 flits/cycle; stop = 400 }\nrun { warmup = 0; measure = 400 }
        fault signal { line = ${line}; bit = ${bit}; chance = 5%; duration = 3 }`);
      const [alarms, misorders] = [CheckerEvents.alarm, CheckerEvents.outOfTurn].map((type) =>
        record(simulation, type),
      );
      const { packets, scoreboard } = simulation.result();
      assert.equal(scoreboard.intact, packets.created, line);
      assert.deepEqual([alarms.length > 0, misorders.length > 0], [line !== 'priority', line === 'priority']);
    }
  });

  it('without its checker, merges two heads on a double grant', () => {
    const { scoreboard } = runSample('self-checking-allocator/checked.noc', { protected: false });
    assert.deepEqual([scoreboard.intact, scoreboard.dropped, scoreboard.corrupted], [0, 1, 1]);
  });

  it('keeps a priority upset after the fault has ended, and grants out of turn', () => {
    // Both heads ask in cycle 4: the one from the west is in turn, until the local input's bit is set.
    const order = (fault) => {
      const simulation = simulationOf(`topology mesh { size = 3x1 }\nrouter self_checking
        send 0 -> 2\nsend 1 -> 2 { cycle = 2 }\n${fault}`);
      const [locks, misorders] = [CheckerEvents.lock, CheckerEvents.outOfTurn].map((it) =>
        record(simulation, it),
      );
      simulation.result();
      return [locks.find(({ router }) => router === 1).packet.src, misorders.length];
    };
    assert.deepEqual(order(''), [0, 0]);
    assert.deepEqual(
      order('fault signal at 1 { port = east; line = priority; bit = 4; duration = 1 }'),
      [1, 1],
    );
  });

  it('stores a priority upset in its register, which a step back restores', () => {
    const session = new Session(
      `${lone}fault signal at 1 { port = east; line = priority; bit = 3; cycle = 1; duration = 1 }`,
    );
    const registerAt = (cycle) => {
      session.do('goto', cycle);
      return session.say('router(1).out.east.priority');
    };
    // The fault is over in cycle 2. In cycle 4 input 1 wins, and the inputs after it are next.
    assert.deepEqual([3, 4, 0, 3].map(registerAt), ['01000', '11100', '00000', '01000']);
  });

  it('lets the older or more urgent head win, though it is not in turn', () => {
    // Two heads ask for the ejection of router 2 in cycle 6. The one from the east is in turn, and the other older.
    const winner = (arbiter, priority) =>
      deliveriesOf(`topology mesh { size = 4x1 }\nrouter self_checking { arbiter = ${arbiter} }
        send 0 -> 2 { priority = ${priority} }\nsend 3 -> 2 { cycle = 2 }`)[0].src;
    assert.deepEqual([winner('round_robin', 0), winner('age', 0), winner('round_robin', 1)], [3, 0, 0]);
  });

  it('shows its wires to the debugger, and stops on a long stall', () => {
    const session = new Session(
      `${lone}fault signal at 1 { port = east; line = grant; bit = 0; duration = 20 }`,
    );
    assert.equal(session.breakOn('checker.alarm when event.stalled > 10').do('continue').cycle, 14);
    const shown = (...names) => names.map((name) => session.say(`router(1).out.east.${name}`));
    assert.deepEqual(shown('requests', 'raw', 'grants', 'no_request'), ['00010', '000011', '00000', 'false']);
    assert.match(session.say('why 0'), /grant wire 0 inverted for now, so its checker shows several_grants/);
    assert.equal(session.breakOn('checker.retry').do('continue').cycle, 20);
    assert.deepEqual(shown('owner', 'blocked_cycles'), ['west', '16']);
  });

  it('strands what a lasting fault blocks, without waiting for the limit of the drain', () => {
    for (const fault of ['line = grant', 'line = lock; cycle = 8', 'line = checker; bit = 32']) {
      const { verdict, scoreboard, cycles } = resultOf(
        `${lone}send 1 -> 2 { cycle = 5 }\nsend 2 -> 2 { cycle = 20 }\nfault signal at 1 { port = east; ${fault} }`,
      );
      assert.deepEqual([verdict, scoreboard.stranded], ['stranded', fault.includes('lock') ? 3 : 2], fault);
      assert.ok(cycles <= 64);
    }
  });
});

const fault = block(
  'fault signal',
  { line: pick('grant', 'lock', 'priority'), bit: int(0, 4), chance: pick('2%'), duration: int(1, 4) },
  ['line', 'chance', 'duration'],
);
sharedProperties(
  'self-checking networks',
  meshesOf(block('router self_checking', { depth: int(1, 5), arbiter: pick('round_robin', 'age') }), fault),
);
sharedProperties('unchecked networks', meshesOf(pick('router self_checking { checker = false }'), fault), {
  intact: false,
  runs: 4,
});
