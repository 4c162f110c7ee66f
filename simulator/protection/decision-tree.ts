// Decision trees over features with a few levels each, learnt by ID3.

export interface Example {
  /** The level of each feature. */
  readonly features: readonly number[];
  readonly label: number;
  /** How many samples it stands for. */
  readonly weight: number;
}

/** A leaf has no `test`. */
export interface Tree {
  /** That of most samples here. */
  readonly label: number;
  readonly test?: { readonly feature: number; readonly branches: readonly Tree[] };
}

function weightOf(examples: readonly Example[]): number {
  return examples.reduce((sum, { weight }) => sum + weight, 0);
}

function weightsByLabel(examples: readonly Example[]): Map<number, number> {
  const weights = new Map<number, number>();
  for (const { label, weight } of examples) weights.set(label, (weights.get(label) ?? 0) + weight);
  return weights;
}

/** In bits, for all of the samples together. */
function information(examples: readonly Example[]): number {
  const total = weightOf(examples);
  return [...weightsByLabel(examples).values()].reduce((sum, it) => sum - it * Math.log2(it / total), 0);
}

/** As if samples were replicated until every label that has any had as many as the others. */
export function balanced(examples: readonly Example[]): Example[] {
  const weights = weightsByLabel(examples);
  return examples.map((it) => ({ ...it, weight: it.weight / (weights.get(it.label) ?? 1) }));
}

/** A path has at most `depth` tests. There must be an example, and none of weight 0. */
export function id3(examples: readonly Example[], levels: number, depth: number): Tree {
  const grow = (here: readonly Example[], unused: readonly number[], tests: number): Tree => {
    const weights = [...weightsByLabel(here)];
    const [label] = weights.reduce((most, it) => (it[1] > most[1] ? it : most));
    if (weights.length === 1 || tests === 0 || unused.length === 0) return { label };
    const { feature, parts } = unused
      .map((feature) => {
        const parts = Array.from({ length: levels }, (_, level) =>
          here.filter((it) => it.features[feature] === level),
        );
        return { feature, parts, left: parts.reduce((sum, part) => sum + information(part), 0) };
      })
      .reduce((best, it) => (it.left < best.left ? it : best));
    const rest = unused.filter((it) => it !== feature);
    const branches = parts.map((part) => (part.length > 0 ? grow(part, rest, tests - 1) : { label }));
    return { label, test: { feature, branches } };
  };
  return grow(examples, [...examples[0].features.keys()], depth);
}

/** The label for these features. `path` gets the features that were tested, in order. */
export function classify(tree: Tree, features: readonly number[], path?: number[]): number {
  if (!tree.test) return tree.label;
  path?.push(tree.test.feature);
  return classify(tree.test.branches[features[tree.test.feature]], features, path);
}

/** Counts by true label, then by predicted label. */
export type Confusion = readonly (readonly number[])[];

export interface Scores {
  readonly accuracy: number;
  /** The harmonic mean of precision and recall, each averaged over the labels. */
  readonly fScore: number;
  /** The share of samples whose label is higher than predicted. */
  readonly under: number;
}

export function scoresOf(matrix: Confusion): Scores {
  const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
  const meanShare = (whole: (label: number) => number): number =>
    sum(matrix.map((row, label) => (row[label] > 0 ? row[label] / whole(label) : 0))) / matrix.length;
  const total = sum(matrix.flat());
  const recall = meanShare((label) => sum(matrix[label]));
  const precision = meanShare((label) => sum(matrix.map((row) => row[label])));
  return {
    accuracy: sum(matrix.map((row, label) => row[label])) / total,
    fScore: precision + recall > 0 ? (2 * precision * recall) / (precision + recall) : 0,
    under: sum(matrix.flatMap((row, label) => row.slice(0, label))) / total,
  };
}
