import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { modelOf } from '../support/model.ts';
import { resultOf } from '../support/simulate.ts';
import { assertNear, assertProblem, creationsOf } from './traffic.ts';

function destinationsOf(size, variant, settings = '') {
  const packets = creationsOf(`
    topology mesh { size = ${size} }
    traffic ${variant} { rate = 1 packets/cycle; stop = 1; ${settings} }`);
  return packets.map((packet) => packet.dst);
}

/** Flits per cycle from `src` to each node. */
function demandOf(model, src) {
  const [block] = model.traffic;
  const flits = (stream) => stream.sizes.reduce((sum, size) => sum + size.flits * size.share, 0);
  const streams = block.part.streams(block, model);
  return model.topology.nodes.map((_, dst) =>
    streams.reduce((sum, it) => sum + it.packets(src, dst) * flits(it), 0),
  );
}

describe('traffic patterns', () => {
  for (const [variant, size, expected] of [
    ['bit_complement', '4x2', [7, 6, 5, 4, 3, 2, 1, 0]],
    ['bit_reverse', '4x2', [0, 4, 2, 6, 1, 5, 3, 7]],
    ['shuffle', '4x2', [0, 2, 4, 6, 1, 3, 5, 7]],
    ['bit_rotation', '4x2', [0, 4, 1, 5, 2, 6, 3, 7]],
    ['butterfly', '4x4', [0, 8, 2, 10, 4, 12, 6, 14, 1, 9, 3, 11, 5, 13, 7, 15]],
    ['transpose', '3x3', [0, 3, 6, 1, 4, 7, 2, 5, 8]],
    ['transpose', '4', [0, 2, 1, 3]],
    ['anti_transpose', '3x3', [8, 5, 2, 7, 4, 1, 6, 3, 0]],
    ['tornado', '8', [3, 4, 5, 6, 7, 0, 1, 2]],
    ['tornado', '5x2', [2, 3, 4, 0, 1, 7, 8, 9, 5, 6]],
    ['neighbor', '3x2', [4, 5, 3, 1, 2, 0]],
  ]) {
    it(`${variant} on ${size}`, () => assert.deepEqual(destinationsOf(size, variant), expected));
  }

  it('reads ids through another grid', () => {
    assert.deepEqual(destinationsOf('6', 'neighbor', 'grid = 3x2'), [4, 5, 3, 1, 2, 0]);
  });

  it('silences the fixed points of a permutation with self = false', () => {
    assert.deepEqual(destinationsOf('2x2', 'transpose', 'self = false'), [2, 1]);
  });

  it('takes a listed permutation, or draws one from its own seed', () => {
    assert.deepEqual(destinationsOf('2x2', 'permutation', 'destinations = [3, (0,1), 0, 0]'), [3, 2, 0, 0]);
    const [first, second] = [1, 2].map((seed) => destinationsOf('4x4', 'permutation', `seed = ${seed}`));
    assert.equal(new Set(first).size, 16);
    assert.notDeepEqual(first, second);
  });

  // The share of node 1's packets that each of four nodes gets.
  for (const [header, settings, shares] of [
    ['traffic uniform at 1', '', [1 / 3, 0, 1 / 3, 1 / 3]],
    ['traffic uniform at 1', 'self = true', [1 / 4, 1 / 4, 1 / 4, 1 / 4]],
    ['traffic uniform at 1', 'exclude = 0', [0, 0, 1 / 2, 1 / 2]],
    ['traffic uniform at 1', 'exclude = [1, 2]', [1 / 2, 0, 0, 1 / 2]],
    ['traffic hotspot at 1', 'hotspots = 3; share = 40%', [0.2, 0, 0.2, 0.6]],
    ['traffic hotspot at 1', 'hotspots = [1, 3]; share = 80%', [0.2, 0, 0.2, 0.6]],
    [
      'traffic hotspot at 1',
      'hotspots = [1, 0]; weights = [3, 1]; share = 1; self = true',
      [0.25, 0.75, 0, 0],
    ],
    ['traffic diagonal at 1', '', [0, 2 / 3, 1 / 3, 0]],
    ['traffic asymmetric at 1', '', [0, 1 / 2, 0, 1 / 2]],
    ['flow 1 -> [0, 3]', '', [1 / 2, 0, 0, 1 / 2]],
  ]) {
    it(`draws what it tells the analyses: ${header} { ${settings} }`, () => {
      const text = `
        topology mesh { size = 2x2 }
        ${header} { rate = 0.5 flits/cycle; packet = 1; ${settings} }
        run { warmup = 0; measure = 3000 }`;
      const packets = creationsOf(text);
      const model = modelOf(text);
      const connects = model.traffic[0].part.connects(model.traffic[0], model);
      shares.forEach((share, dst) => {
        const drawn = packets.filter((packet) => packet.dst === dst).length / packets.length;
        assertNear(drawn, share, 4 * Math.sqrt((share * (1 - share)) / packets.length));
        assertNear(demandOf(model, 1)[dst], 0.5 * share, 1e-12);
        assert.equal(connects(1, dst), share > 0);
      });
      assert.deepEqual(demandOf(model, 0), [0, 0, 0, 0]);
    });
  }

  it('counts replies and pauses in the demand', () => {
    const model = modelOf(`
      topology mesh { size = 2 }
      flow 0 -> 1 {
        rate = 0.125 packets/cycle; stop = 50; period = 100
        packet = 1; reply = 5; writes = 25%; write_packet = 5; write_reply = 1
      }`);
    assert.deepEqual(
      [demandOf(model, 0), demandOf(model, 1)],
      [
        [0, 0.125],
        [0.25, 0],
      ],
    );
  });

  for (const [size, block, code, message] of [
    ['3x3', 'shuffle {', 'incompatible', /power of two, not 9/],
    ['4x2', 'transpose {', 'incompatible', /square grid .* 8, as 4x2/],
    ['3x3', 'asymmetric {', 'incompatible', /even number, not 9/],
    ['2x2', 'tornado {', 'no-effect', /its own sender/],
    ['4x4', 'tornado { grid = 3x3;', 'incompatible', /9 nodes, and the network 16/],
    ['2x2', 'permutation { destinations = [1, 0];', 'incompatible', /4, not 2/],
    ['2x2', 'uniform { exclude = 0..3;', 'empty-selection', /no node/],
    ['2x2', 'hotspot { hotspots = [0, 1]; weights = 1;', 'incompatible', /2, not 1/],
    ['2x2', 'uniform { packet = [1, 2]; packet_weights = [0, 0];', 'out-of-range', /above 0/],
    ['2x2', 'uniform { packet = [];', 'empty-selection', /at least one/],
    ['2x2', 'uniform { vcs = 2..4;', 'out-of-range', /VCs 0 to 3/],
    ['2x2', 'uniform { reply = 1; reply_vcs = 4;', 'out-of-range', /VCs 0 to 3/],
    ['2x2', 'uniform { subnet = 1;', 'out-of-range', /only subnet 0/],
    ['2x2', 'uniform { service = 3;', 'no-effect', /no `reply`/],
    ['2x2', 'uniform { burst_duration = 3;', 'no-effect', /on_off/],
    ['2x2', 'uniform { process = on_off; packet = 1; pause_duration = 380;', 'out-of-range', /2.00 packets/],
    ['2x2', 'uniform { process = on_off; streams = 2;', 'no-effect', /self_similar/],
    ['2x2', 'uniform { process = periodic; back_to_back = 50%;', 'incompatible', /bernoulli/],
    ['2x2', 'uniform { back_to_back = 100%;', 'out-of-range', /Lower `back_to_back`/],
    [
      '2x2',
      'uniform { process = on_off; packet = 65536; burst_duration = 1; pause_duration = 1;',
      'out-of-range',
      /burst is empty/,
    ],
    ['2x2', 'uniform { start = 11000;', 'after-run', /ends in cycle 11000/],
    ['2x2', 'uniform { start = 5; stop = 5;', 'out-of-range', /after `start`/],
    ['2x2', 'uniform { stop = 50; period = 40;', 'out-of-range', /within it/],
  ]) {
    it(`objects to ${block} } on ${size}`, () => {
      assertProblem(
        `topology mesh { size = ${size} }\ntraffic ${block} rate = 0.1 flits/cycle }`,
        code,
        message,
      );
    });
  }

  const samples = new URL('../../samples/traffic/', import.meta.url);
  for (const name of readdirSync(samples)) {
    it(`sample ${name} meets its expectations`, () => {
      assert.deepEqual(resultOf(readFileSync(new URL(name, samples), 'utf8')).failures, []);
    });
  }
});
