import type { Result } from '../simulator/result.ts';
import { SharedMemoryBank } from '../simulator/router/shared-memory/bank.ts';
import { compared, type Row, runSample, simulateSample, type Study, within } from './study.ts';

type Design = 'shared-memory' | 'wormhole';

export function runMesh(design: Design, side: number, load: number, measure = 4000): Result {
  const set = { side: `${side}x${side}`, load, 'run.warmup': measure / 2, 'run.measure': measure };
  return runSample(`shared-memory-switch/${design}.noc`, set);
}

/** Delivered flits with the pool over those with input FIFOs. */
export function gain(side: number, load: number, measure?: number): number {
  const [pooled, plain] = (['shared-memory', 'wormhole'] as const).map(
    (design) => runMesh(design, side, load, measure).throughput.accepted,
  );
  return pooled / plain;
}

/** The flits in the blocked queue, and the free blocks of its router. */
export function blockedOutput(): [queued: number, free: number] {
  const simulation = simulateSample('shared-memory-switch/blocked-output.noc');
  simulation.runUntil(500);
  const [middle, east] = [4, 0];
  const bank = simulation.bankOf[middle];
  if (!(bank instanceof SharedMemoryBank)) throw new Error('The sample has another router');
  // The flow that passes has a few flits in the pipeline, whose blocks are free again three cycles later.
  const passing = bank
    .connected(middle, 'out')
    .reduce((sum, port) => sum + (port === east ? 0 : bank.queued(middle, port)), 0);
  return [bank.queued(middle, east), bank.free(middle) + passing];
}

function saturationRow(side: number, published: readonly [number, number]): Row {
  const ours = (['shared-memory', 'wormhole'] as const).map(
    (design) => runMesh(design, side, 1).throughput.accepted,
  );
  return compared(
    {
      quantity: `Saturation on ${side}x${side}, flits/node/cycle: shared memory, wormhole`,
      published: published.map((it) => it.toFixed(2)).join(', '),
      ours: ours.map((it) => it.toFixed(2)).join(', '),
      agreement: 'independent',
      note: 'Within 15%.',
    },
    ours.every((it, index) => within(it, published[index], 0.15)),
    "Ours is the throughput at full load, and the source's the knee of a latency curve. Its pipeline and its unit of injection are not stated.",
  );
}

export const study: Study = {
  title: 'Shared-memory output queues',
  run() {
    const blocked = blockedOutput().join(', ');
    const ports = runMesh('shared-memory', 8, 0.1).metrics.port_throughput ?? 0;
    const [light, heavy, large] = [gain(8, 0.1), gain(8, 0.45), gain(16, 0.45)];
    const row = (quantity: string, published: string, ours: number, note?: string): Row => ({
      quantity,
      published,
      ours: ours.toFixed(2),
      agreement: 'independent',
      note,
    });
    return [
      compared(
        {
          quantity: 'A blocked output: flits queued, blocks left free',
          published: '31, 39',
          ours: blocked,
          agreement: 'exact',
          note: 'Derived from the thresholds.',
        },
        blocked === '31, 39',
      ),
      compared(
        row('Throughput on all ports, 8x8 at 0.1', '0.63', ports, 'Derived from the mean hops; within 5%.'),
        within(ports, 0.633, 0.05),
      ),
      compared(
        row('Throughput over wormhole, 8x8 at 0.1', 'alike', light, 'Within 5%.'),
        within(light, 1, 0.05),
      ),
      compared(row('Throughput over wormhole, 8x8 at 0.45', 'above 1', heavy), heavy > 1),
      compared(
        row('Throughput over wormhole, 16x16 at 0.45', '1.40', large, 'Within 0.10.'),
        Math.abs(large - 1.4) <= 0.1,
        'This load is far past saturation, where throughput depends on arbitration and on pause signalling, which the source does not give.',
      ),
      saturationRow(4, [0.4, 0.33]),
      saturationRow(8, [0.29, 0.23]),
    ];
  },
};
