import { fuzz } from './fuzzing.ts';

describe('the checker, at length', () => fuzz(5000, 2));
