import { CoreEvents } from '../simulator/kernel/events.ts';
import { compared, listed, type Row, runSample, simulateSample, type Study, within } from './study.ts';

const NANOSECONDS_PER_CYCLE = 2;
const NODES = 64;

export interface Delivery {
  /** Packets per cycle, over the whole mesh. */
  readonly throughput: number;
  /** Nanoseconds from the first FIFO to the core's, over the distance. */
  readonly perHop: number;
}

export function directional(routes: string, offers: number, cycles: number): Delivery {
  const set = { routes, offers, 'run.measure': cycles, 'run.drain': 0 };
  const simulation = simulateSample('neuromorphic-mesh/directional.noc', set);
  let [sum, count] = [0, 0];
  simulation.emitter(CoreEvents.packetDeliver).listen(({ packet }) => {
    if (!packet || !simulation.statistics.window.open) return;
    // A packet's latency also has a cycle in its source, and one in which the core's FIFO stores it.
    sum += (packet.deliveredAt - packet.createdAt - 2) / packet.hops;
    count++;
  });
  const { accepted } = simulation.result().throughput;
  return { throughput: accepted * NODES, perHop: (NANOSECONDS_PER_CYCLE * sum) / count };
}

/** Levels of 1 to 10 offers in a cycle. */
export function sweep(): Delivery[] {
  return Array.from({ length: 10 }, (_, level) => directional('dynamic_xy', level + 1, 10_000));
}

/** Microseconds, and the network's microjoules, on 1, 4 and 16 cores. */
export function inferences(): { time: number; energy: number }[] {
  return [1, 4, 16].map((cores) => {
    const { metrics, energy } = runSample(`neuromorphic-mesh/inference-${cores}.noc`);
    return {
      time: ((metrics.inference_time ?? NaN) * NANOSECONDS_PER_CYCLE) / 1000,
      energy: energy.total / 1e6,
    };
  });
}

function sweepRows(): Row[] {
  const levels = sweep();
  const delivered = levels.map(({ throughput }) => throughput);
  const perHop = levels.slice(0, 3).map((level) => level.perHop);
  const peak = Math.max(...delivered);
  const at = delivered.indexOf(peak) + 1;
  const agreement = 'independent';
  return [
    compared(
      {
        quantity: 'Packets/cycle for 1 to 4 offers a cycle',
        published: '1, 2, 3, 4',
        ours: listed(delivered.slice(0, 4), 2),
        agreement,
        note: 'Within 2%.',
      },
      delivered.slice(0, 4).every((value, level) => within(value, level + 1, 0.02)),
    ),
    compared(
      {
        quantity: 'Latency per hop for 1 to 3 offers, ns',
        published: '10 to 14',
        ours: listed(perHop, 1),
        agreement,
        note: 'Within 10%.',
      },
      perHop.every((value) => value >= 9 && value <= 15.4),
    ),
    compared(
      {
        quantity: 'Peak of the sweep, packets/cycle',
        published: '4.9 at 6 offers',
        ours: `${peak.toFixed(2)} at ${at} offers`,
        agreement,
        note: 'Within 10%, at 5 to 7 offers.',
      },
      within(peak, 4.9, 0.1) && at >= 5 && at <= 7,
    ),
  ];
}

function routingRows(): Row[] {
  const [xy, dynamic] = ['xy', 'dynamic_xy'].map((routes) => directional(routes, 49, 100_000));
  const cause =
    'The source leaves open when a freed slot can be used and which stages a stall freezes, and its own sweep gives 4.1 where this experiment gives 5.2.';
  const pair = (quantity: string, key: keyof Delivery, published: number[]): Row =>
    compared(
      {
        quantity,
        published: listed(published, 1),
        ours: listed([xy[key], dynamic[key]], 1),
        agreement: 'independent',
        note: 'Within 10%.',
      },
      within(xy[key], published[0], 0.1) && within(dynamic[key], published[1], 0.1),
      cause,
    );
  const gain = dynamic.throughput / xy.throughput;
  return [
    compared(
      {
        quantity: 'Dynamic XY delivers more than XY, and sooner',
        published: '1.53 times as much',
        ours: `${gain.toFixed(2)} times as much`,
        agreement: 'independent',
        note: 'Only the ordering: at least 1.3 times.',
      },
      gain >= 1.3 && dynamic.perHop < xy.perHop,
    ),
    pair('Packets/cycle at full load, XY and dynamic XY', 'throughput', [3.4, 5.2]),
    pair('Latency per hop at full load, XY and dynamic XY, ns', 'perHop', [92.1, 64.9]),
  ];
}

export const study: Study = {
  title: 'Minimal neuromorphic mesh',
  run() {
    const { deadlock } = runSample('neuromorphic-mesh/deadlock.noc');
    const runs = inferences();
    const times = runs.map(({ time }) => time);
    const ours = deadlock ? `deadlock in cycle ${deadlock.frozenAt}` : 'no deadlock';
    const note = 'Only the ordering: cores are timed abstractions, with costs of our choosing.';
    return [
      ...sweepRows(),
      ...routingRows(),
      compared(
        { quantity: 'Random traffic', published: 'deadlock', ours, agreement: 'independent' },
        deadlock !== null,
      ),
      compared(
        {
          quantity: 'Inference on 1, 4 and 16 cores, µs',
          published: '1322, 715, 227',
          ours: listed(times, 0),
          agreement: 'calibrated',
          note,
        },
        times[0] > times[1] && times[1] > times[2],
      ),
      {
        quantity: "The network's energy for those, µJ",
        published: '0.42, 0.28, 0.16',
        ours: listed(
          runs.map(({ energy }) => energy),
          2,
        ),
        agreement: 'cost table',
        note: "The source's energy for a packet and its idle power, over our times. Halted routers draw more.",
      },
    ];
  },
};
