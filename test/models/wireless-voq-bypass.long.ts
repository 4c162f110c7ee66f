import assert from 'node:assert/strict';
import { runSample, simulateSample } from '../../reproduce/study.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { events as radio } from '../../simulator/router/token-radio/settings.ts';
import { staysFrozen } from '../support/properties.ts';
import { record } from '../support/simulate.ts';

const SAMPLE = 'wireless-voq-bypass/bypass.noc';
const HUBS = [22, 27, 72, 77];

function watched(set, ...types) {
  const simulation = simulateSample(SAMPLE, set);
  const events = record(simulation, ...types);
  assert.equal(simulation.result().verdict, 'completed');
  return events;
}

describe('the wireless mesh with bypass', () => {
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
    assert.ok(sentAt > 9000);
  });

  it('turns no through packet at a hub, with the radio or without', () => {
    for (const set of [{}, { 'routing.bias': -100, load: 0.1, interleave: true }]) {
      const through = watched(set, CoreEvents.flitRoute).filter(
        ({ router, port, details }) => HUBS.includes(router) && port < 4 && details[0] < 4,
      );
      assert.ok(through.length > 100 && through.every(({ port, details }) => details[0] === (port ^ 1)));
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
    assert.deepEqual([locked, interleaved].map(staysFrozen), [true, false]);
  });

  it('is bounded by its radio, which 2,480 of 9,900 pairs share', () => {
    const bound = 0.5 / 100 / (2480 / 9900);
    assert.ok(Math.abs(boundsOf(simulateSample(SAMPLE).model).loadBound - bound) < 1e-9);
    const { saturation } = runSample(SAMPLE, { load: 0.05, interleave: true });
    assert.equal(saturation.bottleneck, 'router radio');
  });
});
