// From a file on the command line to a checked model.
import { resolve } from 'node:path';
import { formatDiagnostic } from '../server/files/format.ts';
import { nodeHost } from '../server/files/host.ts';
import { type Compilation, compile, type Diagnostic, isError } from '../server/language/index.ts';
import type { Model } from '../simulator/model.ts';
import { Diagnosed } from './exit.ts';

export type Assignments = Readonly<Record<string, string>>;

export interface InputOptions {
  readonly set?: Assignments;
  readonly seed?: number;
}

export type Checked = Compilation & { readonly model: Model };

export async function compileFile(file: string, { set, seed }: InputOptions = {}): Promise<Compilation> {
  return compile(resolve(file), nodeHost, { set, seed });
}

export function describe(diagnostics: readonly Diagnostic[], { sources }: Compilation): string {
  return diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, sources)).join('\n');
}

/** Refuses a file with errors. */
export function checked(compilation: Compilation): Checked {
  const { model, diagnostics } = compilation;
  if (!model) throw new Diagnosed(describe(diagnostics.filter(isError), compilation));
  return { ...compilation, model };
}

export function printWarnings(compilation: Compilation): void {
  const warnings = compilation.diagnostics.filter(({ severity }) => severity === 'warning');
  if (warnings.length > 0) process.stderr.write(`${describe(warnings, compilation)}\n`);
}

export async function load(file: string, options: InputOptions): Promise<Checked> {
  const compilation = checked(await compileFile(file, options));
  printWarnings(compilation);
  return compilation;
}
