import { fileURLToPath } from 'node:url';
import { translate } from '../../cli/import/booksim/index.ts';
import { importWith } from '../../cli/import/index.ts';
import { formatDiagnostic } from '../../server/files/format.ts';
import { nodeHost } from '../../server/files/host.ts';
import { compile } from '../../server/language/index.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';

export function dataPath(name: string) {
  return fileURLToPath(new URL(`data/${name}`, import.meta.url));
}

/** Imports and checks a config as `noc run` does. `text` stands in for the file's content. */
export function importOf(path: string, overrides: string[] = [], text?: string, translator = translate) {
  const imported = importWith(translator, path, overrides, text);
  const compilation = imported.text && compile(`${path}.noc`, nodeHost, { text: imported.text });
  const diagnostics = [
    ...imported.diagnostics,
    ...(compilation ? compilation.diagnostics : []).map(imported.relocate),
  ];
  const report = diagnostics.map((it) => formatDiagnostic(it, imported.sources)).join('\n');
  return { text: imported.text, model: compilation ? compilation.model : undefined, diagnostics, report };
}

export function runConfig(path: string, overrides: string[] = [], text?: string, translator = translate) {
  const { model, report } = importOf(path, overrides, text, translator);
  if (!model) throw new Error(report);
  return new Simulation(model).result();
}
