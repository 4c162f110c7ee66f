import assert from 'node:assert/strict';
import { simulateSample } from '../../reproduce/study.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { ControllerEvents, stateNames } from '../../simulator/router/state-machine/controller.ts';
import { resolve, romWord } from '../../simulator/routing/edxy.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { count, sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const [EAST, WEST, SOUTH, NORTH] = [0, 1, 2, 3];
const upTo = (length) => [...Array(length).keys()];
const mesh = (size, settings = '') =>
  `topology mesh { size = ${size} }\nrouter state_machine { ${settings} }\n`;
const lookUp = (dx, dy, stress, afterX, afterY) => resolve(romWord(dx, dy, stress), afterX, afterY);

/** The three cases of EDXY, as the source states them. */
function computed(dx, dy, stress, afterX, afterY) {
  const [x, y] = [dx > 0 ? EAST : WEST, dy > 0 ? SOUTH : NORTH];
  const has = (bits, direction) => Boolean(bits & (1 << direction));
  if (dx === 0) return y;
  if (dy === 0) return x;
  const lessStressed = has(stress, x) && !has(stress, y) ? y : x;
  if (Math.abs(dx) > 1 && Math.abs(dy) > 1) return lessStressed;
  const flagged = [Math.abs(dx) === 1 && has(afterX, y), Math.abs(dy) === 1 && has(afterY, x)];
  return flagged[0] === flagged[1] ? lessStressed : flagged[0] ? y : x;
}

describe('EDXY', () => {
  it('chooses from its ROM as by computation, for every offset in a 4x4 mesh, stress value and flag', () => {
    for (const offsets of upTo(49).filter((it) => it !== 24)) {
      for (const bits of upTo(4096)) {
        const query = [
          (offsets % 7) - 3,
          Math.floor(offsets / 7) - 3,
          bits & 15,
          (bits >> 4) & 15,
          bits >> 8,
        ];
        if (lookUp(...query) !== computed(...query)) assert.fail(`They differ on ${query}`);
      }
    }
  });

  it("sorts the destinations of (2,1) into the cases of the source's example", () => {
    const cases = [[], [], []];
    for (const [x, y] of upTo(16).map((id) => [id >> 2, id & 3])) {
      if (x === 2 && y === 1) continue;
      const varies = (choose) => new Set(upTo(256).map(choose)).size > 1;
      const byStress = varies((bits) => lookUp(x - 2, y - 1, bits & 15, 0, 0));
      const byFlags = varies(
        (bits) =>
          lookUp(x - 2, y - 1, 0b0011, bits & 15, bits >> 4) +
          4 * lookUp(x - 2, y - 1, 0, bits & 15, bits >> 4),
      );
      cases[byFlags ? 2 : byStress ? 1 : 0].push(`${x}${y}`);
    }
    assert.deepEqual(
      [cases[0].length, cases[1], cases[2]],
      [6, ['03'], ['00', '02', '10', '12', '13', '30', '32', '33']],
    );
  });

  it('keeps out of a last column that is congested further on', () => {
    const firstHop = (jam) => {
      const simulation =
        simulationOf(`topology mesh { size = 2x4 }\nrouter wormhole { depth = 8 }\nrouting edxy
        send (0,0) -> (1,3) { cycle = 50 }\n${jam}`);
      const grants = record(simulation, CoreEvents.switchGrant);
      simulation.result();
      return grants.find(({ router }) => router === 0).details[0];
    };
    const jam = 'send (1,3) -> (1,3) { packet = 99 }\nsend (1,2) -> (1,3) { packet = 99 }';
    assert.deepEqual([firstHop(''), firstHop(jam)], [EAST, SOUTH]);
  });
});

describe('a router run by a state machine', () => {
  it('takes a head through six states, and the other flits of a burst through one', () => {
    const simulation = simulationOf(`${mesh('2x1')}send 0 -> 0 { packet = 3 }`);
    const entered = record(simulation, ControllerEvents.enter);
    simulation.result();
    const states = entered.map(({ details }) => stateNames[details[0]]);
    assert.deepEqual(states, ['read', 'settle', 'check', 'route', 'send', 'send', 'send', 'poll']);
  });

  it('takes 6 cycles a router and 1 a flit from logic, and 13 and 2 from ROM', () => {
    const text = (control, flits) =>
      `${mesh('4x1', `control = ${control}`)}send 0 -> 3 { packet = ${flits} }`;
    assert.equal(deliveriesOf(text('logic', 8))[0].latency, 2 + 4 * 6 + 7);
    assert.equal(deliveriesOf(text('rom', 8))[0].latency, 2 + 4 * 13 + 2 * 7);
    assert.equal(boundsOf(simulationOf(text('rom', 1)).model).zeroLoadLatency, 2 + 4 * 13);
  });

  it('polls on while it is empty, without bursts', () => {
    const latency = (cycle) =>
      deliveriesOf(`${mesh('2x1', 'burst_mode = false')}send 0 -> 0 { cycle = ${cycle}; packet = 1 }`)[0]
        .latency;
    // The fifth port is polled in cycles 4, 9, ..., and a packet gets there 2 cycles after its creation.
    assert.deepEqual([2, 3, 1002, 1003].map(latency), [8, 12, 8, 12]);
  });

  it('takes the same routes from ROM as from logic', () => {
    const sends = upTo(16).map((dst) => `send 0..15 -> ${dst} { packet = 1 }`);
    const loads = (control) =>
      resultOf(mesh('4x4', `control = ${control}`) + sends.join('\n')).links.map(({ flits }) => flits);
    assert.deepEqual(loads('rom'), loads('logic'));
  });

  for (const variant of ['xy-logic', 'xy-rom', 'edxy-logic', 'edxy-rom']) {
    it(`carries the closed loop over three links, a flit a cycle, two packets to a pair: ${variant}`, () => {
      const simulation = simulateSample(`fpga-resources/${variant}.noc`, {
        'run.warmup': 0,
        'run.measure': 600,
      });
      const { packetCreate, packetDeliver, switchGrant, flitEject } = CoreEvents;
      const [events, grants, ejected] = [[packetCreate, packetDeliver], [switchGrant], [flitEject]].map(
        (types) => record(simulation, ...types),
      );
      assert.ok(simulation.result().packets.delivered > 48);
      assert.equal(count(grants, ({ cycle, router }) => `${cycle} ${router}`).size, grants.length);
      const outstanding = upTo(16).fill(0);
      for (const { type, packet } of events) {
        assert.ok((outstanding[Math.min(packet.src, packet.dst)] += type === packetCreate ? 1 : -1) <= 2);
        if (type === packetCreate) continue;
        const flits = ejected.filter((it) => it.packet.id === packet.id).map(({ flit }) => flit.index);
        assert.deepEqual([packet.hops, flits], [3, upTo(8)]);
      }
    });
  }
});

const router = block('router state_machine', {
  depth: int(1, 9),
  control: pick('rom'),
  burst_mode: pick(false),
});
sharedProperties(
  'networks of state machines',
  meshesOf(
    router,
    pick('', 'routing edxy'),
    pick('', 'router virtual_channel at 1', 'network { subnets = 2 }', 'link { width = 64 }'),
  ),
  { runs: 3 },
);
