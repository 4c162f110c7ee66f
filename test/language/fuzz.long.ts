import { fuzz } from './fuzzing.ts';

describe('the checker, at length', () => fuzz(2000 * Number(process.env.PROPERTY_RUNS ?? 1), 2));
