// The values of a config, over BookSim's defaults. A bad value is reported, and the default stands in for it.
import { quote } from '../../../server/language/diagnostics.ts';
import { alternatives } from '../../../server/language/suggest.ts';
import { placeOf, type Source, type Span } from '../../../server/language/syntax/source.ts';
import { type Import, LARGEST_INTEGER } from '../importer.ts';
import { type Line, numberOf } from '../noc-text.ts';
import {
  choiceAdvice,
  lacks,
  notANumber,
  notWhole,
  outOfRange,
  outputNotWritten,
  unknownKey,
} from '../wording.ts';
import { allKeys, defaults, inert, isKey, keepsList, type Key, reports } from './keys.ts';
import { type Assignment, itemsOf } from './syntax.ts';

export class Config {
  private readonly written = new Map<Key, Assignment>();

  constructor(
    readonly job: Import,
    readonly main: Source,
    assignments: readonly Assignment[],
  ) {
    const last = new Map(assignments.map((it) => [it.key, it]));
    for (const assignment of assignments) {
      const { key } = assignment;
      if (isKey(key)) this.assign(key, assignment);
      else if (last.get(key) === assignment) this.leaveOut(assignment);
    }
  }

  has(key: Key): boolean {
    return this.written.has(key);
  }

  /** Where the key was set; else the start of the file. */
  at(key: Key): Span {
    return this.written.get(key) ?? this.main.span(0, 0);
  }

  /** BookSim's names are all in lower case, so only a file's name keeps its capitals. */
  text(key: Key): string {
    const text = this.written.get(key)?.value ?? `${defaults[key]}`;
    return key.endsWith('_file') ? text : text.toLowerCase();
  }

  /** The entry for a class. The last one repeats. */
  entry(key: Key, trafficClass: number): string {
    const items = itemsOf(this.text(key));
    return items[Math.min(trafficClass, items.length - 1)];
  }

  /** In each of these, `text` is a part of the key's value. */
  real(key: Key, text = this.text(key)): number {
    const value = numberOf(text);
    if (value !== undefined) return value;
    this.error(key, 'wrong-type', notANumber(key, text, 'Decimals take a point, and lists braces.'));
    return typeof defaults[key] === 'number' ? defaults[key] : 1;
  }

  integer(key: Key, min = 0, max = LARGEST_INTEGER, text = this.text(key)): number {
    const value = this.real(key, text);
    if (!Number.isInteger(value)) this.error(key, 'not-whole', notWhole(key, value));
    else if (value < min || value > max) this.error(key, 'out-of-range', outOfRange(key, value, min, max));
    return Math.min(max, Math.max(min, Math.round(value)));
  }

  flag(key: Key, text = this.text(key)): boolean {
    return this.integer(key, 0, 1, text) === 1;
  }

  /** The option that `name` stands for. `lacking` are BookSim's other names. */
  choice<T>(
    key: Key,
    options: Readonly<Record<string, T>>,
    lacking: readonly string[],
    name = this.text(key),
  ): T | undefined {
    if (Object.hasOwn(options, name)) return options[name];
    const names = Object.keys(options);
    if (lacking.includes(name)) this.refuse(key, `Use ${alternatives(names)}.`, `${key} = ${name}`);
    else {
      const message = `${quote(name)} is no \`${key}\` that BookSim has here. ${choiceAdvice(name, names)}`;
      this.error(key, 'unknown-name', message);
    }
    return undefined;
  }

  /** Refuses any value of the key but its default. */
  requireDefault(key: Key, advice = 'Remove it.'): void {
    const value = typeof defaults[key] === 'number' ? this.real(key) : this.text(key);
    if (value !== defaults[key]) this.refuse(key, advice);
  }

  refuse(key: Key, advice: string, feature = `${key} = ${this.text(key)}`): void {
    this.error(key, 'unsupported', lacks('BookSim', feature, advice));
  }

  error(key: Key, code: string, message: string): void {
    this.job.report('error', this.at(key), code, message);
  }

  warn(key: Key, code: 'import-differs' | 'no-effect', message: string): void {
    this.job.report('warning', this.at(key), code, message);
  }

  /** A line of the import that stands for the key. */
  line(key: Key, text: string, comment?: string): Line {
    const assignment = this.written.get(key);
    return { text, origin: assignment && placeOf(assignment), comment };
  }

  private assign(key: Key, assignment: Assignment): void {
    const before = this.written.get(key)?.value;
    if (before?.startsWith('{') && keepsList(key) && numberOf(assignment.value) !== undefined) {
      const message = `As in BookSim, a number does not replace the list ${quote(before)}. Write \`{${assignment.value}}\`.`;
      this.job.report('warning', assignment, 'no-effect', message);
    } else this.written.set(key, assignment);
  }

  private leaveOut(assignment: Assignment): void {
    const { key, value } = assignment;
    const advice = reports.get(key);
    if (inert.includes(key) || (advice && (value === '' || value === '0'))) return;
    if (advice) this.job.report('warning', assignment, 'no-effect', outputNotWritten(key, advice));
    else
      this.job.report('warning', assignment, 'unknown-key', unknownKey('BookSim 2', key, allKeys, this.job));
  }
}
