import assert from 'node:assert/strict';
import { explainLatencies } from '../../simulator/explain/latency.ts';
import { forNetworks } from '../support/networks.ts';
import { simulationOf } from '../support/simulate.ts';
import { ONE_PACKET, Session } from './engine.ts';

function splitsOf(text) {
  const simulation = simulationOf(text);
  const splits = [];
  explainLatencies(simulation, (split) => splits.push(split));
  return { splits, result: simulation.result() };
}

const partsOf = (it) => [it.sourceQueue, it.pipeline, it.wire, it.serialization, it.contention];
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Packet 0 takes the only VC out of (1,0) first. Packet 1 finds it held, and packet 2 queues behind packet 1. */
const MERGE = `topology mesh { size = 3x1 }
router { vcs = 1; depth = 8 flits }
send (1,0) -> (2,0) { packet = 30 flits }
send (0,0) -> (2,0) { packet = 4 flits }
send (0,0) -> (2,0) { packet = 20 flits }
send (0,0) -> (2,0) { packet = 4 flits }
`;

describe('the latency split', () => {
  it('gives a lone packet 4 cycles in each router, 1 on each link, 2 to enter, and 1 for each further flit', () => {
    assert.deepEqual(partsOf(splitsOf(ONE_PACKET).splits[0]), [0, 3 * 4, 2 + 3, 3, 0]);
  });

  it('counts a long link as wire, and waiting for its own credits as serialisation', () => {
    const text = ONE_PACKET.replace('8 flits', '2 flits') + 'link (0,0) -> (1,0) { latency = 5 }';
    const [split] = splitsOf(text).splits;
    assert.deepEqual([split.pipeline, split.wire, split.contention], [12, 9, 0]);
    assert.ok(split.serialization > 3);
  });

  it('charges contention to the router and the packet that caused it', () => {
    const { routers } = splitsOf(MERGE).splits.find(({ packet }) => packet.id === 1);
    assert.equal(routers[0].contention, 0);
    // Packet 0 sends its 30 flits from cycle 4 to 33, and packet 1 could have had the VC in cycle 8.
    assert.deepEqual(routers[1].losses[0], { packet: 0, reason: 'vc', cycles: 34 - 8 });
  });

  it('counts flits that interleave with another packet as contention', () => {
    const text = `topology mesh { size = 3x1 }
      router { vcs = 2; depth = 32 flits }
      send (0,0) -> (1,0) { packet = 16 flits }
      send (2,0) -> (1,0) { packet = 16 flits }`;
    for (const { packet, serialization, routers } of splitsOf(text).splits) {
      assert.equal(serialization, 15);
      assert.ok(routers[1].contention >= 15);
      assert.ok(routers[1].losses.every((loss) => loss.packet === 1 - packet.id));
    }
  });

  it('adds up exactly, for every packet of any network', () => {
    forNetworks({}, 8, (text) => {
      const { splits, result } = splitsOf(text);
      assert.equal(splits.length, result.packets.delivered);
      for (const split of splits) {
        const { packet, routers } = split;
        assert.equal(sum(partsOf(split)), packet.deliveredAt - packet.createdAt);
        assert.ok(partsOf(split).every((cycles) => cycles >= 0) && split.wire >= packet.hops + 3);
        assert.equal(routers.length, packet.hops + 1);
        for (const { contention, losses } of routers)
          assert.ok(sum(losses.map(({ cycles }) => cycles)) <= contention);
      }
    });
  });
});

describe('why', () => {
  it('follows a wait from the source queue down to its root', () => {
    const session = new Session(MERGE);
    session.do('goto', 25);
    const lines = session.say('why 3').split('\n');
    const expected = [
      /^Packet 3, from \(0,0\) to \(2,0\), is 25 cycles old/,
      /^Packet 3 waits in the source queue of node \(0,0\), behind packet 2/,
      /^Packet 2 in the source queue .* waits for a credit/,
      /^Packet 2 in .*local.* \(0,0\) waits for a credit from east: packet 1 is at the front/,
      /^Packet 1 in .*west.* \(1,0\) waits for output east: packet 0 holds it/,
      /^Packet 0 /,
    ];
    expected.forEach((pattern, index) => assert.match(lines[index], pattern));
    assert.match(lines.at(-1), /root: nothing blocks packet 0/);
  });

  it('splits the latency of a packet that was delivered long ago', () => {
    const session = new Session(MERGE).eager();
    session.do('continue');
    const text = session.say('why packet(1)');
    const parts = [...text.matchAll(/^ {2}[a-z ]+ (\d+)$/gm)].map((match) => Number(match[1]));
    assert.equal(parts.length, 5);
    assert.equal(String(sum(parts)), session.say('packet(1).latency'));
    assert.match(text, /\(1,0\): .*26 to packet 0 \(vc\)/);
  });
});
