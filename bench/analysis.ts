// How long the static analyses take, and the longest that they go without a pause.
import { nodeHost } from '../server/files/host.ts';
import { analyse } from '../server/language/design/index.ts';
import { compile } from '../server/language/index.ts';
import { atMost, type Benchmark, cpuSeconds, figure, median, type Row } from './benchmark.ts';

const LIMIT_MS = { '16x16': 300, '32x32': 3000 };

const NETWORKS = [
  ['mesh', 'xy'],
  ['mesh', 'odd_even'],
  ['mesh', 'minimal_adaptive'],
  ['mesh', 'valiant'],
  ['mesh', 'valiant { early_arrival = eject }', 'valiant with early arrival'],
  ['mesh', 'ugal'],
  ['mesh', 'romm'],
  ['mesh', 'rule { ports = dx > 0 ? east : dx < 0 ? west : dy > 0 ? south : north }'],
  ['torus', 'dimension_order'],
  ['torus', 'minimal_adaptive'],
  // It may deadlock, so this includes verifying the quick fixes.
  ['torus', 'shortest'],
];

function measure(text: string): { total: number; processor: number; longest: number; analysed: boolean } {
  const work = analyse(compile('/bench.noc', nodeHost, { text }));
  const times = { total: 0, processor: 0, longest: 0, analysed: false };
  for (let done = false; !done;) {
    const start = performance.now();
    const used =
      1000 *
      cpuSeconds(() => {
        const step = work.next();
        done = step.done ?? false;
        times.analysed = typeof step.value?.bounds?.deadlockFree === 'boolean';
      });
    // Wall time counts other processes, and processor time the compiler's threads, so the lesser is the closer.
    const waited = performance.now() - start;
    times.longest = Math.max(times.longest, Math.min(used, waited));
    times.total += waited;
    times.processor += used;
  }
  times.total = Math.min(times.total, times.processor);
  return times;
}

export const benchmark: Benchmark = ({ rounds }) =>
  Object.entries(LIMIT_MS).flatMap(([size, limit]) =>
    NETWORKS.map(([topology, routing, label = routing.split(' ')[0]]): Row => {
      const text = `topology ${topology} { size = ${size} }\nrouting ${routing}\ntraffic uniform { rate = 0.05 flits/cycle; packet = 8 }`;
      const runs = Array.from({ length: rounds }, () => measure(text));
      const name = `${size} ${topology}, ${label}`;
      if (!runs[0].analysed)
        return { name, measured: 'too large', target: { text: `≤ ${figure(limit, 'ms')}`, met: false } };
      const row = atMost(name, median(runs.map(({ total }) => total)), limit, 'ms');
      const ms = (key: 'processor' | 'longest'): string => figure(median(runs.map((it) => it[key])), 'ms');
      return {
        ...row,
        measured: `${row.measured} (${ms('processor')} on all threads), longest step ${ms('longest')}`,
      };
    }),
  );
