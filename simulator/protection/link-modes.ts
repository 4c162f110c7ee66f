// The modes of a link, and what the debugger shows of them and of the tree that picks them.
import type { AtLink } from '../inspect/link-fields.ts';
import {
  Collection,
  field,
  type Fields,
  listOf,
  oneOf,
  Shape,
  Types,
  type Value,
} from '../inspect/values.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { classify, type Confusion, scoresOf, type Tree } from './decision-tree.ts';
import { errorClass, errorClasses, featureNames, levelName, type Predictor } from './predictor.ts';

/** Each is the cheapest that copes with the class of errors at its index. */
export const modes = ['plain', 'secded', 'relaxed'] as const;
export const Mode = { Plain: 0, Secded: 1, Relaxed: 2 };

export interface Crossing {
  readonly mode: number;
  /** What the tree was asked, if there is one. */
  readonly features: readonly number[] | undefined;
  /** Wires that were late, or would have been at full speed. */
  late: number;
  syndrome: number;
}

interface Modes {
  readonly simulation: Simulation;
  latest(link: number): Crossing | undefined;
  confusion(link: number): Confusion;
  predictor(link: number): Predictor | undefined;
  features(link: number): readonly number[] | undefined;
}

const condition = (feature: number, level: number): string =>
  `${featureNames[feature]} ${levelName(feature, level)}`;

function labelsOf({ label, test }: Tree): number[] {
  return test ? test.branches.flatMap(labelsOf) : [label];
}

/** A line for each leaf. Branches that all agree are shown as one. */
function rulesOf(tree: Tree, path: readonly string[] = []): string[] {
  const [{ test }, labels] = [tree, new Set(labelsOf(tree))];
  if (!test || labels.size === 1) return [`${path.join(', ') || 'always'}: ${modes[[...labels][0]]}`];
  return test.branches.flatMap((branch, level) => rulesOf(branch, [...path, condition(test.feature, level)]));
}

function pathOf({ instrument, link }: AtLink<Modes>, features: readonly number[] | undefined): string | null {
  const tree = instrument.predictor(link)?.tree;
  if (!tree || !features) return null;
  const path: number[] = [];
  const mode = classify(tree, features, path);
  return `${path.map((feature) => condition(feature, features[feature])).join(', ') || 'always'}: ${modes[mode]}`;
}

const rowShape = new Shape<readonly number[]>(
  'crossings by mode',
  Object.fromEntries(modes.map((mode, at) => [mode, field(Types.count, `Sent ${mode}.`, (row) => row[at])])),
  (row) => modes.map((mode, at) => `${row[at]} ${mode}`).join(', '),
);

function accuracyOf(matrix: Confusion): number | null {
  return matrix.flat().some(Boolean) ? scoresOf(matrix).accuracy : null;
}

const rows: Fields<Confusion> = Object.fromEntries(
  errorClasses.map((name, at) => [
    name,
    field(rowShape.type, `Flits with ${['no', 'one or two', 'more'][at]} late wires.`, (it) =>
      rowShape.of(it[at]),
    ),
  ]),
);

const confusionShape = new Shape<Confusion>(
  'confusion matrix',
  { ...rows, accuracy: field(Types.fraction, 'The share that got the mode they needed.', accuracyOf) },
  (it) => it.map((row) => row.join(' ')).join(' / '),
);

const featureShape = new Shape<readonly number[]>(
  'features',
  Object.fromEntries(
    featureNames.map((name, at) => {
      const type = oneOf([0, 1, 2].map((level) => levelName(at, level)));
      return [name, field(type, 'Its class.', (it) => levelName(at, it[at]))];
    }),
  ),
  (it) => it.map((level, feature) => condition(feature, level)).join(', '),
);

function ofLatest(read: (crossing: Crossing, at: AtLink<Modes>) => Value): (at: AtLink<Modes>) => Value {
  return (at) => {
    const crossing = at.instrument.latest(at.link);
    return crossing ? read(crossing, at) : null;
  };
}

export const linkModeShape = new Shape<AtLink<Modes>>(
  'link modes',
  {
    mode: field(
      oneOf(modes),
      'How its latest flit was sent.',
      ofLatest((it) => modes[it.mode]),
    ),
    needed: field(
      oneOf(modes),
      'The cheapest mode that would have done.',
      ofLatest((it) => modes[errorClass(it.late)]),
    ),
    syndrome: field(
      Types.count,
      "The decoder's, for that flit.",
      ofLatest((it) => it.syndrome),
    ),
    path: field(
      Types.text,
      'The way that it took through the tree.',
      ofLatest((it, at) => pathOf(at, it.features)),
    ),
    features: field(featureShape.type, 'What the tree would be asked now.', (it) =>
      featureShape.of(it.instrument.features(it.link)),
    ),
    tree: field(listOf(Types.text), 'Its decision tree, a line for each leaf.', ({ instrument, link }) => {
      const tree = instrument.predictor(link)?.tree;
      return tree ? Collection.of(rulesOf(tree), (rule) => rule) : null;
    }),
    confusion: field(confusionShape.type, 'Its flits since cycle 0.', (it) =>
      confusionShape.of(it.instrument.confusion(it.link)),
    ),
    test: field(confusionShape.type, 'How the tree did on the test set.', (it) =>
      confusionShape.of(it.instrument.predictor(it.link)?.test),
    ),
  },
  ({ instrument, link }) => {
    const latest = instrument.latest(link);
    return latest ? `${modes[latest.mode]}, needed ${modes[errorClass(latest.late)]}` : 'unused';
  },
);
