import assert from 'node:assert/strict';
import fc from 'fast-check';
import { runSample, simulateSample } from '../../reproduce/study.ts';
import { latency } from '../../reproduce/wireless-voq-bypass.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { events as radio } from '../../simulator/router/token-radio/settings.ts';
import { block, int, meshesOf, pick, rarely, traffic } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { record } from '../support/simulate.ts';

const SAMPLE = 'wireless-voq-bypass/bypass.noc';
const HUBS = [22, 27, 72, 77];

function watched(set, ...types) {
  const simulation = simulateSample(SAMPLE, { 'run.measure': 3000, ...set });
  const events = record(simulation, ...types);
  assert.equal(simulation.result().verdict, 'completed');
  return events;
}

describe('the wireless mesh with bypass', () => {
  it('is quicker than without under light traffic', () => assert.ok(latency(true) < latency(false)));

  it('lets only the holder of the token send, a whole packet, at a flit every 2 cycles', () => {
    const events = watched({ load: 0.015 }, radio.send, radio.pass);
    let [holder, sentAt, open] = [-1, -Infinity, -1];
    for (const { type, cycle, flit, port, details } of events) {
      if (type === radio.pass) {
        assert.equal(open, -1);
        holder = details[1];
        continue;
      }
      assert.ok(port === holder && cycle >= sentAt + 2 && open === (flit.head ? -1 : flit.packet.id));
      [sentAt, open] = [cycle, flit.tail ? -1 : flit.packet.id];
    }
    assert.ok(sentAt > 3000);
  });

  it('turns no through packet at a hub, with the radio or without', () => {
    for (const set of [{}, { 'routing.bias': -100, load: 0.03, interleave: true }]) {
      const through = watched(set, CoreEvents.flitRoute).filter(
        ({ router, port, details }) => HUBS.includes(router) && port < 4 && details[0] < 4,
      );
      assert.ok(through.length > 30 && through.every(({ port, details }) => details[0] === (port ^ 1)));
    }
  });

  it('never interleaves packets on an output of the mesh', () => {
    const open = new Map();
    for (const { router, port, flit } of watched({ load: 0.015 }, CoreEvents.flitDepart)) {
      assert.equal(open.get(`${router} ${port}`), flit.head ? undefined : flit.packet.id);
      open.set(`${router} ${port}`, flit.tail ? undefined : flit.packet.id);
    }
    assert.ok(open.size > 400);
  });

  it('can deadlock for that very reason, as the analysis says', () => {
    const [locked, interleaved] = [false, true].map(
      (interleave) => simulateSample(SAMPLE, { load: 0.05, interleave }).model,
    );
    assert.deepEqual(
      [locked, interleaved].map((model) => boundsOf(model).deadlockFree),
      [false, true],
    );
    assert.deepEqual(
      [locked, interleaved].map((model) => new Simulation(model).result().verdict),
      ['deadlocked', 'saturated'],
    );
  });

  it('is bounded by its radio, which 2,480 of 9,900 pairs share', () => {
    const bound = 0.5 / 100 / (2480 / 9900);
    assert.ok(Math.abs(boundsOf(simulateSample(SAMPLE).model).loadBound - bound) < 1e-9);
    const { saturation } = runSample(SAMPLE, { load: 0.05, interleave: true, 'run.measure': 2000 });
    assert.equal(saturation.bottleneck, 'router radio');
  });
});

describe('the wireless samples', () => {
  it('meet their expectations', () => {
    for (const name of ['virtual-channels', 'wired'])
      assert.ok(runSample(`wireless-voq-bypass/${name}.noc`).success, name);
  });
});

const queued = (vcs) =>
  block(
    'router virtual_output_queued',
    {
      vcs: int(vcs, 3),
      depth: int(1, 5),
      queue_depth: int(1, 6),
      bypass: rarely(true, pick(false)),
      interleave: fc.boolean(),
    },
    ['bypass'],
  );

sharedProperties(
  'networks of virtual output queues',
  meshesOf(
    queued(1),
    rarely('', pick('router virtual_channel at 1..2', 'router wormhole at 0')),
    pick('', 'routing odd_even', 'routing shortest { ties = any }'),
    rarely('', pick('link handshake', 'link { latency = 3 }')),
  ),
  { runs: 4 },
);

sharedProperties(
  'wireless meshes',
  rarely(false, pick(true))
    .chain((finite) =>
      fc.tuple(
        pick('[0, 15]', '[5, 10, 3]', '[[0, 1], [14, 15], 12]').map(
          (hubs) => `topology wireless_mesh { size = 4x4; hubs = ${hubs} }`,
        ),
        fc.oneof(queued(2), pick('router virtual_channel')),
        block(
          'router token_radio at radio',
          {
            bandwidth: pick('1 flits/cycle', '0.4 flits/cycle'),
            channels: int(1, 3),
            depth: int(1, 10),
            output_depth: int(1, 10),
            hold: int(3, 9),
            release_early: fc.boolean(),
          },
          ['bandwidth'],
        ),
        fc.oneof(
          block('routing radio_by_distance', { bias: int(-3, 6), turn_at_hubs: fc.boolean() }),
          block('routing radio_when_attached', { wired: pick('xy', 'odd_even') }),
        ),
        traffic(16, finite),
      ),
    )
    .map((lines) => lines.flat().join('\n')),
  { runs: 4 },
);
