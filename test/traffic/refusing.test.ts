import assert from 'node:assert/strict';
import { offerRefuse } from '../../simulator/traffic/refusing.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const line = 'topology mesh { size = 2x1 }\nrouter wormhole { depth = 8 }\n';
const flow = (settings) => `${line}flow 0 -> 1 { when_full = refuse; process = periodic; ${settings} }`;

describe('sources that refuse offers', () => {
  it('count each offer as a packet or as refused, and keep the link busy', () => {
    const simulation = simulationOf(flow('rate = 1 packets/cycle; packet = 4; stop = 1000'));
    const refusals = record(simulation, offerRefuse);
    const { packets, metrics, verdict } = simulation.result();
    assert.deepEqual([verdict, packets.created + metrics.refused], ['completed', 1000]);
    assert.equal(refusals.length, metrics.refused);
    // The link takes a packet in 4 cycles, and the buffer holds two more.
    assert.ok(packets.created >= 250 && packets.created <= 252, `${packets.created}`);
  });

  it('refuse nothing that the network can carry', () => {
    assert.equal(resultOf(flow('rate = 0.5 flits/cycle; stop = 1000')).metrics.refused, 0);
  });

  it('share the room with the other sources of their node', () => {
    const once = 'flow 0 -> 1 { when_full = refuse; rate = 1 packets/cycle; packet = 3; stop = 1 }\n';
    const { packets, metrics } = resultOf(line + once.repeat(3));
    assert.deepEqual([packets.delivered, metrics.refused], [2, 1]);
  });

  it('are an error where no packet fits, or the traffic reacts', () => {
    for (const settings of ['packet = 9', 'reply = 1']) {
      const codes = diagnosticsOf(flow(`rate = 0.1 flits/cycle; ${settings}`)).map(({ code }) => code);
      assert.deepEqual(codes, ['incompatible']);
    }
  });
});

const settings = { when_full: pick('refuse'), rate: pick('0.9 flits/cycle'), stop: int(20, 90) };
sharedProperties(
  'networks whose sources refuse',
  meshesOf(
    pick('router wormhole', 'router virtual_channel', 'network { subnets = 2 }'),
    block('traffic uniform', { ...settings, packet: int(1, 4) }, Object.keys(settings)),
  ),
  { runs: 4 },
);
