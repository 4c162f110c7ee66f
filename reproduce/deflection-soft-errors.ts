import { blockOf } from '../simulator/kernel/instrument.ts';
import { bufferCode, bufferCodeOf } from '../simulator/protection/buffer-code.ts';
import { parity } from '../simulator/protection/codes.ts';
import { nextHops } from '../simulator/protection/head-check.ts';
import { compared, runSample, simulateSample, type Study } from './study.ts';

const SAMPLE = 'deflection-soft-errors/protected.noc';
const ADDRESS_BITS = 6;

/** Every burst of 1 to 8 bits in a stored flit, and how many of them decode to the data. */
export function burstsRepaired(interleave: 'split' | 'block' | 'random'): {
  repaired: number;
  bursts: number;
} {
  const { model } = simulateSample(SAMPLE, { 'storage.interleave': interleave });
  const block = blockOf(bufferCode, model);
  if (!block) throw new Error(`${SAMPLE} has no buffer code`);
  const code = bufferCodeOf(block, model);
  const data = Uint8Array.from({ length: code.dataBits }, (_, bit) => Number(bit % 3 === 0));
  const sound = code.encode(data);
  const counts = { repaired: 0, bursts: 0 };
  for (let length = 1; length <= 8; length++) {
    for (let first = 0; first + length <= code.bits; first++, counts.bursts++) {
      const word = sound.map((bit, place) => bit ^ Number(place >= first && place < first + length));
      if (code.decode(word).data.every((bit, place) => bit === data[place])) counts.repaired++;
    }
  }
  return counts;
}

/** Over every pair, every hop and every burst of this length within the destination. */
export function routeCheckDetects(length: number): { detected: number; faults: number } {
  const simulation = simulateSample(SAMPLE);
  const nodes = simulation.model.topology.nodes.length;
  const next = (router: number, dst: number): number | undefined =>
    nextHops(simulation, { router, inPort: 0, dst, state: 0 }).at(0);
  const counts = { detected: 0, faults: 0 };
  for (let src = 0; src < nodes; src++) {
    for (let dst = 0; dst < nodes; dst++) {
      for (let from = src, to = next(from, dst); to !== undefined; from = to, to = next(from, dst)) {
        for (let first = 0; first + length <= ADDRESS_BITS; first++, counts.faults++) {
          if (next(from, dst ^ ((2 ** length - 1) << first)) !== to) counts.detected++;
        }
      }
    }
  }
  return counts;
}

/** The percentage of bursts of 4 to 8 bits that so many parity bits catch. */
function longBurstsCaught(bits: number): number {
  return 20 * [4, 5, 6, 7, 8].filter((length) => parity(Uint32Array.of(2 ** length - 1), bits) !== 0).length;
}

const patterns = ['uniform', 'tornado', 'bit_complement', 'transpose'];

/** In percent, by pattern: with the check merged into routing, and with a cycle of its own. */
function addedLatency(): number[][] {
  const latencies = (sample: string, route_delay: number): number[] =>
    patterns.map((pattern) => runSample(sample, { route_delay, pattern }).latency.packet.mean ?? NaN);
  const baseline = latencies('deflection-soft-errors/network.noc', 1);
  return [1, 2].map((delay) =>
    latencies(SAMPLE, delay).map((it, pattern) => 100 * (it / baseline[pattern] - 1)),
  );
}

const percentages = (values: readonly number[]): string => values.map((it) => `${it.toFixed(1)}%`).join(', ');

export const study: Study = {
  title: 'Deflection-aware routing against soft errors',
  run() {
    const [split, block, random] = (['split', 'block', 'random'] as const).map(burstsRepaired);
    const rates = [1, 2, 3].map(routeCheckDetects).map(({ detected, faults }) => (100 * detected) / faults);
    const [merged, apart] = addedLatency();
    return [
      compared(
        {
          quantity: 'Bursts of 1 to 8 bits repaired: split, block and random interleaving',
          published: 'all, not all, not all',
          ours: `${split.repaired}, ${block.repaired} and ${random.repaired} of ${split.bursts}`,
          agreement: 'exact',
        },
        split.repaired === split.bursts && Math.max(block.repaired, random.repaired) < split.bursts,
      ),
      compared(
        {
          quantity: 'Bursts of 4 to 8 bits that one parity bit catches',
          published: '40%',
          ours: `${longBurstsCaught(1)}%`,
          agreement: 'exact',
        },
        longBurstsCaught(1) === 40,
      ),
      compared(
        {
          quantity: 'The same with two parity bits',
          published: '99.95%',
          ours: `${longBurstsCaught(2)}%`,
          agreement: 'exact',
        },
        longBurstsCaught(2) > 99,
        'A solid burst of 4 or 8 bits leaves both parities as they were, so the figure cannot be for solid bursts.',
      ),
      compared(
        {
          quantity: 'Faults of 1, 2 and 3 bits in the destination that the route check alone detects',
          published: '54%, 67%, 70%',
          ours: percentages(rates),
          agreement: 'independent',
          note: 'Within 10 points. Ours is an enumeration of every pair, hop and burst.',
        },
        [54, 67, 70].every((published, index) => Math.abs(rates[index] - published) <= 10),
      ),
      compared(
        {
          quantity:
            'Added latency with the check merged into routing: uniform, tornado, bit complement, transpose',
          published: 'under 3%',
          ours: percentages(merged),
          agreement: 'independent',
          note: 'At 0.1 flits/node/cycle and an upset in 0.2% of hops. The source gives neither.',
        },
        merged.every((it) => it < 3),
      ),
      compared(
        {
          quantity: 'Added latency with the check in a cycle of its own',
          published: '6.5%',
          ours: percentages(apart),
          agreement: 'independent',
        },
        apart.every((it) => Math.abs(it - 6.5) <= 2),
        "A cycle more on a hop of five cannot cost so little. The source's latencies probably hold more queueing.",
      ),
    ];
  },
};
