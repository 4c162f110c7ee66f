// What each figure means, said once for every place where it appears.
import { parts } from '../../simulator/parts/registry.ts';

export interface Metric {
  /** Its path in the result. */
  readonly path: string;
  readonly heading: string;
  readonly unit?: string;
  readonly meaning: string;
}

const RATE = 'flits/node/cycle';

export const metrics = {
  latency: {
    path: 'latency.packet.mean',
    heading: 'Mean latency',
    unit: 'cycles',
    meaning: "From a packet's creation to its tail's delivery, the wait at its source included.",
  },
  tail: {
    path: 'latency.packet.p99',
    heading: 'p99 latency',
    unit: 'cycles',
    meaning: 'The packet latency that 99% of measured packets do not exceed.',
  },
  network: {
    path: 'latency.network.mean',
    heading: 'Network latency',
    unit: 'cycles',
    meaning: "The mean from a packet's head leaving its source to its tail's delivery.",
  },
  offered: {
    path: 'throughput.offered',
    heading: 'Offered load',
    unit: RATE,
    meaning: 'Flits created during measurement, over all nodes and measured cycles.',
  },
  accepted: {
    path: 'throughput.accepted',
    heading: 'Throughput',
    unit: RATE,
    meaning: 'Flits delivered during measurement, over all nodes and measured cycles.',
  },
  hops: {
    path: 'hops',
    heading: 'Hops',
    unit: 'links',
    meaning: 'The mean number of links between routers that a measured packet crossed.',
  },
  zeroLoad: {
    path: 'zeroLoadLatency',
    heading: 'Zero-load latency',
    unit: 'cycles',
    meaning: 'The mean latency if no packet met another, calculated from the routes.',
  },
  bound: {
    path: 'loadBound',
    heading: 'Throughput bound',
    unit: RATE,
    meaning: 'The offered load at which the busiest channel would be full, calculated from the routes.',
  },
} as const satisfies Record<string, Metric>;

/** One of the result's `metrics`, in the words of the part that counts it. */
export function partMetric(name: string): Metric {
  const meaning = parts.find((part) => part.metrics?.[name])?.metrics?.[name].doc ?? '';
  return { path: `metrics.${name}`, heading: name, meaning };
}

export function axisLabel({ heading, unit }: Metric): string {
  return unit ? `${heading} (${unit})` : heading;
}
