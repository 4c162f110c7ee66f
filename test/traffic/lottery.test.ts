import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { count } from '../support/properties.ts';
import { record, simulationOf } from '../support/simulate.ts';

function created(perCycle, cycles) {
  const simulation = simulationOf(`topology mesh { size = 5x3 }
    traffic uniform { rate = ${perCycle} / 15 * 1 packets/cycle; packet = 1; process = lottery; stop = ${cycles} }`);
  const events = record(simulation, CoreEvents.packetCreate);
  simulation.result();
  return events.map(({ packet }) => packet);
}

describe('process = lottery', () => {
  it('has the same number of sources create a packet in every cycle, all equally often', () => {
    const packets = created(3, 1000);
    assert.deepEqual([...count(packets, (it) => it.createdAt).values()], Array(1000).fill(3));
    // Each wins 200 times, with a deviation of 12.6.
    const wins = [...count(packets, (it) => it.src).values()];
    assert.ok(wins.length === 15 && wins.every((it) => Math.abs(it - 200) < 50));
  });

  it('carries a fraction of a winner over to later cycles', () =>
    assert.deepEqual(
      created(0.001, 3500).map(({ createdAt }) => createdAt),
      [999, 1999, 2999],
    ));
});
