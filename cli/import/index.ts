// Other simulators' configs, as .noc text. Running a config runs exactly that text.
import { readText } from '../../server/files/text.ts';
import { type Diagnostic, Refusal } from '../../server/language/diagnostics.ts';
import { FileProblem } from '../../server/language/host.ts';
import { placeOf, Source } from '../../server/language/syntax/source.ts';
import { booksim } from './booksim/index.ts';
import { Import, type Importer, type Translator } from './importer.ts';
import { noxim } from './noxim/index.ts';

const importers: readonly Importer[] = [noxim, booksim];

export interface Imported {
  /** Missing where there is an error. */
  readonly text: string | undefined;
  /** Placed in the config, in a file that it names, or in an override. */
  readonly diagnostics: readonly Diagnostic[];
  /** Every file that was read, and each override. */
  readonly sources: ReadonlyMap<string, Source>;
  /** Moves a diagnostic of `text`, compiled as `PATH.noc`, to what its line came from. Others stay. */
  relocate(diagnostic: Diagnostic): Diagnostic;
}

function tryToRead(path: string): string | FileProblem {
  try {
    return readText(path);
  } catch (error) {
    if (error instanceof FileProblem) return error;
    throw error;
  }
}

function importerOf(path: string, text: string | FileProblem): Importer | undefined {
  const main = new Source(path, typeof text === 'string' ? text : '');
  return importers.find((it) => it.recognises(main));
}

/** Whether the file is a config that `importFile` knows. */
export function isForeign(path: string): boolean {
  return !/\.noc$/i.test(path) && importerOf(path, tryToRead(path)) !== undefined;
}

/** `path` is absolute, and `overrides` are `key=value` arguments. `text` stands in for the file's content. */
export async function importFile(
  path: string,
  overrides: readonly string[] = [],
  text = tryToRead(path),
): Promise<Imported> {
  return importWith(await importerOf(path, text)?.translator(), path, overrides, text);
}

/** `importFile` for a file whose format is known, or known to be none. */
export function importWith(
  translate: Translator | undefined,
  path: string,
  overrides: readonly string[] = [],
  text = tryToRead(path),
): Imported {
  const job = new Import();
  const main = job.open(path, typeof text === 'string' ? text : '');
  const start = main.span(0, 0);
  if (text instanceof FileProblem) job.report('error', start, 'unreadable-file', text.message);
  else if (translate) {
    try {
      translate(main, overrides, job);
    } catch (error) {
      if (!(error instanceof Refusal) || !error.diagnostic) throw error;
      job.diagnostics.push(error.diagnostic);
      job.failed = true;
    }
  } else {
    const formats = importers.map(({ format }) => format).join(', or ');
    job.report('error', start, 'bad-file', `This is not ${formats}.`);
  }
  const order = [...job.sources.keys()];
  return {
    text: job.failed ? undefined : job.out.toString(),
    diagnostics: job.diagnostics.sort(
      ({ place: a }, { place: b }) => order.indexOf(a.file) - order.indexOf(b.file) || a.line - b.line,
    ),
    sources: job.sources,
    relocate(diagnostic) {
      const { severity, code, message, place } = diagnostic;
      if (place.file !== `${path}.noc`) return diagnostic;
      const origin = job.out.originOf(place.line) ?? placeOf(start);
      return { severity, code, message: `In the imported text: ${message}`, place: origin };
    },
  };
}
