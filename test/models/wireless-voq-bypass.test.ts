import assert from 'node:assert/strict';
import { simulateSample } from '../../reproduce/study.ts';
import { routeCounts, rowTime } from '../../reproduce/wireless-voq-bypass.ts';
import { boundsOf } from '../../simulator/analysis/index.ts';
import { events as radio } from '../../simulator/router/token-radio/settings.ts';
import { diagnosticsOf, modelOf } from '../support/model.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const SAMPLE = 'wireless-voq-bypass/bypass.noc';
const CORNERS = 'topology wireless_mesh { size = 4x4; hubs = [0, 3, 12, 15] }\n';
const codesOf = (text) => diagnosticsOf(text).map(({ code }) => code);

describe('virtual output queues', () => {
  it('save 3 cycles at each of 8 routers with the bypass', () =>
    assert.deepEqual([false, true].map(rowTime), [10 * 4 + 9, 25]));

  it('let a packet pass one that is blocked, where a FIFO does not', () => {
    const order = (router) =>
      deliveriesOf(`topology mesh { size = 3x2 }
        router ${router}
        send 1 -> 2 { packet = 100 }
        send 0 -> 2 { packet = 8; cycle = 5 }
        send 0 -> 4 { packet = 8; cycle = 6 }`).map(({ src, dst }) => `${src}>${dst}`);
    assert.deepEqual(order('virtual_output_queued { vcs = 1; queue_depth = 8; depth = 1 }'), [
      '0>4',
      '1>2',
      '0>2',
    ]);
    assert.equal(order('virtual_channel { vcs = 1; depth = 8 }')[0], '1>2');
  });

  it('give an idle output to the bypass before a queued head, and refuse it a busy one', () => {
    const probes = (cycle) =>
      resultOf(`topology mesh { size = 3x1 }
        router virtual_output_queued { bypass = true }
        send 0 -> 2
        send 1 -> 2 { cycle = ${cycle} }
        probe overtook = bypass.grant when event.overtakes && router.out.east.bypassing
        probe refused = bypass.refuse
        probe released = bypass.release`).probes;
    assert.deepEqual(probes(4), { overtook: 1, refused: 0, released: 1 });
    assert.deepEqual(probes(1), { overtook: 0, refused: 1, released: 0 });
  });

  it('have the zero-load latency that the analysis gives', () => {
    const text =
      'topology mesh { size = 5x5 }\nrouter virtual_output_queued { bypass = true }\nsend 0 -> 19 { packet = 8 }';
    assert.equal(boundsOf(modelOf(text)).zeroLoadLatency, resultOf(text).latency.packet.mean);
  });

  it('refuse a routing with escape VCs', () =>
    assert.deepEqual(
      codesOf('topology mesh { size = 3x3 }\nrouter virtual_output_queued\nrouting minimal_adaptive'),
      ['incompatible'],
    ));
});

describe('routing radio_by_distance', () => {
  it('sends 2,480 pairs by radio and 224 along y first, and none by radio at a very negative bias', () => {
    assert.deepEqual(routeCounts(), { radio: 2480, yx: 224 });
    assert.equal(routeCounts({ 'routing.bias': -100 }).radio, 0);
  });

  it('compares the hops of the two ways', () => {
    const { routing } = simulateSample(SAMPLE).model;
    const way = (src, dst) => routing.describe(src, dst, routing.starts.state(src, dst, 0));
    assert.deepEqual(way(0, 99), { wired_hops: 18, radio_hops: 9, leg: 'to_radio' });
    assert.deepEqual(way(44, 55), { wired_hops: 2, radio_hops: 9, leg: 'xy' });
  });
});

describe('router token_radio', () => {
  const sends = (settings, lines) => {
    const simulation = simulationOf(
      `${CORNERS}router token_radio at radio { bandwidth = 0.5 flits/cycle; ${settings} }\n${lines}`,
    );
    const events = record(simulation, radio.send);
    simulation.result();
    return events.map(({ cycle, details: [channel, station] }) => ({ cycle, channel, station }));
  };
  const BUSY = 'send 0 -> 15 { packet = 8 }\nsend 15 -> 0 { packet = 8 }';

  it('finds its token where it would be had no cycle been skipped', () => {
    for (const start of [100, 101, 102, 103]) {
      const [first] = sends('', `send 3 -> 12 { packet = 1; cycle = ${start} }`);
      assert.ok(first.cycle % 4 === 1 && first.cycle - (start + 7) < 4, `${first.cycle}`);
    }
  });

  it('keeps a token for one packet, for at most `hold`, or for all of it', () => {
    const turns = (settings) =>
      sends(settings, BUSY)
        .map(({ station }) => station)
        .join('');
    assert.match(turns(''), /^(0{8}3{8}|3{8}0{8})$/);
    assert.match(turns('hold = 4'), /^((0033){4}|(3300){4})$/);
    // A slot is 9 cycles and the pass.
    for (const { cycle, station } of sends('hold = 9; release_early = false', BUSY))
      assert.equal(Math.floor(cycle / 10) % 4, station);
  });

  it('sends on several channels at once', () => {
    const events = sends('channels = 2', BUSY);
    assert.ok(events.at(-1).cycle - events[0].cycle < 2 * 8 + 4);
  });

  it('sends a packet that is longer than its buffers', () =>
    assert.equal(sends('depth = 2', 'send 0 -> 15 { packet = 9 }').length, 9));

  it('gives the same result whether or not its tokens are watched, though packets have gaps', () => {
    for (const link of ['', 'link { latency = 6 }']) {
      const [unwatched, watched] = [[], [radio.pass]].map((types) => {
        const simulation = simulationOf(`topology mesh { size = 3x3 }\n${link}
          router token_radio { channels = 3; depth = 2 }
          traffic uniform { rate = 0.1 flits/cycle; packet = 1..7; stop = 1500 }`);
        record(simulation, ...types);
        return simulation.result();
      });
      assert.deepEqual(watched, unwatched);
    }
  });

  it('is missed where the radio is an ordinary router', () =>
    assert.deepEqual(codesOf(CORNERS), ['no-effect']));
});
