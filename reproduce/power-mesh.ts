import type { Result } from '../simulator/result.ts';
import { figure } from '../simulator/summary.ts';
import { compared, type Row, runSample, type Study, within } from './study.ts';

export const LOADS = [0.1, 0.3, 0.5];

/** Packets received in 10,000 cycles, at each of `LOADS`. */
export const published: Readonly<Record<string, readonly number[]>> = {
  xy: [15_960, 47_226, 46_543],
  west_first: [16_051, 43_662, 42_310],
  north_last: [15_992, 44_040, 41_915],
  negative_first: [15_933, 43_042, 40_653],
  minimal_adaptive: [15_996, 43_546, 41_131],
};

export const TURN_MODELS = ['west_first', 'north_last', 'negative_first'];

const [NODES, PACKET_FLITS] = [16, 2];

/** The source does not say which of its four buffer layouts gave the table. Only this one comes within 15% of it. */
export const FITTING = { channels: 2, slots: 16 };

export function received(
  algorithm: string,
  load: number,
  set: Readonly<Record<string, number | boolean>> = {},
): number {
  const { throughput, window } =
    algorithm === 'xy'
      ? runSample('power-mesh/xy.noc', { ...set, load })
      : runSample('power-mesh/adaptive.noc', { ...set, load, algorithm });
  return Math.round((throughput.accepted * NODES * window.cycles) / PACKET_FLITS);
}

export function withBuffers(channels: number, slots: number, load: number): Result {
  return runSample('power-mesh/xy.noc', { channels, slots, load });
}

function routingRow(algorithm: string, ours: readonly number[]): Row {
  const row = {
    quantity: `Packets received at ${LOADS.join(', ')} packets a node and cycle: ${algorithm}, 2 VCs of 16 flits`,
    published: published[algorithm].map(figure).join('; '),
    ours: ours.map(figure).join('; '),
    note: "Within 15%. Of the source's four buffer layouts, this one was picked to fit.",
  };
  return compared(
    { ...row, agreement: 'calibrated' },
    ours.every((packets, load) => within(packets, published[algorithm][load], 0.15)),
  );
}

function bufferRows(): Row[] {
  const [many, one] = [withBuffers(8, 8, 0.5), withBuffers(1, 64, 0.5)].map((it) => it.throughput.accepted);
  const { energy } = withBuffers(8, 8, 0.1);
  const ratio = energy.total / withBuffers(1, 64, 0.1).energy.total;
  const split = [energy.buffer, energy.link, energy.crossbar, energy.arbiter]
    .map((it) => Math.round((61 * it) / energy.total))
    .join(' : ');
  return [
    compared(
      {
        quantity: 'Throughput under overload, 8 VCs of 8 flits over 1 of 64',
        published: 'above 1',
        ours: (many / one).toFixed(2),
        agreement: 'independent',
      },
      many > one,
    ),
    compared(
      {
        quantity: 'Power below saturation, the same two',
        published: 'about 1',
        ours: ratio.toFixed(3),
        agreement: 'independent',
        note: 'Within 3%.',
      },
      within(ratio, 1, 0.03),
    ),
    compared(
      {
        quantity: 'Power of buffers, links, crossbars and arbiters',
        published: '22 : 17 : 15 : 7',
        ours: split,
        agreement: 'cost table',
        note: 'The shares are the default table.',
      },
      split === '22 : 17 : 15 : 7',
    ),
  ];
}

export const study: Study = {
  title: 'A mesh with a power model',
  run() {
    const algorithms = Object.keys(published);
    const theirs = algorithms.map((it) => published[it][2]);
    const ours = algorithms.map((it) => received(it, 0.5));
    const lead = ([xy, ...others]: number[]): number => xy / Math.max(...others.slice(0, TURN_MODELS.length));
    return [
      ...algorithms.map((it) =>
        routingRow(
          it,
          LOADS.map((load) => received(it, load, FITTING)),
        ),
      ),
      compared(
        {
          quantity: 'The same five at 0.5, with 4 VCs of 4 flits',
          published: theirs.map(figure).join('; '),
          ours: ours.map(figure).join('; '),
          agreement: 'independent',
          note: 'Within 15%.',
        },
        ours.every((packets, index) => within(packets, theirs[index], 0.15)),
        "BookSim's XY is within 1% of ours here. The source's router probably had fewer VCs, or freed them later.",
      ),
      compared(
        {
          quantity: 'XY over the best turn model, there',
          published: lead(theirs).toFixed(2),
          ours: lead(ours).toFixed(2),
          agreement: 'independent',
          note: 'Above 1.',
        },
        lead(ours) > 1,
      ),
      ...bufferRows(),
    ];
  },
};
