// The values of a config. A bad one is reported, and the nearest good one stands in for it.
import { dirname, resolve } from 'node:path';
import { quote } from '../../../server/language/diagnostics.ts';
import { FileProblem } from '../../../server/language/host.ts';
import { matchIgnoringCase } from '../../../server/language/suggest.ts';
import { placeOf, type Source } from '../../../server/language/syntax/source.ts';
import { type Import, LARGEST_INTEGER } from '../importer.ts';
import { type Line, numberOf } from '../noc-text.ts';
import { choiceAdvice, lacks, notANumber, notWhole, outOfRange } from '../wording.ts';
import type { Entries, Entry } from './entries.ts';
import { dispensable, type Key, typical } from './keys.ts';

/** A key at the top of the file, or an entry further in. */
type Named = Key | Entry;

export class Config {
  constructor(
    readonly job: Import,
    readonly main: Source,
    readonly entries: Entries,
  ) {}

  /** Where the key is missing, its typical value at the start of the file. */
  entry(named: Named): Entry {
    if (typeof named !== 'string') return named;
    const written = this.entries.get(named);
    if (written) return written;
    const entry = { ...this.main.span(0, 0), key: named, value: typical[named] };
    if (entry.value && !dispensable.includes(named)) {
      this.warn(
        entry,
        'missing-setting',
        `\`${named}\` is missing, which Noxim does not allow. It is taken to be ${entry.value}.`,
      );
    }
    return entry;
  }

  text(named: Named): string {
    const { key, value } = this.entry(named);
    if (typeof value === 'string') return value;
    this.error(named, 'wrong-type', `\`${key}\` needs one value, not a list or a block.`);
    return '';
  }

  /** One value counts as a list of one. */
  items(entry: Entry): readonly Entry[] {
    if (Array.isArray(entry.value)) return entry.value as readonly Entry[];
    return entry.value === '' ? [] : [entry];
  }

  real(named: Named, min: number, max: number): number {
    const [{ key }, text] = [this.entry(named), this.text(named)];
    const value = numberOf(text);
    if (value === undefined) this.error(named, 'wrong-type', notANumber(key, text));
    else if (value < min || value > max) this.error(named, 'out-of-range', outOfRange(key, value, min, max));
    return Math.min(max, Math.max(min, value ?? min));
  }

  integer(named: Named, min = 0, max = LARGEST_INTEGER): number {
    const value = this.real(named, min, max);
    if (!Number.isInteger(value)) this.error(named, 'not-whole', notWhole(this.entry(named).key, value));
    return Math.round(value);
  }

  flag(key: Key): boolean {
    const text = this.text(key);
    if (/^(true|yes|y|on|1)$/i.test(text)) return true;
    if (!/^(false|no|n|off|0)$/i.test(text))
      this.error(
        key,
        'wrong-type',
        `\`${key}\` needs \`true\` or \`false\`, not ${text ? quote(text) : 'nothing'}.`,
      );
    return false;
  }

  /** `lacking` are Noxim's other names, each with what to do instead. */
  choice<N extends string>(
    named: Named,
    names: readonly N[],
    lacking: Readonly<Record<string, string>> = {},
  ): N | undefined {
    const text = this.text(named);
    const name = matchIgnoringCase(text, [...names, ...Object.keys(lacking)]);
    if (name === undefined) {
      const complaint = `${quote(text)} is no \`${this.entry(named).key}\` that Noxim has.`;
      this.error(named, 'unknown-name', `${complaint} ${choiceAdvice(text, names)}`);
    } else if (name in lacking) this.refuse(named, lacking[name]);
    return names.find((it) => it === name);
  }

  /** Noxim looks in its working directory. A file beside the config comes first, so that the two can move together. */
  file(key: Key): Source | undefined {
    const name = this.text(key).replaceAll('\\', '/');
    try {
      if (name === '' || name.includes('\0')) throw new FileProblem('It names none.');
      return this.job.openFirst([resolve(dirname(this.main.path), name), resolve(name)]);
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      this.error(key, 'unreadable-file', `The file of \`${key}\` cannot be read. ${error.message}`);
      return undefined;
    }
  }

  refuse(named: Named, advice: string): void {
    const feature = `${this.entry(named).key}: ${this.text(named)}`;
    this.error(named, 'unsupported', lacks('Noxim', feature, advice));
  }

  error(named: Named, code: string, message: string): void {
    this.job.report('error', this.entry(named), code, message);
  }

  warn(named: Named, code: string, message: string): void {
    this.job.report('warning', this.entry(named), code, message);
  }

  /** A line of the import that stands for the key. */
  line(named: Named, text: string, comment?: string): Line {
    return { text, origin: placeOf(this.entry(named)), comment };
  }
}
