import assert from 'node:assert/strict';
import { limits } from '../../simulator/limits.ts';
import { PacketQueues } from '../../simulator/traffic/packet-queues.ts';
import { simulationOf } from '../support/simulate.ts';

describe('a workload with real queues', () => {
  it('fails the run when they pass their limit', () => {
    const simulation = simulationOf(`topology mesh { size = 2 }\nflow 0 -> 1 { rate = 0.1 flits/cycle }`);
    const queues = new PacketQueues(simulation, 0, 1);
    const packet = { createdAt: 0, dst: 0, size: 1, kind: 0, tag: 0, firstVc: 0, lastVc: 0, subnet: -1 };
    for (let i = 0; i < limits.queuedPackets; i++) queues.push(0, packet);
    assert.equal(simulation.monitors.halted, false);
    queues.push(0, packet);
    assert.deepEqual(
      simulation.result().failures.map((it) => it.kind),
      ['limit'],
    );
  });
});
