import { cyclesOf, drawDelays, expectedYield, sampledYields } from '../simulator/router/timed/chip.ts';
import { designsOf } from '../simulator/router/timed/part.ts';
import { compared, runSample, simulateSample, type Study, within } from './study.ts';

const CHIPS = 20_000;
const PERIOD = 4;

/** Of a buffer with a nominal delay of 1, on `count` chips. */
export function drawStatistics(count: number): { mean: number; sigma: number; furthest: number } {
  const draws = Array.from(
    { length: count },
    (_, seed) => drawDelays([{ router: 0, nominal: [1], sigma: 0.1 }], seed)[0][0],
  );
  const mean = draws.reduce((a, b) => a + b) / count;
  const sigma = Math.sqrt(draws.reduce((sum, draw) => sum + (draw - mean) ** 2, 0) / (count - 1));
  return { mean, sigma, furthest: draws.reduce((most, draw) => Math.max(most, Math.abs(draw - 1)), 0) };
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

export const study: Study = {
  title: 'Process variation',
  run() {
    const corner = Number(runSample('process-variation/nominal.noc').latency.packet.max) - 2;
    const { mean, sigma, furthest } = drawStatistics(10_000);
    const designs = designsOf(simulateSample('process-variation/varied.noc').model);
    const periods = [PERIOD, 1.15 * PERIOD];
    const seeds = Array.from({ length: 100 }, (_, seed) => seed);
    const marked = seeds.filter(
      (seed) =>
        runSample('process-variation/varied.noc', {}, seed).metrics.slow_elements ===
        drawDelays(designs, seed)
          .flat()
          .filter((delay) => cyclesOf(delay, PERIOD) > 1).length,
    ).length;
    return [
      compared(
        {
          quantity: 'A lone 3-flit packet, corner to corner, from its first buffer',
          published: '17 cycles (3 a router, 2 for the tail)',
          ours: `${corner} cycles`,
          agreement: 'exact',
        },
        corner === 17,
      ),
      compared(
        {
          quantity: 'Mean, sigma and furthest of 10,000 drawn delays, over nominal',
          published: '100%, 10%, within 30%',
          ours: [mean, sigma, furthest].map(percent).join(', '),
          agreement: 'independent',
          note: 'Within 0.5 points. Cutting the tails at 3 sigma narrows sigma to 9.87%.',
        },
        within(mean, 1, 0.005) && within(sigma, 0.1, 0.05) && furthest <= 0.3,
      ),
      compared(
        {
          quantity: 'Chips that report just the elements whose delay exceeds the period',
          published: 'all',
          ours: `${marked} of ${seeds.length}`,
          agreement: 'exact',
        },
        marked === seeds.length,
      ),
      ...sampledYields(designs, periods, 1, CHIPS).map((sampled, index) => {
        const expected = expectedYield(designs, periods[index]);
        return compared(
          {
            quantity: `Timing yield with delays of 2, 3 and 4, at a period of ${periods[index].toFixed(1)}`,
            published: `${percent(expected)} (closed form)`,
            ours: percent(sampled),
            agreement: 'independent',
            note: 'Over 20,000 seeds, within three standard errors.',
          },
          Math.abs(sampled - expected) <= 3 * Math.sqrt((expected * (1 - expected)) / CHIPS),
        );
      }),
    ];
  },
};
