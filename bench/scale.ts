// Cost follows traffic: not the size of the network, the length of an overload, or idle time.
import { alternate, atMost, type Benchmark, figure } from './benchmark.ts';
import { type Case, nocText } from './cases.ts';
import { peakMegabytes, timeFlitHop, timeNoc } from './process.ts';

function flitHop(it: Case): number {
  return timeFlitHop(nocText(it), it.cycles);
}

export const benchmark: Benchmark = ({ rounds }) => {
  // Both are at 40% of their bisection bound.
  const [small, large] = alternate(
    rounds,
    () => flitHop({ side: 8, rate: 0.2, cycles: 200_000 }),
    () => flitHop({ side: 64, rate: 0.025, cycles: 4000 }),
  );
  // Left alone, V8 doubles its young generation once, by 16 MB, at a moment that differs from run to run.
  const overload = (cycles: number): number =>
    peakMegabytes(nocText({ side: 8, rate: 1, cycles }), ['--max-semi-space-size=8']);
  const lone = (cycle: number): number =>
    1000 * timeNoc(`topology mesh { size = 4x4 }\nsend 0 -> 15 { cycle = ${cycle} }`).seconds;
  const [tiny, late] = alternate(
    3 * rounds,
    () => lone(0),
    () => lone(1e12),
  );
  return [
    { name: 'a flit-hop on 8x8', measured: figure(small, 'ns') },
    atMost('a flit-hop on 64x64, against that', large / small, 2, 'x'),
    atMost(
      'peak memory of 128x128',
      peakMegabytes(nocText({ side: 128, rate: 0.0125, cycles: 1200 })),
      500,
      'MB',
    ),
    atMost('peak memory of an overload ten times as long', overload(400_000) / overload(40_000), 1.05, 'x'),
    atMost('`noc run` of one packet', tiny, 250, 'ms'),
    atMost('the same after 10^12 idle cycles', late, 250, 'ms'),
  ];
};
