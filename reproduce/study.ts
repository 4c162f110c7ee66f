// What every study shares. A file in this folder that exports `study` is one, named after the file.
import { join } from 'node:path';
import { nodeHost } from '../server/files/host.ts';
import { compile, type Overrides } from '../server/language/index.ts';
import { Simulation } from '../simulator/kernel/simulation.ts';
import type { Result } from '../simulator/result.ts';

export const agreements = {
  exact: 'It follows from the mechanism, and matches to the digit.',
  independent: 'It agrees, and nothing was chosen to make it.',
  calibrated: 'It agrees, but a value that the source leaves open was chosen with this result in view.',
  missed: 'It does not agree. The note gives the likely cause.',
  'cost table': 'It comes from synthesis figures that the source gives, not from simulation.',
} as const;

export interface Row {
  readonly quantity: string;
  readonly published: string;
  readonly ours: string;
  readonly agreement: keyof typeof agreements;
  /** The tolerance, what was calibrated, or the likely cause of a miss. */
  readonly note?: string;
}

export interface Study {
  readonly title: string;
  run(): Row[] | Promise<Row[]>;
}

/** A row that earns `agreement` only if `agrees`, and otherwise is a miss with its likely `cause`. */
export function compared(row: Row, agrees: boolean, cause?: string): Row {
  return agrees ? row : { ...row, agreement: 'missed', note: cause ?? row.note };
}

export function within(ours: number, published: number, tolerance: number): boolean {
  return Math.abs(ours - published) <= tolerance * Math.abs(published);
}

export function listed(values: readonly number[], digits: number): string {
  return values.map((value) => value.toFixed(digits)).join(', ');
}

export type { Overrides };

/** `sample` is a path under samples/models, and `set` is as `--set` takes it. */
export function simulateSample(sample: string, set: Overrides = {}, seed?: number): Simulation {
  const path = join(import.meta.dirname, '../samples/models', sample);
  const { model, diagnostics } = compile(path, nodeHost, { set, seed });
  if (!model) throw new Error(`${sample}: ${diagnostics.map(({ message }) => message).join('\n')}`);
  return new Simulation(model);
}

export function runSample(sample: string, set?: Overrides, seed?: number): Result {
  return simulateSample(sample, set, seed).result();
}
