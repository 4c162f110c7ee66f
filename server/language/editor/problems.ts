import { type Diagnostic, isError, quote } from '../diagnostics.ts';
import { placeOf } from '../syntax/source.ts';
import type { CheckedFile } from './file.ts';

export interface Problem extends Diagnostic {
  /** For an `include` line: what is wrong in the file that it brings in. */
  readonly causes?: readonly Diagnostic[];
}

const MOST_CAUSES = 20;

/** The file's own diagnostics, and one on each `include` whose files have errors or warnings. */
export function problemsOf(
  { tree, compilation }: CheckedFile,
  further: readonly Diagnostic[],
  isExcused: (diagnostic: Diagnostic) => boolean,
): Problem[] {
  const { fileReferences, trees } = compilation;
  const all = [...compilation.diagnostics, ...further].filter((it) => !isExcused(it));
  const problems: Problem[] = all.filter(({ place }) => place.file === tree.source.path);
  const claimed = new Set([tree.source.path]);
  const reach = (path: string): string[] => {
    if (claimed.has(path) || !trees.has(path)) return [];
    claimed.add(path);
    return [path, ...fileReferences.flatMap((it) => (it.at.source.path === path ? reach(it.path) : []))];
  };
  for (const { at, path } of fileReferences) {
    if (at.source !== tree.source) continue;
    const files = reach(path);
    const causes = all.filter(({ place, severity }) => severity !== 'hint' && files.includes(place.file));
    const first = causes.find(isError) ?? causes.at(0);
    if (!first) continue;
    const { severity, code, place } = first;
    const more = causes.length > 1 ? ` (and ${causes.length - 1} more)` : '';
    const message = `Line ${place.line} of ${quote(place.file.split(/[\\/]/).at(-1) ?? '')}: ${first.message}${more}`;
    problems.push({ severity, code, message, place: placeOf(at), causes: causes.slice(0, MOST_CAUSES) });
  }
  return problems;
}
