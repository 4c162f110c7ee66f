import { TaskEvents } from '../simulator/traffic/tasks/settings.ts';
import { compared, type Row, runSample, simulateSample, type Study, within } from './study.ts';

/** The requests of each initiator in the synthetic experiments. */
const REQUESTS = 200;
/** A reserve-again threshold that is never reached. */
const NEVER = 100_000;

/** The params of the sample with a shared target. Without any, all three write. */
type Traffic = Readonly<Record<string, string | number>>;

/** Requests per cycle of I0, I1 and I2, each until it has finished. */
export function throughputs(threshold: number, traffic: Traffic = {}): number[] {
  const set = { threshold, ...traffic };
  const simulation = simulateSample('ring-interconnect/shared-target.noc', set);
  const rates: number[] = [];
  simulation
    .emitter(TaskEvents.finish)
    .listen(({ details, cycle }) => (rates[details[0] - 1] = REQUESTS / cycle));
  simulation.result();
  return rates;
}

/** How many times faster I0, I1 and I2 are when nobody reserves. */
export function gains(traffic?: Traffic): number[] {
  const fair = throughputs(0, traffic);
  return throughputs(NEVER, traffic).map((rate, initiator) => rate / fair[initiator]);
}

export const orders = ['I0, T0, I1, T1', 'I0, I1, T0, T1', 'T0, I0, T1, I1'];

export function placementLatency(order: string, action = 'write', one_way = true): number {
  const set = { order: `[S, ${order}]`, action, one_way };
  return runSample('ring-interconnect/placement.noc', set).metrics.request_latency_mean ?? NaN;
}

interface Outcome {
  readonly late: number[];
  readonly throughput: number;
  readonly latency: number;
}

function application(one_way: boolean, burst: number, buffer: number, threshold = 0): Outcome {
  const simulation = simulateSample('ring-interconnect/application.noc', {
    one_way,
    burst,
    buffer,
    threshold,
  });
  const late: number[] = [];
  simulation.emitter(TaskEvents.miss).listen(({ details }) => late.push(details[0]));
  const { metrics } = simulation.result();
  return {
    late: late.sort((a, b) => a - b),
    throughput: metrics.request_throughput ?? NaN,
    latency: metrics.request_latency_mean ?? NaN,
  };
}

const fixed = (values: number[], digits: number): string => values.map((it) => it.toFixed(digits)).join(', ');
const change = (ratio: number): string => `${ratio < 1 ? '' : '+'}${Math.round(100 * (ratio - 1))}%`;
const rising = (values: number[]): boolean => values.every((it, i) => i === 0 || it > values[i - 1]);

function syntheticRows(): Row[] {
  const fair = throughputs(0);
  const [i0, i1, i2] = gains();
  const [reading, readingLess] = [64, 48].map(
    (words) => gains({ first: 'read', others: 'read', words }).reduce((a, b) => a + b) / 3,
  );
  const [reader, ...writers] = gains({ first: 'read' });
  const writing = (writers[0] + writers[1]) / 2;
  const writes = orders.map((order) => placementLatency(order));
  const reads = orders.map((order) => placementLatency(order, 'read'));
  return [
    compared(
      {
        quantity: 'Writes per cycle of three initiators at one target',
        published: 'equal',
        ours: fixed(fair, 3),
        agreement: 'independent',
        note: 'Each within 5% of 1/3.',
      },
      fair.every((rate) => within(rate, 1 / 3, 0.05)),
    ),
    compared(
      {
        quantity: 'Write throughput of I2, I0 and I1 without reservations, over that with',
        published: '3.03, 1.51, 1.00',
        ours: fixed([i2, i0, i1], 2),
        agreement: 'calibrated',
        note: 'Within 10%. The order on the ring is inferred from this result.',
      },
      within(i2, 3.03, 0.1) && within(i0, 1.51, 0.1) && within(i1, 1, 0.1),
    ),
    compared(
      {
        quantity: 'Mean read throughput without reservations',
        published: '+40%',
        ours: change(reading),
        agreement: 'independent',
        note: 'The ratio is within 10%.',
      },
      within(reading, 1.4, 0.1),
      `With our completion buffer of 64 words there are more reads than slots, so bouncing reads crowd out completions. With 48 it is ${change(readingLess)}. The source gives no size.`,
    ),
    compared(
      {
        quantity: 'Throughput of two writers and a reader without reservations',
        published: '+60%, +4%',
        ours: `${change(writing)}, ${change(reader)}`,
        agreement: 'independent',
        note: 'Both ratios are within 10%.',
      },
      within(writing, 1.6, 0.1) && within(reader, 1.04, 0.1),
      'The source ranks its writers differently here than where all write, so its order on the ring may differ too.',
    ),
    compared(
      {
        quantity: 'Write latency with each target after, opposite and before its initiator, cycles',
        published: 'rising',
        ours: fixed(writes, 1),
        agreement: 'independent',
      },
      rising(writes),
    ),
    compared(
      {
        quantity: 'Read latency for the same three placements, cycles',
        published: 'falling',
        ours: fixed(reads, 1),
        agreement: 'independent',
      },
      rising(reads.toReversed()),
    ),
  ];
}

function applicationRows(): Row[] {
  const [small, single, double] = [
    application(true, 1, 2),
    application(true, 8, 6),
    application(false, 1, 4, 2),
  ];
  const wide = application(false, 8, 6);
  const [faster, sooner] = [wide.throughput / single.throughput, wide.latency / single.latency];
  const unknowns =
    'The order on the rings and the delays inside a node are not published, and are our choice.';
  const lateRow = (setup: string, published: string, { late }: Outcome): Row => {
    const ours = late.join(', ') || 'none';
    const quantity = `Tasks that miss their deadline: ${setup}`;
    return compared({ quantity, published, ours, agreement: 'independent' }, ours === published, unknowns);
  };
  return [
    lateRow('one channel, burst 1, buffer 2', '3, 11, 16', small),
    lateRow('one channel, burst 8, buffer 6', 'none', single),
    lateRow('two channels, burst 1, buffer 4, threshold 2', 'none', double),
    compared(
      {
        quantity: 'Throughput and mean latency with a second channel, at burst 8 and buffer 6',
        published: '+15%, -27%',
        ours: `${change(faster)}, ${change(sooner)}`,
        agreement: 'independent',
        note: 'Both ratios are within 10%.',
      },
      within(faster, 1.15, 0.1) && within(sooner, 0.73, 0.1),
      `The source compares the best settings of each. ${unknowns}`,
    ),
  ];
}

export const study: Study = {
  title: 'Slotted ring interconnect',
  run: () => [...syntheticRows(), ...applicationRows()],
};
