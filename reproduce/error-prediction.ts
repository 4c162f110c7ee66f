import type { Simulation } from '../simulator/kernel/simulation.ts';
import { type Confusion, type Scores, scoresOf } from '../simulator/protection/decision-tree.ts';
import { LinkCode } from '../simulator/protection/link-code.ts';
import { featureNames, type Predictor } from '../simulator/protection/predictor.ts';
import { compared, type Row, runSample, simulateSample, type Study } from './study.ts';

/** By true outcome, then by prediction: none, few, many. */
export const PUBLISHED: Confusion = [
  [5981.8, 1902.8, 483.1],
  [121.1, 565.0, 334.1],
  [0.8, 159.8, 651.5],
];

/** The trees' scores, and those of the baselines on the same outcomes. */
export function againstBaselines(matrix: Confusion): Record<'trees' | 'random' | 'secded', Scores> {
  const totals = matrix.map((row) => row.reduce((a, b) => a + b));
  return {
    trees: scoresOf(matrix),
    random: scoresOf(totals.map((total) => [total / 3, total / 3, total / 3])),
    secded: scoresOf(totals.map((total) => [0, total, 0])),
  };
}

function predictorsOf({ instruments, model }: Simulation): Predictor[] {
  const code = instruments.find((it) => it instanceof LinkCode);
  return model.topology.links.flatMap((_, link) => code?.predictor(link) ?? []);
}

/** Trains the tree of every link, and adds up their test sets. */
export function training(delay: number): { matrix: Confusion; predictors: Predictor[] } {
  const predictors = predictorsOf(simulateSample('error-prediction/predicted.noc', { delay }));
  const matrix = PUBLISHED.map((row, truth) =>
    row.map((_, guess) => predictors.reduce((sum, { test }) => sum + test[truth][guess], 0)),
  );
  return { matrix, predictors };
}

export function hotNetwork(mode: 'predicted' | 'secded' | 'random'): { resends: number; energy: number } {
  const { metrics, energy } = runSample(`error-prediction/${mode}.noc`, { delay: 1.03 });
  return { resends: metrics.packet_resends ?? NaN, energy: energy.perFlit ?? NaN };
}

const percent = (...shares: number[]): string => shares.map((it) => `${(100 * it).toFixed(1)}%`).join(', ');
const near = (share: number, published: number, points: number): boolean =>
  Math.abs(100 * share - published) <= points;
const SUBSTITUTE = "Our fault model stands in for the source's, whose constants are not published.";

function scoringRow(): Row {
  const { trees, random, secded } = againstBaselines(PUBLISHED);
  const ours = [trees.accuracy, trees.fScore, trees.under, random.under, secded.under];
  return compared(
    {
      quantity:
        "From the source's confusion matrix: accuracy, F-score, and resends of trees, random and SECDED",
      published: '70.6%, 61.0%, 2.8%, 8.6%, 8.0%',
      ours: percent(...ours),
      agreement: 'exact',
    },
    [70.6, 61.0, 2.8, 8.6, 8.0].every((published, index) => near(ours[index], published, 0.05)),
  );
}

function trainingRows(): Row[] {
  const { matrix, predictors } = training(1.03);
  const { trees, random, secded } = againstBaselines(matrix);
  const faster = [1.01, 0.99].map((delay) => scoresOf(training(delay).matrix).accuracy);
  const fScores = [trees, random, secded].map(({ fScore }) => fScore);
  const roots = predictors.filter(
    ({ tree }) => tree.test?.feature === featureNames.indexOf('temperature'),
  ).length;
  return [
    compared(
      {
        quantity: 'Accuracy of the trained trees at a delay of 1.03 periods',
        published: '70.6%',
        ours: percent(trees.accuracy),
        agreement: 'calibrated',
        note: "Within 5 points. The fault model's constants are fitted to the source's shares of the three outcomes.",
      },
      near(trees.accuracy, 70.6, 5),
    ),
    compared(
      {
        quantity: 'F-score: trees, random, SECDED',
        published: '61.0%, 33.3%, 6.1%',
        ours: percent(...fScores),
        agreement: 'calibrated',
        note: 'Within 5 points.',
      },
      [61.0, 33.3, 6.1].every((published, index) => near(fScores[index], published, 5)),
      SUBSTITUTE,
    ),
    compared(
      {
        quantity: 'Samples that force a source resend: trees, random, SECDED',
        published: '2.8%, 8.6%, 8.0%',
        ours: percent(trees.under, random.under, secded.under),
        agreement: 'calibrated',
        note: "Within 1.5 points, and under half of either baseline's.",
      },
      near(trees.under, 2.8, 1.5) && trees.under < Math.min(random.under, secded.under) / 2,
    ),
    compared(
      {
        quantity: 'Accuracy at 1.01 and 0.99',
        published: '71.1%, 77.7%',
        ours: percent(...faster),
        agreement: 'calibrated',
      },
      near(faster[0], 71.1, 5) && near(faster[1], 77.7, 5),
      `${SUBSTITUTE} It is fitted at 1.03.`,
    ),
    compared(
      {
        quantity: 'Trees that test temperature first',
        published: '48 of 48',
        ours: `${roots} of ${predictors.length}`,
        agreement: 'calibrated',
      },
      roots === predictors.length,
      `${SUBSTITUTE} In it, utilisation tells nearly as much as temperature.`,
    ),
  ];
}

function networkRows(): Row[] {
  const runs = (['predicted', 'secded', 'random'] as const).map(hotNetwork);
  const row = (quantity: string, [trees, ...baselines]: number[]): Row =>
    compared(
      {
        quantity: `${quantity}: trees, SECDED, random`,
        published: 'least with trees',
        ours: [trees, ...baselines].map((it) => it.toFixed(0)).join(', '),
        agreement: 'independent',
        note: "Order only: uniform traffic on hot, worn links stands in for the source's traces.",
      },
      trees < Math.min(...baselines),
    );
  return [
    row(
      'Source resends',
      runs.map((it) => it.resends),
    ),
    row(
      'Picojoules for each flit delivered',
      runs.map((it) => it.energy),
    ),
  ];
}

export const study: Study = {
  title: 'Link error prediction',
  run: () => [scoringRow(), ...trainingRows(), ...networkRows()],
};
