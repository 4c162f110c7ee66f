import { nodeHost } from '../../server/files/host.ts';
import { Status } from '../exit.ts';
import { compileForeign } from '../foreign.ts';
import { accept } from '../input.ts';

export async function importConfig(file: string, overrides: readonly string[]): Promise<number> {
  const compilation = await compileForeign({ file, overrides }, nodeHost);
  accept(compilation);
  process.stdout.write(`${compilation.text?.trimEnd()}\n`);
  return Status.done;
}
