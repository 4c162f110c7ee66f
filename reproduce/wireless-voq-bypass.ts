import {
  compared,
  listed,
  type Overrides,
  type Row,
  runSample,
  simulateSample,
  type Study,
  within,
} from './study.ts';

const sample = (name: string): string => `wireless-voq-bypass/${name}.noc`;

/** Cycles from the head's arrival in the first of ten routers until it leaves the last. */
export function rowTime(bypass: boolean): number {
  // The head latency starts 2 cycles before that arrival, and ends 2 cycles before that departure.
  return runSample(sample('one-row'), { bypass }).latency.head.mean ?? NaN;
}

/** Of the ordered pairs of different nodes: how many take the radio, and how many leave their source along y instead of x. */
export function routeCounts(set?: Overrides): { radio: number; yx: number } {
  const { routing, topology } = simulateSample(sample('bypass'), set).model;
  const counts = { radio: 0, yx: 0 };
  for (const src of topology.nodes.keys()) {
    for (const dst of topology.nodes.keys()) {
      const leg =
        src === dst ? undefined : routing.describe?.(src, dst, routing.starts?.state(src, dst, 0)).leg;
      if (leg === 'to_radio') counts.radio++;
      if (leg === 'yx') counts.yx++;
    }
  }
  return counts;
}

export function latency(bypass: boolean, set?: Overrides): number {
  return runSample(sample('bypass'), { ...set, bypass }).latency.packet.mean ?? NaN;
}

/** The 7 bits of each id in reverse order, modulo the 100 nodes. */
const reversedIds = Array.from(
  { length: 100 },
  (_, id) => parseInt([...id.toString(2).padStart(7, '0')].reverse().join(''), 2) % 100,
);

const patterns: readonly Overrides[] = [
  { pattern: 'uniform' },
  { pattern: 'anti_transpose' },
  { pattern: 'transpose' },
  { pattern: 'permutation', 'traffic.destinations': `[${reversedIds.join(', ')}]` },
];

function cutRow(): Row {
  const published = [33, 38, 44, 54];
  const ours = patterns.map((pattern) => {
    const set = { ...pattern, load: 0.005 };
    return 100 * (1 - latency(true, set) / latency(false, set));
  });
  return compared(
    {
      quantity: 'Latency cut by the bypass, %: random, first and second transpose, bit reversal',
      published: listed(published, 0),
      ours: listed(ours, 0),
      agreement: 'independent',
      note: 'Within a tenth of each.',
    },
    ours.every((cut, index) => within(cut, published[index], 0.1)),
    'Ours are at 0.005 flits/node/cycle. The published ones are at a load that the radio cannot carry.',
  );
}

/** Accepted flits per node per cycle under overload. */
function saturation(name: string, set: Overrides = {}): number {
  return runSample(sample(name), { load: 0.05, ...set }).throughput.accepted;
}

function exact(quantity: string, published: string, ours: string): Row {
  return compared(
    {
      quantity,
      published,
      ours,
      agreement: 'exact',
      note: 'Derived from the mechanism; the source does not print it.',
    },
    ours === published,
  );
}

export const study: Study = {
  title: 'Wireless mesh with virtual output queues and bypass',
  run() {
    const [queued, bypassed] = [latency(false), latency(true)];
    const [ours, plain] = [saturation('bypass', { interleave: true }), saturation('virtual-channels')];
    const radio =
      'A quarter of all packets share one radio of half a flit a cycle, which is full at 0.02 whatever the routers.';
    return [
      exact(
        'Head through ten routers without and with bypass, cycles',
        '49, 25',
        `${rowTime(false)}, ${rowTime(true)}`,
      ),
      exact('Pairs that take the radio, of 9,900', '2480', `${routeCounts().radio}`),
      compared(
        {
          quantity: 'Latency at 0.01 flits/node/cycle with and without bypass, cycles',
          published: 'lower with',
          ours: `${bypassed.toFixed(1)}, ${queued.toFixed(1)}`,
          agreement: 'independent',
        },
        bypassed < queued,
      ),
      cutRow(),
      compared(
        {
          quantity: 'Saturation, flits/node/cycle',
          published: '0.9',
          ours: ours.toFixed(3),
          agreement: 'independent',
        },
        within(ours, 0.9, 0.1),
        `${radio} The bisection alone rules out more than 0.4.`,
      ),
      compared(
        {
          quantity: 'Saturation over that with ordinary routers',
          published: 'about +12%',
          ours: `${(100 * (ours / plain - 1)).toFixed(0)}%`,
          agreement: 'independent',
        },
        Math.abs(ours / plain - 1.12) <= 0.04,
        radio,
      ),
    ];
  },
};
