import { isError } from '../../server/language/index.ts';
import { Status } from '../exit.ts';
import { compileInput, describe } from '../input.ts';

export async function check(files: readonly string[], { json }: { json?: boolean }): Promise<number> {
  const reports = [];
  for (const file of files) {
    const compilation = await compileInput({ file });
    const { path, diagnostics } = compilation;
    reports.push({ file: path, diagnostics });
    if (!json && diagnostics.length > 0) console.log(describe(diagnostics, compilation));
  }
  if (json) console.log(JSON.stringify({ format: 1, files: reports }, null, 2));
  return reports.some(({ diagnostics }) => diagnostics.some(isError)) ? Status.refused : Status.done;
}
