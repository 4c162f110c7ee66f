import { type Calculus, calculusOf } from '../simulator/analysis/calculus.ts';
import { INJECTION_DELAY } from '../simulator/kernel/wiring.ts';
import type { Result } from '../simulator/result.ts';
import { compared, simulateSample, type Study, within } from './study.ts';

/** In Mbit/s, µs and bytes. */
export const [SERVICE, CYCLE, FLIT] = [200, 0.32, 8];

/** From best to worst, with the routers, and the links of 2 mm and of 4 mm, that the five routes cross. */
export const networks = {
  'wk-recursive': { routers: 16, short: 9, long: 2 },
  mesh: { routers: 18, short: 13, long: 0 },
  spidergon: { routers: 20, short: 15, long: 0 },
} as const;

type Network = keyof typeof networks;

/** The source's arrival curves on the Spidergon, `m (r t + b) + k r T`, as switch, m and k. */
export const CURVES = [
  [1, 1, 4.5],
  [2, 1, 3.5],
  [3, 1, 2.5],
  [5, 2, 4],
  [6, 2, 2],
  [7, 1, 1],
  [8, 2, 0],
  [9, 1, 1],
  [10, 1, 2],
  [11, 2, 3],
  [12, 2, 6],
  [13, 2, 5],
  [14, 1, 1],
  [15, 1, 0],
] as const;

/** `rate` is each flow's, in Mbit/s. */
export function analysed(network: Network, rate: number): Calculus {
  const calculus = calculusOf(simulateSample(`network-calculus/${network}.noc`, { flow_rate: rate }).model);
  if (typeof calculus === 'string') throw new Error(calculus);
  return calculus;
}

export function simulated(network: Network, rate: number): Result {
  return simulateSample(`network-calculus/${network}.noc`, { flow_rate: rate }).result();
}

/** In pJ, by the source's formula. */
export function formulaEnergy(network: Network, rate: number, cycles: number): number {
  const { routers, short, long } = networks[network];
  const link = (length: number): number => 0.39 + 0.12 * length;
  return rate * CYCLE * cycles * (0.9776 * routers + 10 * link(1) + short * link(2) + long * link(4));
}

/** Of all five flows, in Mbit/s. */
export function throughputOf({ throughput }: Result): number {
  return throughput.accepted * 16 * SERVICE;
}

