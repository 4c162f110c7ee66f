import { compared, type Row, runSample, type Study, within } from './study.ts';

/** 512 bits at 200 MHz. */
const GBITS_PER_FLIT = 102.4;

export interface Outcome {
  /** In Gbit/s. */
  readonly throughput: number;
  /** In percent of the packets. */
  readonly loss: number;
}

/** The source injects 52,000 packets. At full load 100,000 cycles are about 8,400, after the FIFOs have filled. */
export function runCard(sample: string, load: number, measure = 100_000): Outcome {
  const { metrics } = runSample(`smartnic-crosspoint/${sample}.noc`, {
    load,
    'run.warmup': 20_000,
    'run.measure': measure,
  });
  return {
    throughput: (metrics.chain_throughput ?? 0) * GBITS_PER_FLIT,
    loss: 100 * (metrics.chain_loss ?? 0),
  };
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

function peakRow(what: string, published: number, ours: number, cause?: string): Row {
  const quantity = `Peak throughput, Gbit/s: ${what}`;
  const row = { quantity, published: published.toFixed(1), ours: ours.toFixed(1), note: 'Within 3%.' };
  return compared({ ...row, agreement: 'independent' }, within(ours, published, 0.03), cause);
}

function lossRow(what: string, published: readonly number[], ours: readonly number[], cause?: string): Row {
  const listed = (values: readonly number[]): string => values.map((it) => it.toFixed(1)).join(', ');
  const row = {
    quantity: `Packet loss, %: ${what}`,
    published: listed(published),
    ours: listed(ours),
    note: 'Within 2 points.',
  };
  return compared(
    { ...row, agreement: 'independent' },
    ours.every((it, index) => Math.abs(it - published[index]) <= 2),
    cause,
  );
}

export const study: Study = {
  title: 'Crosspoint queues in a network card',
  run() {
    const [xy, o1turn, adaptive] = ['uniform', 'o1turn', 'adaptive'].map((sample) => runCard(sample, 1));
    const crossing = [0.6, 0.7].map((load) => runCard('bit-complement', load));
    const choice = 'The source does not say how fill levels are measured, or ties broken.';
    return [
      exactRow('Idle latency of a chain through all 15 engines, cycles', '190', `${idleLatency(snake)}`),
      exactRow('FIFOs with XY, and with O1TURN', '164, 200', `${fifos('uniform')}, ${fifos('o1turn')}`),
      peakRow('uniform, XY', 91.1, xy.throughput),
      peakRow('uniform, O1TURN', 90, o1turn.throughput, choice),
      peakRow('uniform, adaptive', 87.3, adaptive.throughput, choice),
      peakRow('bit complement, XY', 51.1, Math.max(...crossing.map((it) => it.throughput))),
      lossRow(
        'uniform at full load, with XY, O1TURN and adaptive',
        [5.9, 6.3, 9.6],
        [xy.loss, o1turn.loss, adaptive.loss],
        choice,
      ),
      lossRow(
        'bit complement with XY, at 60% and 70% load',
        [8.4, 14.5],
        crossing.map((it) => it.loss),
      ),
    ];
  },
};
