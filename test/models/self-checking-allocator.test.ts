import assert from 'node:assert/strict';
import { hiddenCheckerFaults, passedDoubleFaults } from '../../reproduce/self-checking-allocator.ts';
import { runSample } from '../../reproduce/study.ts';
import { CheckerEvents } from '../../simulator/router/self-checking/bank.ts';
import { checkerTree } from '../../simulator/router/self-checking/checker.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { count, sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, simulationOf } from '../support/simulate.ts';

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
        fault signal { line = ${line}; bit = ${bit}; chance = 1%; duration = 3 }`);
      const [alarms, misorders] = [CheckerEvents.alarm, CheckerEvents.outOfTurn].map((type) =>
        record(simulation, type),
      );
      const { packets, scoreboard } = simulation.result();
      assert.equal(scoreboard.intact, packets.created, line);
      assert.deepEqual(
        [alarms.length > 0, line === 'priority' || misorders.length === 0],
        [line !== 'priority', true],
      );
    }
  });

  it('without its checker, merges two heads on a double grant', () => {
    const { scoreboard } = runSample('self-checking-allocator/checked.noc', { protected: false });
    assert.deepEqual([scoreboard.intact, scoreboard.dropped, scoreboard.corrupted], [0, 1, 1]);
  });

  it('says that a lasting fault holds a packet up', () => {
    const simulation = simulationOf(`${lone}fault signal at 1 { port = east; line = grant; bit = 0 }`);
    simulation.runUntil(50);
    const [queue] = simulation.bankOf[1].queues(1).filter(({ occupancy }) => occupancy > 0);
    assert.match(queue.wait().wants, /fault at output east.*several_grants/);
  });

  it('is the only kind whose grant wires can fail', () => {
    const [{ code }] = diagnosticsOf('topology mesh { size = 2x2 }\nfault signal { line = grant }');
    assert.equal(code, 'incompatible');
  });
});

const fault = block(
  'fault signal',
  { line: pick('grant', 'lock', 'priority'), bit: int(0, 4), chance: pick('2%'), duration: int(1, 4) },
  ['line', 'chance', 'duration'],
);
sharedProperties(
  'self-checking networks',
  meshesOf(block('router self_checking', { depth: int(1, 5) }), fault),
);
sharedProperties('unchecked networks', meshesOf(pick('router self_checking { checker = false }'), fault), {
  intact: false,
  runs: 4,
});