export function ascending(values: readonly number[]): boolean {
  return values.every((value, index) => index === 0 || values[index - 1] < value);
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

export const study: Study = {
  title: 'Network-calculus bounds',
  run() {
    const names = Object.keys(networks) as Network[];
    const { routers, flows } = analysed('spidergon', 75);
    const r = 75 / SERVICE;
    const curves = CURVES.filter(
      ([id, m, k]) => routers.get(id)?.rate === m * r && routers.get(id)?.burst === m + k * r,
    ).length;
    const examples = [
      Number(analysed('spidergon', 100).routers.get(7)?.delay) * CYCLE,
      flows[2].delay * CYCLE,
      Number(routers.get(1)?.backlog) * FLIT,
    ];
    const runs = names.flatMap((name) =>
      [25, 50, 75, 100].map((rate) => ({ name, rate, result: simulated(name, rate) })),
    );
    const worst = (gap: (run: (typeof runs)[number]) => number): number =>
      Math.max(...runs.map((run) => Math.abs(gap(run) - 1)));
    const throughputGap = worst(({ rate, result }) => throughputOf(result) / (5 * rate));
    const energyGap = worst(
      ({ name, rate, result }) => result.energy.total / formulaEnergy(name, rate, result.window.cycles),
    );
    const broken = runs.filter(
      ({ result }) => result.metrics.bounds_exceeded !== 0 || result.packets.dropped > 0,
    ).length;
    const delayOf = ({ latency }: Result): number => Number(latency.packet.mean) - INJECTION_DELAY;
    const gaps = runs.map(({ result }) => 1 - delayOf(result) / Number(result.metrics.delay_bound_mean));
    const meanGap = gaps.reduce((a, b) => a + b) / gaps.length;
    const loadGap = worst(
      ({ result: { metrics } }) =>
        Number(metrics.link_utilization) / Number(metrics.link_utilization_offered),
    );
    const ranked = runs.filter(({ rate }) => rate === 75).map(({ result }) => result);
    const rankings = [
      ranked.map((result) => delayOf(result) * CYCLE),
      ranked.map(({ metrics }) => Number(metrics.delay_bound_mean) * CYCLE),
      ranked.map(({ energy }) => energy.total / 1e6),
    ];
    const loads = ranked.map(({ metrics }) => Number(metrics.link_utilization));
    const areas = ranked.map(({ metrics }) => Number(metrics.area));
    const { packets } = simulated('spidergon', 125);
    const unbounded = analysed('spidergon', 125).flows.filter(({ cause }) => cause).length;
    return [
      compared(
        {
          quantity: 'Arrival curves at the Spidergon switches',
          published: '14 curves',
          ours: `${curves} the same`,
          agreement: 'calibrated',
          note: 'The equal sharing of bursts was inferred from these curves.',
        },
        curves === CURVES.length,
      ),
      compared(
        {
          quantity: 'Delay at switch 7 (100 Mbit/s); delay of f3 and backlog at switch 1 (75 Mbit/s)',
          published: '0.8 µs; 4.2 µs, 24.5 bytes',
          ours: `${examples[0].toFixed(2)} µs; ${examples[1].toFixed(2)} µs, ${examples[2].toFixed(2)} bytes`,
          agreement: 'exact',
        },
        [0.8, 4.2, 24.5].every((published, index) => within(examples[index], published, 1e-9)),
      ),
      compared(
        {
          quantity: 'Runs up to 100 Mbit/s with a drop or a broken bound',
          published: 'no drops',
          ours: `${broken} of ${runs.length}`,
          agreement: 'independent',
        },
        broken === 0,
      ),
      compared(
        {
          quantity: 'Spidergon at 125 Mbit/s',
          published: 'many flits dropped',
          ours: `${percent(packets.dropped / packets.created)} dropped; ${unbounded} of 5 flows unbounded`,
          agreement: 'independent',
        },
        packets.dropped > 0 && unbounded > 0,
      ),
      compared(
        {
          quantity: 'Largest gap between analysis and simulation: throughput, energy, load',
          published: 'under 5%, about 1%, under 28%',
          ours: `${percent(throughputGap)}, ${percent(energyGap)}, ${percent(loadGap)}`,
          agreement: 'independent',
          note: 'Both energies use the same cost table, so this checks the flit counts.',
        },
        throughputGap < 0.05 && energyGap <= 0.01 && loadGap < 0.28,
      ),
      compared(
        {
          quantity: 'Mean gap between delay bound and simulated delay',
          published: 'under 14%',
          ours: percent(meanGap),
          agreement: 'independent',
        },
        meanGap < 0.14,
        "The source's link delays are not stated. With one cycle for each link, our flits stay further below the bounds.",
      ),
      compared(
        {
          quantity: 'WK, mesh and Spidergon at 75 Mbit/s: mean delay (µs); mean bound (µs); energy (µJ)',
          published: 'rising in that order',
          ours: rankings.map((values) => values.map((value) => value.toFixed(3)).join(', ')).join('; '),
          agreement: 'calibrated',
          note: 'The source gives the Spidergon routes; most of the others are our choice.',
        },
        rankings.every(ascending),
      ),
      compared(
        {
          quantity: 'Their load at 75 Mbit/s',
          published: 'rising in that order',
          ours: loads.map(percent).join(', '),
          agreement: 'independent',
        },
        ascending(loads),
        'WK is lowest. On the other two, one link carries two flows, and the mesh routes, which are our choice, use fewer links in all.',
      ),
      compared(
        {
          quantity: 'Their area, mm²',
          published: 'the mesh has least',
          ours: areas.map((area) => area.toFixed(2)).join(', '),
          agreement: 'cost table',
          note: 'The Spidergon ties with it while its cross links count as 2 mm.',
        },
        areas[1] === Math.min(...areas),
      ),
    ];
  },
};
