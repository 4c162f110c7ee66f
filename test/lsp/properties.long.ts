import {
  everyPrefix,
  everyStatement,
  randomEdits,
  randomLayouts,
  randomReparses,
  samples,
} from './properties.ts';

describe('every sample, half-typed or edited at random', () => {
  for (const sample of samples) {
    it(sample.name, () => {
      const runs = (sample === everyStatement ? 1000 : 20) * Number(process.env.PROPERTY_RUNS ?? 1);
      everyPrefix(sample);
      randomEdits(sample, runs);
      randomLayouts(sample, 2 * runs);
      randomReparses(sample, runs / 10);
    });
  }
});
