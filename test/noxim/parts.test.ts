import assert from 'node:assert/strict';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, int, meshesOf, pick, rarely } from '../support/networks.ts';
import { count, sharedProperties } from '../support/properties.ts';
import { record, resultOf, simulationOf } from '../support/simulate.ts';

const MESH = 'topology mesh { size = 4x4 }\n';

function eventsOf(text, type) {
  const simulation = simulationOf(MESH + text);
  const events = record(simulation, type);
  simulation.result();
  return events;
}

describe('router reservation', () => {
  it('forwards a lone head after 2(d + 1) cycles, and a flit every 2 cycles behind it', () => {
    for (const [dst, delay] of [
      [0, 2],
      [1, 4],
      [3, 8],
      [15, 14],
    ]) {
      for (const [flits, vcs] of [
        [2, 1],
        [9, 4],
      ]) {
        const { latency } = resultOf(
          `${MESH}router reservation { vcs = ${vcs} }\nsend 0 -> ${dst} { packet = ${flits} }`,
        );
        assert.deepEqual([latency.head.mean, latency.packet.mean], [delay, delay + 2 * (flits - 1) + 2]);
      }
    }
  });

  it('draws a VC for each packet, which keeps it', () => {
    const text = 'router reservation { vcs = 4 }\ntraffic { rate = 0.1 flits/cycle }\nrun { measure = 3000 }';
    const arrivals = eventsOf(text, CoreEvents.flitArrive);
    const vcOf = new Map(arrivals.map(({ packet, vc }) => [packet.id, vc]));
    assert.ok(arrivals.every(({ packet, vc }) => vcOf.get(packet.id) === vc));
    const shares = [...count([...vcOf.values()], (vc) => vc).values()].map((it) => it / vcOf.size);
    assert.ok(shares.length === 4 && shares.every((it) => Math.abs(it - 0.25) < 0.04), `${shares}`);
  });

  it('gives a reservation its time slice even when it has no flit', () => {
    const grants = eventsOf(
      `router reservation { vcs = 2 }
      link 0 -> 1 { width = 4 bits }
      send 0 -> 2 { packet = 8; vcs = 0 }
      send 1 -> 2 { packet = 8; vcs = 1; cycle = 60 }`,
      CoreEvents.switchGrant,
    ).filter(({ router, packet }) => router === 1 && packet.src === 1);
    // The slow packet offers a flit every 32 cycles, and still takes every other slice.
    const cycles = grants[7].cycle - grants[0].cycle;
    assert.ok(Math.abs(cycles - 7 * 4) <= 1, `${cycles}`);
  });

  it('refuses a routing that changes VC class', () => {
    const found = diagnosticsOf('topology torus { size = 4x4 }\nrouter reservation { vcs = 2 }');
    assert.deepEqual(
      found.map(({ code }) => code),
      ['incompatible'],
    );
  });

  it('is found deadlocked on one VC while the other is free', () => {
    const sends = [0, 1, 2, 3, 4].map((it) => `send ${it} -> ${(it + 2) % 5} { packet = 20; vcs = 0 }`);
    const text = `topology ring { size = 5 }\nrouter reservation { vcs = 2 }\nrouting shortest\n${sends.join('\n')}`;
    assert.equal(resultOf(text).verdict, 'deadlocked');
  });
});

describe('head latency', () => {
  it("ends 3 cycles before a lone head's delivery by the default router", () => {
    assert.equal(resultOf(`${MESH}send 0 -> 1 { packet = 1 }`).latency.head.mean, 5 * 2 + 1 + 1 - 3);
  });
});

describe('back_to_back', () => {
  it('is the chance of a packet after a packet, at the same mean rate', () => {
    const text =
      'flow 0 -> 1 { rate = 0.1 packets/cycle; packet = 1; back_to_back = 60% }\nrun { warmup = 0; measure = 100000 }';
    const cycles = eventsOf(text, CoreEvents.packetCreate).map(({ cycle }) => cycle);
    assert.ok(Math.abs(cycles.length / 100000 - 0.1) < 0.006);
    assert.ok(
      Math.abs(cycles.filter((it, i) => it === cycles[i - 1] + 1).length / cycles.length - 0.6) < 0.02,
    );
  });

  it('is refused where the rate cannot be reached', () => {
    const found = diagnosticsOf(
      `${MESH}flow 0 -> 1 { rate = 0.8 packets/cycle; packet = 1; back_to_back = 10% }`,
    );
    assert.deepEqual(
      found.map(({ code }) => code),
      ['out-of-range'],
    );
  });
});

describe('selection most_unheld_credits', () => {
  it('passes over a held port, however empty its buffer', () => {
    for (let seed = 1; seed <= 8; seed++) {
      const routes = eventsOf(
        `router reservation
        link 0 -> 1 { width = 4 bits }
        routing west_first { selection = most_unheld_credits }
        send 0 -> 2 { packet = 8 }
        send 1 -> 6 { cycle = 55 }
        run { seed = ${seed} }`,
        CoreEvents.flitRoute,
      );
      assert.deepEqual(
        routes.filter(({ packet }) => packet.src === 1).map(({ router }) => router),
        [1, 5, 6],
      );
    }
  });
});

sharedProperties(
  'networks of reservation routers',
  meshesOf(
    block('router reservation', { vcs: int(1, 4), depth: int(1, 5), slice: int(1, 3) }),
    rarely('', pick('router virtual_channel at 1..2', 'router wormhole at 0')),
    pick(
      '',
      'routing odd_even { selection = most_unheld_credits; reroute = true }',
      'routing shortest { ties = any }',
    ),
  ),
);
