import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';
import { assertNear } from './traffic.ts';

const pair = 'topology mesh { size = 2 }\nrouter { depth = 8 }\n';
/** Of a lone packet between the two routers. */
const latency = (flits) => 5 * 2 + flits + 1;

describe('traffic that reacts', () => {
  it('answers after the service time, and one cycle to react', () => {
    const text = `${pair}flow 0 -> 1 { rate = 1 packets/cycle; batch = 1; packet = 1; reply = 5; service = 20 }`;
    const [request, reply] = deliveriesOf(text);
    assert.deepEqual([reply.src, reply.dst, reply.size], [1, 0, 5]);
    assert.equal(reply.createdAt, request.deliveredAt + 20);
    assert.equal(resultOf(text).metrics.round_trip_mean, latency(1) + 20 + 1 + latency(5));
  });

  it('gives one mean round trip over all blocks', () => {
    const { metrics } = resultOf(`${pair}
      flow 0 -> 1 { rate = 1 packets/cycle; batch = 1; packet = 1; reply = 1 }
      flow 0 -> 1 { rate = 1 packets/cycle; batch = 1; packet = 1; reply = 1; service = 10; start = 100 }`);
    assert.equal(metrics.round_trip_mean, 2 * latency(1) + 1 + 5);
    assert.equal(metrics.round_trip_max, 2 * latency(1) + 1 + 10);
  });

  it("follows Little's law under a limit on outstanding requests", () => {
    const { throughput, metrics, verdict } = resultOf(`${pair}
      flow 0 -> 1 { rate = 1 packets/cycle; packet = 1; reply = 1; service = 100; outstanding = 3 }`);
    assert.equal(verdict, 'completed');
    // Two flits for each request, over two nodes.
    assertNear(throughput.accepted * (metrics.round_trip_mean + 1), 3, 0.04);
  });

  it('sends its whole batch though requests and replies are dropped', () => {
    const simulation = simulationOf(`topology mesh { size = 2x2 }\nrouter crosspoint { depth = 4 }
      traffic uniform { rate = 1 flits/cycle; batch = 100; outstanding = 8; reply = 4 }`);
    const [created, dropped] = [CoreEvents.packetCreate, CoreEvents.packetDrop].map((it) =>
      record(simulation, it),
    );
    const { metrics } = simulation.result();
    assert.deepEqual(new Set(dropped.map(({ packet }) => packet.kind)), new Set([0, 1]));
    assert.equal(created.filter(({ packet }) => packet.kind === 0).length, 4 * 100);
    assert.notEqual(metrics.batch_time, null);
  });

  it('limits undelivered packets where there are no replies', () => {
    const packets = deliveriesOf(`${pair}flow 0 -> 1 { rate = 1 packets/cycle; batch = 3; outstanding = 1 }`);
    assert.deepEqual(
      packets.map((it) => it.createdAt),
      [0, 1, 2].map((i) => i * (latency(4) + 1)),
    );
  });

  it('starts a batch when the last has arrived', () => {
    const { packets, metrics } = resultOf(
      `${pair}flow 0 -> 1 { rate = 1 packets/cycle; packet = 1; batch = 2; batches = 5 }`,
    );
    assert.equal(packets.delivered, 10);
    assert.equal(metrics.batch_time, 1 + latency(1) + 1);
  });

  it('keeps each kind to its VCs and subnet', () => {
    const simulation = simulationOf(`${pair}network { subnets = 2 }
      traffic uniform {
        rate = 0.1 packets/cycle; batch = 50; writes = 50%
        vcs = 0; subnet = 0; reply = 1; reply_vcs = 1; reply_subnet = 1
        write_vcs = 2; write_subnet = 1; write_reply_vcs = 3; write_reply_subnet = 0
      }`);
    const arrivals = record(simulation, CoreEvents.flitArrive);
    simulation.result();
    const seen = new Set(
      arrivals.map(({ packet, vc, router }) => `${packet.kind}: vc ${vc}, subnet ${router >> 1}`),
    );
    assert.deepEqual([...seen].sort(), [
      '0: vc 0, subnet 0',
      '1: vc 1, subnet 1',
      '2: vc 2, subnet 1',
      '3: vc 3, subnet 0',
    ]);
  });

  it('sends a reply ahead of waiting requests', () => {
    const packets = deliveriesOf(`${pair}traffic uniform { rate = 1 packets/cycle; batch = 100; reply = 1 }`);
    const firstReply = packets.find((it) => it.kind === 1);
    assert.ok(
      firstReply.injectedAt - firstReply.createdAt <= 4,
      'It waits for at most the packet being sent.',
    );
  });

  it('drains exactly the packets that it measures', () => {
    for (let warmup = 100; warmup < 110; warmup++) {
      const { verdict, cycles } = resultOf(`topology mesh { size = 3x3 }
        traffic uniform { rate = 0.2 flits/cycle; packet = 1; reply = 1 }
        run { warmup = ${warmup}; measure = 100; drain = 500 }`);
      assert.equal(verdict, 'completed');
      assert.ok(cycles < 300);
    }
  });
});
