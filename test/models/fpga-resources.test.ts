import assert from 'node:assert/strict';
import { simulateSample } from '../../reproduce/study.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { ControllerEvents, stateNames } from '../../simulator/router/state-machine/controller.ts';
import { RouteOptions } from '../../simulator/routing/routing.ts';
import { Session } from '../debugger/engine.ts';
import { diagnosticsOf } from '../support/model.ts';
import { block, int, meshesOf, pick } from '../support/networks.ts';
import { count, sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, simulationOf } from '../support/simulate.ts';

const [EAST, WEST, SOUTH, NORTH, LOCAL] = [0, 1, 2, 3, 4];
const upTo = (length) => [...Array(length).keys()];
const mesh = (size, settings = '') =>
  `topology mesh { size = ${size} }\nrouter state_machine { ${settings} }\n`;

/** Asks a router of a 4x4 mesh for its output, from its ROM and by computation, with these bits of congestion. */
function routerOf(routing) {
  const simulation = simulationOf(`${mesh('4x4', 'control = rom')}routing ${routing}`);
  const { selector } = simulation.routes;
  const options = new RouteOptions();
  return (router, dst, stress = 0, afterX = 0, afterY = 0) => {
    const query = { router, inPort: 4, dst, state: 0 };
    if (routing === 'edxy') {
      selector.stress[router] = stress;
      selector.flags[router - 1] = selector.flags[router + 1] = afterX;
      selector.flags[router - 4] = selector.flags[router + 4] = afterY;
    }
    options.clear();
    simulation.model.routing.route(query, options);
    const logic = options.port[options.count > 1 ? selector.choose(query, options, 0) : 0];
    return { rom: simulation.banks[0].roms.lookUp(query, 0), logic };
  };
}

function* pairs() {
  for (const router of upTo(16))
    for (const dst of upTo(16)) yield [router, dst, (dst % 4) - (router % 4), (dst >> 2) - (router >> 2)];
}

/** The three cases of EDXY, as the source states them. */
function computed(dx, dy, stress, afterX, afterY) {
  const [x, y] = [dx > 0 ? EAST : WEST, dy > 0 ? SOUTH : NORTH];
  const has = (bits, direction) => Boolean(bits & (1 << direction));
  if (dx === 0) return dy === 0 ? LOCAL : y;
  if (dy === 0) return x;
  const lessStressed = has(stress, x) && !has(stress, y) ? y : x;
  if (Math.abs(dx) > 1 && Math.abs(dy) > 1) return lessStressed;
  const flagged = [Math.abs(dx) === 1 && has(afterX, y), Math.abs(dy) === 1 && has(afterY, x)];
  return flagged[0] === flagged[1] ? lessStressed : flagged[0] ? y : x;
}

describe('a route ROM', () => {
  it('gives the output that XY computes, for every router and destination', () => {
    const ask = routerOf('xy');
    for (const [router, dst, dx, dy] of pairs()) {
      const expected = computed(dx, dy, 0, 0, 0);
      assert.deepEqual(ask(router, dst), { rom: expected, logic: expected });
    }
  });

  it('gives the output that EDXY computes, for every router, destination, stress value and flag value', () => {
    const ask = routerOf('edxy');
    for (const [router, dst, dx, dy] of pairs()) {
      for (let bits = 0; bits < 4096; bits++) {
        const { rom, logic } = ask(router, dst, bits & 15, (bits >> 4) & 15, bits >> 8);
        if (rom !== logic || rom !== computed(dx, dy, bits & 15, (bits >> 4) & 15, bits >> 8))
          assert.fail(`They differ from ${router} to ${dst} on ${bits}`);
      }
    }
  });

  it('has 16 words for XY and 256 for EDXY, and decides where packets go', () => {
    const simulations = ['xy', 'edxy'].map((routing) =>
      simulationOf(`${mesh('4x4', 'control = rom')}routing ${routing}\nsend 0 -> 5`),
    );
    const [xy, edxy] = simulations.map(({ banks }) => banks[0].roms.contents[0]);
    assert.deepEqual([xy.length, edxy.length], [16, 256]);
    xy[5] = SOUTH;
    const used = simulations[0].result().links.filter(({ flits }) => flits > 0);
    assert.deepEqual(
      used.map(({ to }) => to),
      [4, 5],
    );
  });

  it('shows its address and word in the debugger', () => {
    const session = new Session(`${mesh('4x4', 'control = rom')}routing edxy\nsend 3 -> 12`);
    session.breakOn('flit.route').do('continue');
    // No stress, and the word is: west, in the quadrant to the west and south.
    assert.deepEqual(
      ['rom_address', 'rom_word', 'rom[192]', 'route_address == 12', 'route_word'].map((it) =>
        session.say(`router.${it}`),
      ),
      [`${12 << 4}`, '5', '5', 'true', 'west'],
    );
  });

  it('is refused for a routing that it cannot hold', () => {
    for (const routing of ['odd_even', 'west_first', 'dynamic_xy']) {
      const [{ code, message }] = diagnosticsOf(`${mesh('4x4', 'control = rom')}routing ${routing}`);
      assert.ok(code === 'incompatible' && message.includes('ROM'), routing);
    }
  });
});

describe('EDXY', () => {
  it("sorts the destinations of (2,1) into the cases of the source's example", () => {
    const cases = [[], [], []];
    const ask = routerOf('edxy');
    const lookUp = (dst, ...bits) => ask(6, dst, ...bits).rom;
    for (const [x, y] of upTo(16).map((id) => [id >> 2, id & 3])) {
      if (x === 2 && y === 1) continue;
      const varies = (choose) => new Set(upTo(256).map(choose)).size > 1;
      const byStress = varies((bits) => lookUp(x + 4 * y, bits & 15));
      const byFlags = varies(
        (bits) =>
          lookUp(x + 4 * y, 0b0011, bits & 15, bits >> 4) + 4 * lookUp(x + 4 * y, 0, bits & 15, bits >> 4),
      );
      cases[byFlags ? 2 : byStress ? 1 : 0].push(`${x}${y}`);
    }
    assert.deepEqual(
      [cases[0].length, cases[1], cases[2]],
      [6, ['03'], ['00', '02', '10', '12', '13', '30', '32', '33']],
    );
  });

  it("heads for the destination's router where that has several nodes", () => {
    for (const control of ['logic', 'rom']) {
      const packets = deliveriesOf(`topology concentrated_mesh { size = 3x3 }\nrouting edxy
        router state_machine { control = ${control} }\nsend (0,0) -> (5,3)\nsend (5,5) -> (2,0) { cycle = 500 }`);
      assert.deepEqual(
        packets.map(({ hops }) => hops),
        [2 + 1, 1 + 2],
      );
    }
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

  it('tells a flit that waits for it where it is', () => {
    const simulation = simulationOf(`${mesh('3x1')}send [0, 2] -> 1`);
    simulation.runUntil(9);
    const west = simulation.banks[0].queues(1).find(({ name }) => name === 'west');
    assert.equal(west.wait().wants, 'the controller, which is in state settle at east');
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
