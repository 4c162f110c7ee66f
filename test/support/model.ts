import { resolve } from 'node:path';
import { formatDiagnostic } from '../../server/files/format.ts';
import { nodeHost } from '../../server/files/host.ts';
import { compile, type CompileOptions, isError } from '../../server/language/index.ts';

/** `files` holds texts by path, which `include` finds before the disk. `path` is where the text is said to be. */
type Options = CompileOptions & { files?: Record<string, string>; path?: string };

export function compilationOf(text: string, { files = {}, path = 'test.noc', ...options }: Options = {}) {
  const texts = new Map(Object.entries(files).map(([name, content]) => [resolve(name), content]));
  const host = { ...nodeHost, readText: (file: string) => texts.get(file) ?? nodeHost.readText(file) };
  return compile(resolve(path), host, { ...options, text });
}

export function diagnosticsOf(text: string, options?: Options) {
  return compilationOf(text, options).diagnostics;
}

/** Throws the errors, as `noc check` prints them. */
export function modelOf(text: string, options?: Options) {
  const { model, diagnostics, sources } = compilationOf(text, options);
  if (model) return model;
  const errors = diagnostics.filter(isError).map((error) => formatDiagnostic(error, sources));
  throw new Error(errors.join('\n'));
}
