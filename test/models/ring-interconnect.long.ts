import assert from 'node:assert/strict';
import { runSample } from '../../reproduce/study.ts';
import { sharedProperties } from '../support/properties.ts';
import { alerting, slottedNetworks, tasks } from '../support/rings.ts';

describe('the image processor', () => {
  it('finishes its task graph on one channel, on two, and on packet switches', () => {
    for (const one_way of [true, false]) {
      for (const burst of [1, 8]) {
        const { success } = runSample('ring-interconnect/application.noc', { one_way, burst, buffer: 2 });
        assert.ok(success);
      }
    }
    assert.ok(runSample('ring-interconnect/packet-switched.noc').success);
  });
});

sharedProperties('slotted rings', slottedNetworks, { runs: 20 });
sharedProperties('slotted rings that raise alerts', alerting, { runs: 4, intact: false });
sharedProperties(
  'task graphs on a mesh',
  tasks(6).map((lines) => `topology mesh { size = 3x2 }\n${lines.join('\n')}`),
);
