// A result's numbers as the columns of a table. Each is named by its path in the result.
import type { Result, TrafficFigures } from '../../simulator/result.ts';

export type Figures = Readonly<Record<string, number | null>>;

/** With more traffic names than this, only the totals get columns. */
const TRAFFIC_COLUMNS = 16;

export function trafficFigures({ packets, latency, hops, throughput }: TrafficFigures): Figures {
  return flat({ packets, latency, hops, throughput });
}

export function figuresOf(result: Result): Figures {
  const { cycles, traffic, probes, metrics } = result;
  // A stored run may have no energy.
  const { energy } = result as Partial<Result>;
  const named = traffic.length > 1 && traffic.length <= TRAFFIC_COLUMNS ? traffic : [];
  return {
    cycles,
    ...trafficFigures(result),
    ...flat({
      energy: energy ? { total: energy.total, perCycle: energy.perCycle, perFlit: energy.perFlit } : {},
      probes,
      metrics,
      traffic: Object.fromEntries(named.map((it) => [it.name, trafficFigures(it)])),
    }),
  };
}

function flat(tree: object, prefix = '', into: Record<string, number | null> = {}): Figures {
  for (const [key, value] of Object.entries(tree) as [string, object | number | null][]) {
    if (value !== null && typeof value === 'object') flat(value, `${prefix}${key}.`, into);
    else into[prefix + key] = value;
  }
  return into;
}
