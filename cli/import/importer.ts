import { existsSync } from 'node:fs';
import { nodeHost } from '../../server/files/host.ts';
import { readText } from '../../server/files/text.ts';
import { Room } from '../../server/language/check/room.ts';
import { type Diagnostic, fail } from '../../server/language/diagnostics.ts';
import { textLimits } from '../../server/language/limits.ts';
import { placeOf, Source, type Span } from '../../server/language/syntax/source.ts';
import type { Severity } from '../../simulator/parts/part.ts';
import { NocText } from './noc-text.ts';

/** Of a config itself, in characters. Its tables may be as long as a .noc file. */
const LONGEST_CONFIG = 256 << 10;

/** Both simulators keep whole numbers in an `int`. */
export const LARGEST_INTEGER = 2 ** 31 - 1;

/** The files, findings and output of one import. A `Refusal` ends it. */
export class Import {
  readonly out = new NocText();
  readonly diagnostics: Diagnostic[] = [];
  readonly sources = new Map<string, Source>();
  failed = false;
  private readonly room = new Room(nodeHost.heapBytes);

  open(path: string, text: string): Source {
    const source = new Source(path, text);
    this.sources.set(path, source);
    return source;
  }

  /** Reads the first of the files that exists. Where none does, the `FileProblem` is that of the first. */
  openFirst(paths: readonly string[]): Source {
    const path = paths.find((it) => existsSync(it)) ?? paths[0];
    return this.open(path, readText(path));
  }

  /** Ends the import as soon as it is plain that its text could not be run in the memory that there is. */
  spend(at: Span, bytes: number): void {
    if (!this.room.take(bytes))
      fail(at, 'too-large', this.room.shortage('The network up to here', 'Make it smaller'));
  }

  /** Gives `main` back, or ends the import where it passes the limit. */
  config(main: Source): Source {
    if (main.text.length <= LONGEST_CONFIG) return main;
    const message = `A config may be ${LONGEST_CONFIG >> 10} KB long, and this one passes that here.`;
    fail(main.span(LONGEST_CONFIG, LONGEST_CONFIG), 'too-large', message);
  }

  report(severity: Severity, at: Span, code: string, message: string): void {
    this.failed ||= severity === 'error';
    const places = textLimits.diagnostics - this.diagnostics.length;
    // The last place is kept for an error, so that a failed import always shows one.
    if (places < (severity === 'error' ? 1 : 2)) return;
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
