import { nodeHost } from '../../server/files/host.ts';
import { Status } from '../exit.ts';
import { compileForeign } from '../foreign.ts';
import { accept } from '../input.ts';

export function importConfig(file: string, overrides: readonly string[]): number {
  const compilation = compileForeign({ file, overrides }, nodeHost);
  accept(compilation);
  process.stdout.write(`${compilation.text?.trimEnd()}\n`);
  return Status.done;
}
