// Another simulator's config, compiled by way of the .noc text that it stands for.
import { isAbsolute, resolve } from 'node:path';
import { compile, type Host } from '../server/language/index.ts';
import { importFile, isForeign } from './import/index.ts';
import type { Compiled, Input } from './input.ts';

export { isForeign };

/** Its diagnostics are placed in the config. Where that has errors, there is no text. */
export async function compileForeign(
  { file, overrides, set, seed, text: config }: Input,
  host: Host,
): Promise<Compiled & { readonly text: string | undefined }> {
  const path = resolve(file);
  const imported = await importFile(path, overrides, config);
  const { text } = imported;
  const compilation = compile(`${path}.noc`, host, text === undefined ? { text: '' } : { text, set, seed });
  const own = text === undefined ? [] : compilation.diagnostics.map((it) => imported.relocate(it));
  return {
    ...compilation,
    path,
    text,
    relocate: (diagnostic) => imported.relocate(diagnostic),
    model: text === undefined ? undefined : compilation.model,
    diagnostics: [...imported.diagnostics, ...own],
    files: [...[...imported.sources.keys()].filter((it) => isAbsolute(it)), ...compilation.files.slice(1)],
    sources: new Map([...imported.sources, ...compilation.sources]),
  };
}

/** Whether `name` is a key of the config, and not a param or setting of the text that it becomes. */
export async function isConfigKey(file: string, name: string, value: string): Promise<boolean> {
  if (name.includes('.') || !isForeign(resolve(file))) return false;
  const { diagnostics } = await importFile(resolve(file), [`${name}=${value}`]);
  return !diagnostics.some(({ code, place }) => code === 'unknown-key' && !isAbsolute(place.file));
}
