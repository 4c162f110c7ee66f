import assert from 'node:assert/strict';
import { addOccupancies, emptyPorts, portCapacities, sides } from '../../simulator/inspect/port-buffers.ts';
import { simulationOf } from '../support/simulate.ts';

describe('buffers by port', () => {
  const mesh = (router) =>
    simulationOf(
      `topology mesh { size = 3x3 }\nrouter ${router}\ntraffic uniform { rate = 0.6 flits/cycle }`,
    );

  for (const kind of [
    'virtual_channel',
    'virtual_output_queued',
    'shared_memory',
    'crosspoint',
    'output_buffered',
  ]) {
    it(`hold every flit that is not on a channel, within their capacity: ${kind}`, () => {
      const simulation = mesh(kind);
      const capacities = portCapacities(simulation);
      for (let cycle = 20; cycle < 200; cycle += 20) {
        simulation.runUntil(cycle);
        const held = addOccupancies(simulation, emptyPorts(simulation));
        const total = [...held.input, ...held.output].reduce((a, b) => a + b);
        assert.ok(total > 0);
        assert.equal(total, simulation.flits.live - simulation.fabric.inTransit().length);
        for (const side of sides) assert.ok(held[side].every((flits, at) => flits <= capacities[side][at]));
      }
    });
  }

  it('count an output buffer before its output', () => {
    const { input, output } = portCapacities(
      mesh('output_buffered { vcs = 2; depth = 3; output_depth = 5 }'),
    );
    // 24 links and 9 nodes, each with two VCs.
    assert.deepEqual([...input.filter(Boolean)], Array(33).fill(6));
    assert.deepEqual([...output.filter(Boolean)], Array(33).fill(10));
  });
});
