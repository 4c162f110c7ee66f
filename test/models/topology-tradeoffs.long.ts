import assert from 'node:assert/strict';
import fc from 'fast-check';
import { runSample } from '../../reproduce/study.ts';
import {
  FULL_RUN,
  meanHops,
  meanLatency,
  networks,
  rich,
  sample,
  Saturated,
  sparse,
} from '../../reproduce/topology-tradeoffs.ts';
import { RandomStreams } from '../../simulator/kernel/random.ts';
import { SelfSimilar } from '../../simulator/traffic/self-similar.ts';
import { block, int, meshesOf, pick, traffic } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';

describe('five topologies of 256 nodes', function () {
  this.timeout(0);
  // Saturation throughput settles early. `npm run reproduce` measures it for as long as the source does.
  const saturated = new Saturated({ ...FULL_RUN, 'run.measure': 3000 });

  it('have the mean hops that their wiring gives', () => {
    const hops = ['mesh', 'folded-torus', 'spin', 'butterfly-fat-tree'].map((it) => meanHops(it).toFixed(3));
    assert.deepEqual(hops, ['10.667', '8.031', '5.365', '5.365']);
  });

  it('accept a light load, and never more than their bisections carry', () => {
    for (const network of networks) {
      const { throughput } = runSample(sample(network), FULL_RUN);
      assert.ok(Math.abs(throughput.accepted / 0.05 - 1) <= 0.05, network);
    }
    [0.249, 0.498, 0.166].forEach((bound, index) =>
      assert.ok(saturated.throughput(sparse[index]) <= 1.03 * bound),
    );
  });

  it('carry most on SPIN and Octagon', () => {
    for (const high of rich)
      for (const low of sparse)
        assert.ok(saturated.throughput(high) > saturated.throughput(low), `${high}, ${low}`);
  });

  it('gain from locality, and the other three gain most', () => {
    for (const network of sparse) {
      const [low, middle, high] = [0.3, 0.5, 0.8].map((share) => saturated.throughput(network, share));
      assert.ok(low < middle && middle < high, network);
      for (const other of rich)
        assert.ok(saturated.localityGain(network) > saturated.localityGain(other), `${network}, ${other}`);
    }
  });

  it('are slower under self-similar injection', () => {
    assert.ok(meanLatency('self_similar') > meanLatency('bernoulli'));
  });
});

describe('self-similar sources', () => {
  /** For each of many sources, the times of its packets before a cycle. A lone stream in a burst never idles. */
  function packetTimes(cycles, streams) {
    const sources = 1000;
    const process = new SelfSimilar(1, {
      burst_duration: 20,
      pause_duration: 80,
      burst_shape: 1.9,
      pause_shape: 1.25,
      streams,
    });
    const time = new Float64Array(sources);
    const cursor = {
      random: new RandomStreams(1, 'test', sources),
      time,
      memory: new Float64Array(sources * process.memorySize),
    };
    return Array.from({ length: sources }, (_, source) => {
      const times = [];
      for (
        time[source] = process.first(cursor, source);
        time[source] < cycles;
        time[source] = process.next(cursor, source)
      )
        times.push(time[source]);
      return times;
    });
  }
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;

  it('keep their mean rate from the start', () => {
    for (const cycles of [20, 2000]) {
      const counts = packetTimes(cycles, 4).map(({ length }) => length);
      const variance = mean(counts.map((it) => it ** 2)) - mean(counts) ** 2;
      assert.ok(Math.abs(mean(counts) - 0.2 * cycles) < 4 * Math.sqrt(variance / counts.length));
    }
  });

  it('pause for lengths with a Pareto tail', () => {
    // Only early pauses count, so that the end of the run cuts off none that is shorter than 1,000 cycles.
    const pauses = packetTimes(3000, 1).flatMap((times) =>
      times.map((time, index) => (time < 2000 ? (times[index + 1] ?? 3000) - time - 1 : 0)).filter(Boolean),
    );
    const least = (80 * 0.25) / 1.25;
    for (const length of [100, 900]) {
      const chance = (least / length) ** 1.25;
      const seen = pauses.filter((it) => it >= length).length / pauses.length;
      assert.ok(Math.abs(seen - chance) < 4 * Math.sqrt(chance / pauses.length), `${seen} of ${chance}`);
    }
  });
});

const router = (vcs) =>
  block(
    'router output_buffered',
    {
      vcs,
      depth: int(1, 4),
      output_depth: int(1, 4),
      router_delay: int(2, 4),
      arbiter: pick('round_robin', 'matrix', 'age', 'first_come'),
    },
    ['vcs'],
  );
const bursts = pick(
  '',
  'traffic clustered { rate = 0.1 flits/cycle; share = 50%; process = self_similar; streams = 3; stop = 40 }',
);
const around = (fabric, vcs) =>
  fc.tuple(pick(...fabric), router(vcs), traffic(8, true)).map((lines) => lines.flat().join('\n'));
sharedProperties(
  'networks with output buffers',
  fc.oneof(
    meshesOf(
      router(int(1, 4)),
      pick('', 'router wormhole at 1', 'router virtual_channel at 1'),
      pick('', 'link credit { latency = 2 }', 'link { width = 64 }'),
      bursts,
    ),
    around(
      ['topology spidergon { size = 8 }', 'topology mesh { size = 4x2 }\nrouting minimal_adaptive'],
      int(2, 3),
    ),
    around(['topology ring { size = 8 }\nrouting shortest'], int(1, 2)),
  ),
);
