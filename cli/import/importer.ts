import type { Diagnostic } from '../../server/language/diagnostics.ts';
import { textLimits } from '../../server/language/limits.ts';
import { placeOf, Source, type Span } from '../../server/language/syntax/source.ts';
import type { Severity } from '../../simulator/parts/part.ts';
import { NocText } from './noc-text.ts';

/** The files, findings and output of one import. */
export class Import {
  readonly out = new NocText();
  readonly diagnostics: Diagnostic[] = [];
  readonly sources = new Map<string, Source>();
  failed = false;

  open(path: string, text: string): Source {
    const source = new Source(path, text);
    this.sources.set(path, source);
    return source;
  }

  report(severity: Severity, at: Span, code: string, message: string): void {
    this.failed ||= severity === 'error';
    const room = textLimits.diagnostics - this.diagnostics.length;
    // The last place is kept for an error, so that a failed import always shows one.
    if (room < (severity === 'error' ? 1 : 2)) return;
    const place = placeOf(at);
    const repeated = this.diagnostics.some(
      (it) => it.message === message && it.place.line === place.line && it.place.file === place.file,
    );
    if (!repeated) this.diagnostics.push({ severity, code, message, place });
  }
}

/** `overrides` are `key=value` arguments from the command line. */
export type Translator = (main: Source, overrides: readonly string[], job: Import) => void;

export interface Importer {
  /** Completes "This is not ...". */
  readonly format: string;
  recognises(main: Source): boolean;
  translator(): Promise<Translator>;
}
