import assert from 'node:assert/strict';
import fc from 'fast-check';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { eventsOf } from '../../simulator/inspect/scope.ts';
import { Session } from '../debugger/engine.ts';
import { modelOf } from '../support/model.ts';
import { block, int, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record, simulationOf } from '../support/simulate.ts';

const mesh = (faults, settings = '') =>
  `topology mesh { size = 6x6 }\nrouter wormhole\nrouting regions { ${settings} }\n${faults}\n`;
const absent = (...args) => [...modelOf(mesh(...args)).routing.absent];

describe('routing round regions', () => {
  it('gives up no node for a dead link, where the baseline gives up both ends', () => {
    const fault = 'fault port at (2,2) { port = east }';
    assert.deepEqual([absent(fault), absent(fault, 'semi_faulty = false')], [[], [14, 15]]);
  });

  it('grows two faults on a diagonal into a square', () => {
    assert.deepEqual(absent('fault router at [(2,2), (3,3)]'), [14, 15, 20, 21]);
  });

  it('takes a highway straight through switches that are out of use but whole', () => {
    // Two dead switches in row 2 take the one between them out of use.
    const simulation = simulationOf(`${mesh('fault router at [(1,2), (3,2)]')}send (2,1) -> (2,3)`);
    const types = eventsOf(simulation.model).filter(({ name }) => name.startsWith('highway'));
    const [highway, arrivals] = [record(simulation, ...types), record(simulation, CoreEvents.flitArrive)];
    assert.equal(simulation.result().verdict, 'completed');
    assert.deepEqual([...new Set(arrivals.map(({ router }) => router))], [8, 14, 20]);
    assert.deepEqual(
      highway.map(({ type, router }) => [type.name, router]),
      [
        ['highway.enter', 8],
        ['highway.leave', 20],
      ],
    );
  });

  it("takes the same highway where a node's port comes before the directions", () => {
    const simulation = simulationOf(`topology concentrated_mesh { size = 6x6; concentration = 1 }
      routing regions\nfault router at [(1,2), (3,2)]\nsend (2,1) -> (2,3)`);
    const arrivals = record(simulation, CoreEvents.flitArrive);
    simulation.result();
    assert.deepEqual([...new Set(arrivals.map(({ router }) => router))], [8, 14, 20]);
  });

  it("shows the debugger a packet's phase and detour, and why a switch is out of use", () => {
    // The way round the dead switch is up, across and down again.
    const session = new Session(`${mesh('fault router at (2,2)')}send (1,2) -> (3,2)`);
    session.breakOn('route.detour').do('continue');
    assert.deepEqual([session.say('packet.phase'), session.say('event.extra')], ['up', '2']);
    session.breakOn('flit.arrive at (3,1) when flit.head && router.in[port].vc[vc].detour == 2');
    assert.equal(session.do('continue').reason, 'hit');
    assert.deepEqual([session.say('packet.phase'), session.say('router(2,2).status')], ['down', 'faulty']);
  });
});

const maps = fc.tuple(
  int(0, 6),
  pick('', 'semi_faulty = false'),
  block('run', { seed: int(1, 999), warmup: pick(0), measure: pick(150) }, ['seed', 'warmup', 'measure']),
);
sharedProperties(
  'meshes with regions',
  maps.map(
    ([count, settings, run]) =>
      `${mesh(`fault router { count = ${count}; partial = 60% }`, settings)}traffic uniform { rate = 0.1 flits/cycle }\n${run}`,
  ),
  { credits: false, runs: 5 },
);
