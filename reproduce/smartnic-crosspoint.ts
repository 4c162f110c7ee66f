import { CoreEvents } from '../simulator/kernel/events.ts';
import { ChainEvents } from '../simulator/traffic/chain/settings.ts';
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

/** 512 bits at 200 MHz. */
const GBITS_PER_FLIT = 102.4;
const PUBLISHED_PACKETS = 52_000;
/** For the rows that only serve as reference. */
const FEWER_PACKETS = 8000;
/** So many packets are received before the window, and after it. */
const MARGIN = 1000;

const WHOLE_PACKETS = { 'traffic.cut_through': false };
/** The routings of o1turn.noc and adaptive.noc, for the samples that have XY. */
const CHOOSING: readonly Overrides[] = [
  { routing: 'o1turn', 'routing.selection': 'shortest_queue' },
  { routing: 'shortest', 'routing.ties': 'any', 'routing.selection': 'shortest_queue' },
];

export interface Outcome {
  /** In Gbit/s. */
  readonly throughput: number;
  /** In percent of the packets. */
  readonly loss: number;
  /** In cycles. */
  readonly latency: number;
}

/** The source's run. Where packets are lost, the window ends with the injection. */
export function runCard(
  sample: string,
  load: number,
  packets = PUBLISHED_PACKETS,
  more: Overrides = {},
): Outcome {
  const set = { load, 'traffic.batch': packets, 'run.measure': 1e9, ...more };
  const simulation = simulateSample(`smartnic-crosspoint/${sample}.noc`, set);
  const window = { start: 0, flits: 0, lost: 0, latencies: 0 };
  let [injected, received] = [0, 0];
  simulation.emitter(CoreEvents.packetCreate).listen(({ node }) => {
    if (node === 0 && ++injected === packets) simulation.interrupt();
  });
  simulation.emitter(CoreEvents.packetDrop).listen(() => (window.lost += Number(received >= MARGIN)));
  simulation.emitter(ChainEvents.complete).listen(({ cycle, packet, details: [, latency] }) => {
    if (++received <= MARGIN) return void (window.start = cycle);
    window.flits += packet?.size ?? 0;
    window.latencies += latency;
    if (received === packets - MARGIN) simulation.interrupt();
  });
  simulation.runUntil(Infinity);
  const measured = received - MARGIN;
  return {
    throughput: (GBITS_PER_FLIT * window.flits) / (simulation.cycle - window.start),
    loss: (100 * window.lost) / (window.lost + measured),
    latency: window.latencies / measured,
  };
}

/** Long packets are the first to be dropped, so the throughput can peak below full load. */
export function peak(outcomes: readonly Outcome[]): number {
  return Math.max(...outcomes.map(({ throughput }) => throughput));
}

/** Of a lone packet, from its head reaching the first router until it is back. */
export function idleLatency(through: readonly number[]): number {
  const set = { load: 1, 'traffic.batch': 1, 'traffic.through': `[${through.join(', ')}]`, 'run.warmup': 0 };
  const injection = 2;
  return (
    (runSample('smartnic-crosspoint/bit-complement.noc', set).metrics.chain_latency_mean ?? NaN) - injection
  );
}

export const snake = [1, 2, 3, 7, 6, 5, 9, 10, 11, 15, 14, 13, 12, 8, 4];

export function fifos(sample: string): number | null {
  return runSample(`smartnic-crosspoint/${sample}.noc`, { load: 0, 'run.warmup': 0, 'run.measure': 1 })
    .metrics.crosspoints;
}

function exactRow(quantity: string, published: string, ours: string): Row {
  return compared({ quantity, published, ours, agreement: 'exact' }, ours === published);
}

function peakRow(what: string, published: readonly number[], ours: readonly number[], cause?: string): Row {
  const quantity = `Peak throughput, Gbit/s: ${what}`;
  const row = { quantity, published: listed(published, 1), ours: listed(ours, 1), note: 'Within 3%.' };
  const agrees = ours.every((it, index) => within(it, published[index], 0.03));
  return compared({ ...row, agreement: 'independent' }, agrees, cause);
}

