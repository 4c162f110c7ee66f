import { fuzzImport } from './fuzzing.ts';

describe('BookSim import of any text', () => {
  it('gives a model or an error', () => fuzzImport(6000 * Number(process.env.PROPERTY_RUNS ?? 1)));
});
