export { reportOfRun } from './run.ts';
export { reportOfSweep } from './sweep.ts';
