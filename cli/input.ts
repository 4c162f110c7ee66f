// From a file on the command line to a checked model.
import { resolve } from 'node:path';
import { formatDiagnostic } from '../server/files/format.ts';
import { nodeHost } from '../server/files/host.ts';
import { type Compilation, compile, type Diagnostic, type Host, isError } from '../server/language/index.ts';
import type { Model } from '../simulator/model.ts';
import { Diagnosed, Refused } from './exit.ts';
import type { Assignments } from './report-data.ts';

export interface Input {
  readonly file: string;
  /** `key=value`, for another simulator's config. */
  readonly overrides?: readonly string[];
  readonly set?: Assignments;
  readonly seed?: number;
  /** Stands in for the file's content. */
  readonly text?: string;
}

export interface Compiled extends Compilation {
  /** For a config: moves a diagnostic of the text that it stands for into the config itself. */
  relocate?(diagnostic: Diagnostic): Diagnostic;
}

export type Checked = Compilation & { readonly model: Model };

export async function compileInput(input: Input, host: Host = nodeHost): Promise<Compiled> {
  const { file, overrides = [], set, seed, text } = input;
  const path = resolve(file);
  if (!path.endsWith('.noc')) {
    const { compileForeign, isForeign } = await import('./foreign.ts');
    if (isForeign(path)) return compileForeign(input, host);
  }
  if (overrides.length > 0) {
    const [first] = overrides;
    const advice = first.includes('=') ? `For a .noc file, write \`--set ${first}\`.` : 'Name one file.';
    throw new Refused(`\`${first}\` is not expected here. ${advice}`);
  }
  return compile(path, host, { set, seed, text });
}

export function describe(
  diagnostics: readonly Diagnostic[],
  { sources }: Pick<Compilation, 'sources'>,
): string {
  return diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, sources)).join('\n');
}

/** Refuses a file with errors, and prints the warnings of one without. */
export function accept(compilation: Compilation): Checked {
  const { model, diagnostics } = compilation;
  if (!model) throw new Diagnosed(describe(diagnostics.filter(isError), compilation));
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  if (warnings.length > 0) process.stderr.write(`${describe(warnings, compilation)}\n`);
  return { ...compilation, model };
}
