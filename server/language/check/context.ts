import type { Keyword } from '../../../simulator/parts/keywords.ts';
import type { Block, Part, Place, Problem } from '../../../simulator/parts/part.ts';
import type { Topology } from '../../../simulator/topology/topology.ts';
import type { Code } from '../codes.ts';
import {
  abandon,
  type Diagnostic,
  errorAt,
  fail,
  type Fix,
  isError,
  quote,
  Refusal,
} from '../diagnostics.ts';
import { FileProblem, type Host } from '../host.ts';
import { textLimits } from '../limits.ts';
import type { BlockNode, Expression, SyntaxTree } from '../syntax/ast.ts';
import { parse } from '../syntax/parser.ts';
import { Source, type Span } from '../syntax/source.ts';
import type { Environment, Param, Reference } from '../values/constant.ts';
import type { Scale } from '../values/units.ts';
import type { Override } from './overrides.ts';
import { ID_BYTES, Room } from './room.ts';

/** A block of the text, with as much of its meaning as could be found. */
export interface ResolvedBlock {
  readonly node: BlockNode;
  readonly keyword: Keyword;
  part?: Part;
  /** With its inherited settings. For routers and links, that of the first one that it selects. */
  block?: Block;
  /** Whether a setting's value has an error. */
  refused?: boolean;
  /** What its header selects. A `router`, `link` or `traffic` block without a selection has none of them. */
  routers?: readonly number[];
  links?: readonly number[];
  nodes?: readonly number[];
  /** The nodes after `->`. */
  to?: readonly number[];
  /** Its index in the model's `traffic`. */
  traffic?: number;
}

/** A place in the text that names a file. */
export interface FileReference {
  readonly at: Span;
  readonly path: string;
}

/** What one compilation has found so far. */
export class Context implements Environment {
  readonly params = new Map<string, Param>();
  scale?: Scale;
  topology?: Topology;
  readonly diagnostics: Diagnostic[] = [];
  readonly files = new Set<string>();
  readonly trees = new Map<string, SyntaxTree>();
  readonly sources = new Map<string, Source>();
  readonly blocks: ResolvedBlock[] = [];
  readonly references: Reference[] = [];
  readonly fileReferences: FileReference[] = [];
  readonly overrides = new Map<Expression, Override>();
  /** Whether there is an error, be it one that is not shown. */
  failed = false;
  readonly room: Room;
  /** Whether the selections and lists so far have passed a limit, which has been reported. */
  exhausted = false;
  private selected = 0;
  private readonly reported = new Set<string>();
  private readonly brokenLines = new Set<string>();

  constructor(
    readonly path: string,
    readonly host: Host,
  ) {
    this.room = new Room(host.heapBytes);
  }

  /** One with the same params, whose findings are thrown away. */
  trial(): Context {
    const { path, host, params, overrides, scale } = this;
    return Object.assign(new Context(path, host), { params, overrides, scale });
  }

  parse(path: string, text: string): SyntaxTree {
    const source = new Source(path, text);
    this.sources.set(path, source);
    return parse(this.room.admit(source));
  }

  /** The start of the main file, for what has no place of its own. */
  get start(): Place {
    return { file: this.path, line: 1, column: 1, endLine: 1, endColumn: 1 };
  }

  report(diagnostic: Diagnostic): void {
    const { place, code, message } = diagnostic;
    this.failed ||= isError(diagnostic);
    // Errors have an allowance of their own, so that warnings never hide the reason for a refusal.
    const room = isError(diagnostic) ? textLimits.diagnostics : textLimits.diagnostics / 2;
    if (this.diagnostics.length > room || this.brokenLines.has(`${place.line}:${place.file}`)) return;
    const key = `${place.line}:${place.column}:${place.file}:${code}:${message}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    if (this.diagnostics.length < room) this.diagnostics.push(diagnostic);
    else {
      const more = 'There are more problems than are shown. Mend those before this one first.';
      this.diagnostics.push({
        severity: diagnostic.severity,
        code: 'too-many-problems',
        message: more,
        place,
      });
    }
  }

  /** What else is wrong on a line with a syntax error most likely follows from it, and is not shown. */
  reportSyntax(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.report(diagnostic);
    for (const { place } of diagnostics) this.brokenLines.add(`${place.line}:${place.file}`);
  }

  error(at: Span, code: Code, message: string, fixes?: readonly Fix[]): void {
    this.report(errorAt(at, code, message, fixes));
  }

  warn(at: Span, code: Code, message: string): void {
    this.report({ ...errorAt(at, code, message), severity: 'warning' });
  }

  /** Places a part's problems, and tells whether the block can be used. */
  accept(block: Block, problems: readonly Problem[], fallback = this.start): boolean {
    for (const { severity, code, message, setting } of problems) {
      const place = block.written.get(setting ?? '') ?? block.place ?? fallback;
      this.report({ severity, code, message, place });
    }
    return problems.every((problem) => problem.severity !== 'error');
  }

  /** Gives undefined, and reports why, where `read` refuses. */
  attempt<T>(read: () => T): T | undefined {
    if (this.diagnostics.length > textLimits.diagnostics) return undefined;
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.failed = true;
      if (error.diagnostic) this.report(error.diagnostic);
      return undefined;
    }
  }

  refer(reference: Reference): void {
    this.references.push(reference);
    this.countSelected(reference.at, reference.ids.length);
  }

  /** Params let a short text name much, so this is counted wherever it is used. */
  countSelected(at: Span, count: number, bytes = ID_BYTES): void {
    if (this.exhausted) abandon();
    this.selected += count;
    if (this.selected <= textLimits.selected)
      return void this.spend(at, count * bytes, 'The selections and lists');
    this.exhausted = true;
    const message = `The selections and lists up to here name more than ${textLimits.selected} values, nodes, routers and links. Merge some.`;
    fail(at, 'too-large', message);
  }

  /** Refuses what the memory has no room for. */
  spend(at: Span, bytes: number, what: string): true {
    if (this.room.take(bytes)) return true;
    if (this.exhausted) abandon();
    this.exhausted = true;
    fail(at, 'too-large', this.room.shortage(`${what} up to here`, 'Merge some blocks'));
  }

  /** The path of a file named at `at`. It is listed even if it is missing, so that its arrival is noticed. */
  dependOn(at: Span, written: string): string {
    if (written.trim() === '') fail(at, 'unreadable-file', 'Name a file between the quotes.');
    const path = this.host.resolve(this.trees.has(at.source.path) ? at.source.path : this.path, written);
    this.files.add(path);
    this.fileReferences.push({ at, path });
    return path;
  }

  readFile<T>(at: Span, path: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      const name = quote(path.split(/[\\/]/).at(-1) ?? path);
      if (error.line === undefined) fail(at, 'unreadable-file', `Cannot read ${name}. ${error.message}`);
      return fail(at, 'bad-file', `Line ${error.line} of ${name}: ${error.message}`);
    }
  }
}
