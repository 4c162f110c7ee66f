import { boundsOf } from '../simulator/analysis/index.ts';
import type { Result } from '../simulator/result.ts';
import { compared, listed, type Row, runSample, simulateSample, type Study } from './study.ts';

export const sparse = ['mesh', 'folded-torus', 'butterfly-fat-tree'] as const;
export const rich = ['spin', 'octagon'] as const;
export const networks = [...sparse, ...rich];
type Network = (typeof networks)[number];

/** The source's warm-up and measuring window. */
export const FULL_RUN = { 'run.warmup': 1000, 'run.measure': 20_000 };

export function sample(network: Network): string {
  return `topology-tradeoffs/${network}.noc`;
}

/** Runs with saturated sources, each made once. */
export class Saturated {
  private readonly known = new Map<string, Result>();

  constructor(private readonly length: typeof FULL_RUN) {}

  /** Without a `share`, the traffic is uniform. */
  result(network: Network, share?: number, vcs = 4): Result {
    const key = `${network} ${share} ${vcs}`;
    const local = share !== undefined && {
      pattern: 'clustered',
      'traffic.share': `${100 * share}%`,
      'traffic.cluster': network === 'octagon' ? 'row' : 'nearest',
    };
    const result =
      this.known.get(key) ??
      runSample(sample(network), { ...this.length, load: 1, 'router.vcs': vcs, ...local });
    this.known.set(key, result);
    return result;
  }

  throughput(network: Network, share?: number, vcs?: number): number {
    return this.result(network, share, vcs).throughput.accepted;
  }

  localityGain(network: Network): number {
    return this.throughput(network, 0.8) / this.throughput(network);
  }
}

export function meanHops(network: Network): number {
  return Number(boundsOf(simulateSample(sample(network)).model).hops);
}

/** On the butterfly fat tree at half its saturation load, over three seeds. A stream sends a flit a cycle in a burst. */
export function meanLatency(process: 'bernoulli' | 'self_similar'): number {
  const [load, burst] = [0.055, 135];
  const bursts = process === 'self_similar' && {
    'traffic.burst_duration': burst,
    'traffic.pause_duration': burst * (16 / load - 1),
  };
  const set = { ...FULL_RUN, load, 'traffic.process': process, ...bursts };
  const means = [1, 2, 3].map(
    (seed) => runSample(sample('butterfly-fat-tree'), set, seed).latency.packet.mean ?? NaN,
  );
  return means.reduce((a, b) => a + b) / means.length;
}

function finding(quantity: string, published: string, ours: string, agrees: boolean): Row {
  return compared({ quantity, published, ours, agreement: 'independent' }, agrees);
}

function ahead(
  values: (network: Network) => number,
  high: readonly Network[],
  low: readonly Network[],
): boolean {
  return Math.min(...high.map(values)) > Math.max(...low.map(values));
}

function vcRows(saturated: Saturated): Row[] {
  const [network, counts] = ['butterfly-fat-tree', [1, 2, 4, 8]] as const;
  const throughput = counts.map((vcs) => saturated.throughput(network, undefined, vcs));
  const light = counts.map((vcs) => runSample(sample(network), { 'router.vcs': vcs }));
  const latency = light.map((it) => Number(it.latency.network.mean));
  const energy = light.map((it) => Number(it.energy.perFlit));
  return [
    compared(
      {
        quantity: 'Butterfly fat tree throughput with 1, 2, 4 and 8 VCs',
        published: 'levels off beyond 4',
        ours: listed(throughput, 3),
        agreement: 'calibrated',
        note: 'The test, that each VC beyond 4 adds less than each up to 4, was chosen with these figures in view.',
      },
      (throughput[3] - throughput[2]) / 4 < (throughput[2] - throughput[0]) / 3,
    ),
    finding(
      'Its network latency with those VCs, at a load of 0.05',
      'tends upward',
      listed(latency, 0),
      latency[3] > latency[0],
    ),
    compared(
      {
        quantity: 'Its energy a flit there, pJ',
        published: 'rises linearly',
        ours: listed(energy, 1),
        agreement: 'cost table',
      },
      energy[3] > 1.1 * energy[0],
      "The source's switch costs more with each VC. It gives no figures, and our table charges every switch alike.",
    ),
  ];
}

export const study: Study = {
  title: 'Five topologies under one switch',
  run() {
    const order = 'mesh, torus, butterfly fat tree, SPIN, Octagon';
    const saturated = new Saturated(FULL_RUN);
    const uniform = (network: Network): number => saturated.throughput(network);
    const localityGain = (network: Network): number => saturated.localityGain(network);
    const power = (network: Network): number => Number(saturated.result(network).energy.perCycle);
    const hops = listed((['mesh', 'folded-torus', 'butterfly-fat-tree', 'spin'] as const).map(meanHops), 3);
    const costs = networks.map((it) => runSample(sample(it), { 'run.warmup': 0, 'run.measure': 1 }).metrics);
    const [poisson, bursty] = (['bernoulli', 'self_similar'] as const).map((process) => meanLatency(process));
    const published = '10.667, 8.031, 5.365, 5.365';
    return [
      compared(
        {
          quantity: 'Mean hops: mesh, torus, both trees',
          published,
          ours: hops,
          agreement: 'exact',
          note: 'Derived from the wiring.',
        },
        hops === published,
      ),
      finding(
        `Uniform saturation throughput: ${order}`,
        'the last two lead',
        listed(networks.map(uniform), 2),
        ahead(uniform, rich, sparse),
      ),
      compared(
        {
          quantity: 'Energy a cycle at that throughput, pJ',
          published: 'the last two spend most',
          ours: listed(networks.map(power), 0),
          agreement: 'cost table',
          note: "The energies, and the length of the Octagon's links, are our placeholders.",
        },
        ahead(power, rich, sparse),
      ),
      finding(
        'Gain from 80% locality, in that order',
        'the first three gain most',
        listed(networks.map(localityGain), 1),
        ahead(localityGain, sparse, rich),
      ),
      ...vcRows(saturated),
      finding(
        'Latency at half load: Poisson, self-similar',
        'the second is higher',
        listed([poisson, bursty], 0),
        bursty > poisson,
      ),
      {
        quantity: `Area of switches and nodes, mm²: ${order}`,
        published: '30,000 gates a switch',
        ours: listed(
          costs.map(({ area }) => Number(area)),
          0,
        ),
        agreement: 'cost table',
        note: 'One size for every switch, as in the source, so its larger areas for SPIN and Octagon do not show.',
      },
      {
        quantity: 'Wire, metres: mesh, torus, butterfly fat tree, SPIN',
        published: 'a formula for each link',
        ours: listed(
          costs.slice(0, 4).map(({ wire_length }) => Number(wire_length) / 1000),
          2,
        ),
        agreement: 'cost table',
      },
    ];
  },
};
