import { fuzz } from './fuzzing.ts';

describe('the checker, at length', () => fuzz(8000, 2));
