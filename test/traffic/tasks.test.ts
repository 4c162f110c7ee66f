import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { kinds, TaskEvents } from '../../simulator/traffic/tasks/settings.ts';
import { errorsOf } from '../support/rings.ts';
import { record, simulationOf } from '../support/simulate.ts';

const MESH = 'topology mesh { size = 2x2 }\nrouter { depth = 8 }\n';
/** A lone flit to the next node of the default router. */
const TRIP = 5 * 2 + 1 + 1;

function eventsOf(text, ...types) {
  const simulation = simulationOf(MESH + text);
  const events = record(simulation, ...types);
  simulation.result();
  return events;
}

const startsOf = (text) => eventsOf(text, TaskEvents.start).map(({ details, cycle }) => [details[0], cycle]);

describe('task graphs', () => {
  it('start a task when all its parents have finished', () => {
    const starts =
      startsOf(`task as a 0 -> 1 { actions = (1, write) }\ntask as b 2 -> 3 { actions = (1, read) }
      task 1 -> 0 { actions = (1, write); after = [a, b] }`);
    assert.deepEqual(starts.at(-1), [3, 2 * TRIP]);
  });

  it('run the tasks of one initiator singly, in the order of the file', () => {
    const write = 'actions = (1, write)';
    assert.deepEqual(
      startsOf(`task 0 -> 1 { ${write}; start = 5 }\ntask 0 -> 2 { ${write} }\ntask 0 -> 1 { ${write} }`),
      [
        [2, 0],
        [1, TRIP],
        [3, 2 * TRIP],
      ],
    );
  });

  it('go round a loop, after a task that runs once', () => {
    const starts = startsOf(`task as setup 0 -> 0
      task as a 0 -> 1 { actions = (1, write); runs = 2; after = setup; after_previous = b }
      task as b 2 -> 3 { actions = (1, write); runs = 2; after = a }`);
    assert.deepEqual(starts, [[1, 0], ...[2, 3, 2, 3].map((task, turn) => [task, turn * TRIP])]);
  });

  it('miss a deadline in the first cycle past it, and only once', () => {
    const misses = (deadline) =>
      eventsOf(`task 0 -> 1 { actions = (1, write); deadline = ${deadline} }`, TaskEvents.miss).map(
        ({ cycle }) => cycle,
      );
    assert.deepEqual([TRIP, TRIP - 1, 3].map(misses), [[], [TRIP], [4]]);
  });

  it('group repeated actions into bursts, and wait a cycle for each word before reading again', () => {
    const created = eventsOf(
      'task 0 -> 1 { actions = [(3, [read, write]), (8, read)]; burst = 2 }',
      CoreEvents.packetCreate,
    );
    const requests = created.filter(({ packet }) => packet.src === 0);
    assert.equal(requests.map(({ packet }) => kinds[packet.kind][0]).join(''), 'rwwrwrrrr');
    assert.equal(requests.at(-1).cycle - requests.at(-2).cycle, 2);
    assert.equal(created.length - requests.length, 3 + 8);
  });

  it('read no further ahead than the completion buffer holds', () => {
    const created = eventsOf(
      'task 0 -> 1 { actions = (3, read); completion_buffer = 1 }',
      CoreEvents.packetCreate,
    );
    assert.deepEqual(
      created.map(({ cycle }) => cycle),
      [0, 1, 2, 3, 4, 5].map((trips) => trips * TRIP),
    );
  });

  it('yield one word a cycle from a memory, each related to its read', () => {
    const read = '{ actions = (4, read); burst = 4 }';
    const created = eventsOf(`task 0 -> 1 ${read}\ntask 3 -> 1 ${read}`, CoreEvents.packetCreate);
    const words = created.slice(2);
    assert.deepEqual(
      words.map(({ cycle }) => cycle - TRIP),
      [0, 1, 2, 3, 4, 5, 6, 7],
    );
    for (const { packet } of words)
      assert.equal(packet.origin, created.find((it) => it.packet.src === packet.dst).packet.id);
  });

  it('refuse graphs that cannot run', () => {
    for (const [text, message] of [
      ['task 0 -> 1 { after = ghost }', /No task is called `ghost`/],
      ['task as a 0 -> 1 { after = b }\ntask as b 0 -> 1 { after = a }', /waits for itself/],
      ['task 0 -> 1 { actions = (99, read); burst = 65 }', /never fits/],
      ['task 0..1 -> 2', /one initiator/],
    ])
      assert.match(errorsOf(MESH + text), message);
  });
});
