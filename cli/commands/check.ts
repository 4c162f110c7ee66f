import { analyse, finish } from '../../server/language/design/index.ts';
import { isError } from '../../server/language/index.ts';
import { Status } from '../exit.ts';
import { compileInput, describe, type Input } from '../input.ts';
import { json } from '../output/formats.ts';

export interface CheckOptions extends Pick<Input, 'set'> {
  readonly json?: boolean;
}

export async function check(files: readonly string[], options: CheckOptions): Promise<number> {
  const reports = [];
  for (const file of files) {
    const compilation = await compileInput({ file, set: options.set });
    const analysis = finish(analyse(compilation));
    const found = analysis.diagnostics.map((it) => compilation.relocate?.(it) ?? it);
    const diagnostics = [...compilation.diagnostics, ...found];
    reports.push({
      file: compilation.path,
      diagnostics: diagnostics.map(({ severity, code, message, place }) => ({
        severity,
        code,
        message,
        place,
      })),
      bounds: analysis.bounds ?? null,
    });
    if (!options.json && diagnostics.length > 0)
      process.stdout.write(`${describe(diagnostics, compilation)}\n`);
  }
  if (options.json) process.stdout.write(json({ format: 1, files: reports }));
  return reports.some(({ diagnostics }) => diagnostics.some(isError)) ? Status.refused : Status.done;
}
