import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { DatapathEvents } from '../../simulator/router/single-datapath/events.ts';
import { record, simulationOf } from '../support/simulate.ts';

describe('the order of deliveries', () => {
  it('misses no overtaken packet, though it forgets most pairs of nodes', () => {
    const simulation =
      simulationOf(`topology mesh { size = 12x12 }\nrouter single_datapath\nrouting dynamic_xy
      traffic directional { rate = 0.02 packets/cycle; packet = 1; stop = 4000 }
      traffic directional { rate = 0.1 packets/cycle; packet = 1; start = 400; stop = 500 }`);
    const reordered = record(simulation, DatapathEvents.reorder);
    const delivered = record(simulation, CoreEvents.packetDeliver);
    simulation.result();
    const youngest = new Map();
    const overtaken = delivered.filter(({ packet: { src, dst, injectedAt } }) => {
      const before = youngest.get(`${src} ${dst}`) ?? 0;
      youngest.set(`${src} ${dst}`, Math.max(before, injectedAt));
      return injectedAt < before;
    });
    const ids = (events) => events.map(({ packet }) => packet.id).sort();
    assert.ok(overtaken.length > 0);
    assert.deepEqual(ids(reordered), ids(overtaken));
    assert.ok(simulation.banks[0].deliveries.state.youngest.size < youngest.size / 2);
  });
});