function lossRow(what: string, published: readonly number[], ours: readonly number[], cause?: string): Row {
  const quantity = `Packet loss, %: ${what}`;
  const row = { quantity, published: listed(published, 1), ours: listed(ours, 1), note: 'Within 2 points.' };
  const agrees = ours.every((it, index) => Math.abs(it - published[index]) <= 2);
  return compared({ ...row, agreement: 'independent' }, agrees, cause);
}

const BASELINE_CAUSE =
  "The source's baseline spends some VCs on avoiding deadlock, in a way that it does not describe. Ours has all four, and engines with unlimited queues.";

/** The baseline's engines wait for the tail, so here the crosspoint router's do too. */
function baselineRow(): Row {
  const ratios = [0.3, 0.4, 0.5].map((load) => {
    const [ours, baseline] = ['uniform', 'virtual-channels'].map((it) =>
      runCard(it, load, 3 * MARGIN, WHOLE_PACKETS),
    );
    return ours.latency / baseline.latency;
  });
  return compared(
    {
      quantity: 'Latency over that with virtual channels, at 30%, 40% and 50% load',
      published: 'above 1, then below',
      ours: listed(ratios, 2),
      agreement: 'independent',
    },
    ratios[0] > 1 && ratios[1] < 1 && ratios[2] < 1,
    BASELINE_CAUSE,
  );
}

/** With O1TURN, and with adaptive routing. */
function choosingPeaks(sample: string, loads: readonly number[]): number[] {
  return CHOOSING.map((set) => peak(loads.map((load) => runCard(sample, load, FEWER_PACKETS, set))));
}

function gainRow(ours: number): Row {
  const gain = 100 * (ours / runCard('virtual-channels', 1, FEWER_PACKETS).throughput - 1);
  return compared(
    {
      quantity: 'Peak throughput over that with virtual channels: uniform, XY',
      published: '+17% to +53%, by order and routing',
      ours: `${gain < 0 ? '' : '+'}${gain.toFixed(0)}%`,
      agreement: 'independent',
    },
    gain >= 17 && gain <= 53,
    BASELINE_CAUSE,
  );
}

export const study: Study = {
  title: 'Crosspoint queues in a network card',
  run() {
    const xy = [0.9, 1].map((load) => runCard('uniform', load));
    const crossing = [0.6, 0.7].map((load) => runCard('bit-complement', load));
    const [o1turn, adaptive] = ['o1turn', 'adaptive'].map((sample) =>
      [0.9, 1].map((load) => runCard(sample, load, FEWER_PACKETS)),
    );
    const skewed = [0.8, 0.9].map((load) => runCard('exponential', load, FEWER_PACKETS));
    const orders = 'The source gives neither its orders nor their weights.';
    const choice = 'The source does not say how fill levels are measured, or ties broken.';
    return [
      exactRow('Idle latency of a chain through all 15 engines, cycles', '190', `${idleLatency(snake)}`),
      exactRow('FIFOs with XY, and with O1TURN', '164, 200', `${fifos('uniform')}, ${fifos('o1turn')}`),
      peakRow('uniform, XY', [91.1], [peak(xy)]),
      peakRow('uniform, O1TURN', [90], [peak(o1turn)], choice),
      peakRow('uniform, adaptive', [87.3], [peak(adaptive)], choice),
      peakRow('exponential, XY', [75], [peak(skewed)], orders),
      peakRow(
        'exponential, O1TURN and adaptive',
        [87.8, 88.6],
        choosingPeaks('exponential', [0.8, 0.9, 1]),
        orders,
      ),
      peakRow('bit complement, XY', [51.1], [peak(crossing)]),
      peakRow(
        'bit complement, O1TURN and adaptive',
        [49, 39.3],
        choosingPeaks('bit-complement', [0.4, 0.5, 0.6]),
        `${choice} Nor does it give its order.`,
      ),
      lossRow(
        'uniform at full load, with XY, O1TURN and adaptive',
        [5.9, 6.3, 9.6],
        [xy, o1turn, adaptive].map(([, full]) => full.loss),
        choice,
      ),
      lossRow(
        'bit complement with XY, at 60% and 70% load',
        [8.4, 14.5],
        crossing.map((it) => it.loss),
      ),
      gainRow(peak(xy)),
      baselineRow(),
    ];
  },
};
