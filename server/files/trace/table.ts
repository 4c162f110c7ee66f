// A packet trace as text: a line for each packet, in any order, as scripts and spreadsheets write them.
import { limits } from '../../../simulator/limits.ts';
import { counted } from '../../../simulator/summary.ts';
import type { PacketTrace } from '../../../simulator/traffic/trace.ts';
import { FileProblem } from '../../language/host.ts';
import { quote } from '../../language/diagnostics.ts';
import { wideEncoding } from '../text.ts';
import { type Columns, columnsOf, Heading, roles } from './columns.ts';
import { BLANKS, looksNumeric, separatorOf, split, wholeNumber } from './fields.ts';
import { Endpoints, type Findings, Maximum, type TraceParser } from './parser.ts';
import type { SpoolWriter } from './scratch.ts';
import { Sorter } from './sorter.ts';

const LONGEST_LINE = 10_000;
/** Lines of words before the first packet. Any number of comments may stand there too. */
const MOST_TITLES = 20;
const KEPT_HEADINGS = 100;
/** By role. */
const LARGEST = [2 ** 50, limits.nodes - 1, limits.nodes - 1, 2 ** 32 - 1];

/** A spreadsheet's `#N/A`, `#REF!` or `####` in the first column starts no comment. */
const COMMENT = /^(?!#N\/A|#[A-Z/0]+[!?][,;\t]|##+[,;\t]\d)\s*(#|\/\/|%)+/;
const TRAILING_COMMENT = /\s(#|\/\/)[^",;|\t]*$|(?<=\d)\s+(#|\/\/)\s.*$/;
/** Empty rows, and the rules of a printed table. */
const FILLER = /^[\s\p{Cc},;|:"`+=-]*$/u;

export class TableParser implements TraceParser {
  private decoder: TextDecoder | undefined;
  /** The start of a line whose end has not come yet. */
  private rest = '';
  private line = 0;
  private headings: Heading[] = [];
  private titles = 0;
  private columns: Columns | undefined;
  /** By field, for the line in hand. */
  private values = new Float64Array(0);
  private readonly sorter = new Sorter();
  private readonly endpoints = new Endpoints();
  private readonly size = new Maximum();

  constructor(private readonly spool: SpoolWriter) {}

  push(piece: Uint8Array): void {
    this.decoder ??= new TextDecoder(wideEncoding(piece) ?? 'utf-8');
    const decoded = this.decoder.decode(piece, { stream: true });
    if (decoded.includes('\0')) {
      throw new FileProblem('It is not a text file. If it is a Netrace file, write `traffic netrace`.');
    }
    // A carriage return at the very end may be half of a line end.
    const text = (this.rest + decoded).replace(/\r\n|\r(?!$)/g, '\n');
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      this.line++;
      if (this.columns && this.scan(text, start, end, this.columns)) this.add(this.columns);
      else this.read(text.slice(start, end));
      start = end + 1;
    }
    this.rest = text.slice(start);
    if (this.rest.length > LONGEST_LINE) this.end();
  }

  end(): void {
    this.line++;
    this.read(this.rest + (this.decoder?.decode() ?? ''));
  }

  finish(): Findings<PacketTrace> {
    if (!this.columns) {
      throw new FileProblem(
        'It holds no packets. Each needs a line with its cycle, source, destination and size.',
      );
    }
    const { places, sizeUnit, unread } = this.columns;
    const size = places[3] < 0 ? undefined : this.size.largest('Line');
    return { ...this.sorter.merge(this.spool), ...this.endpoints.findings('Line'), size, sizeUnit, unread };
  }

  close(): void {
    this.sorter.close();
  }

  /** The fast path, for a full line of plain digits. Anything else is left to `read`. */
  private scan(text: string, start: number, end: number, { separator, count }: Columns): boolean {
    const between = separator.charCodeAt(0);
    let at = start;
    for (let field = 0; field < count; field++) {
      if (field > 0 && text.charCodeAt(at++) !== between) return false;
      while (text.charCodeAt(at) === 32) at++;
      const first = at;
      let value = 0;
      for (let digit; (digit = text.charCodeAt(at) - 48) >= 0 && digit <= 9; at++) value = 10 * value + digit;
      if (at === first) return false;
      this.values[field] = value;
    }
    return at === end;
  }

  private read(whole: string): void {
    if (whole.length > LONGEST_LINE) this.refuse('It is far too long. Give each packet a line of its own.');
    if (FILLER.test(whole)) return;
    if (COMMENT.test(whole)) return this.keep(whole.replace(COMMENT, ''), true);
    const text = whole.replace(TRAILING_COMMENT, '');
    if (!this.columns) {
      if (!this.isPacket(text)) return this.keep(text, false);
      this.columns = columnsOf(text, this.line, this.headings);
      this.values = new Float64Array(this.columns.count);
    }
    const { separator, count, places } = this.columns;
    const fields = split(text, separator);
    if (!looksNumeric(fields[places[0]] ?? '') && this.repeatsHeader(fields)) return;
    // Between blanks a missing field leaves no trace, and the others would move up.
    if (fields.length > count || fields.length < (separator === BLANKS ? count : 2)) {
      this.refuse(`It has ${counted(fields.length, 'field')}, where the lines before it have ${count}.`);
    }
    places.forEach((place, role) => {
      if (place >= 0) this.values[place] = this.numberIn(fields[place], role);
    });
    this.add(this.columns);
  }

  /** A first packet with a slip in it must not pass for a title. */
  private isPacket(text: string): boolean {
    const fields = split(text, separatorOf(text)).filter((field) => field !== '');
    const last = this.headings.at(-1);
    const numbers = fields.filter(looksNumeric).length;
    if (last?.missing.length === 0 && last.heads(fields.length) && /\d/.test(text))
      return !last.commented || numbers > 0;
    return numbers >= 2 && 2 * numbers >= fields.length;
  }

  private keep(text: string, commented: boolean): void {
    if (this.columns) return;
    if (!commented && ++this.titles > MOST_TITLES) {
      const first = this.headings.find((heading) => !heading.commented)?.line ?? this.line;
      throw new FileProblem(
        'No packet starts here or soon after. Each needs a cycle, source, destination and size, as numbers.',
        first,
      );
    }
    this.headings = [...this.headings.slice(-KEPT_HEADINGS), new Heading(text, this.line, commented)];
  }

  /** As in files that were joined end to end. */
  private repeatsHeader(fields: readonly string[]): boolean {
    return this.headings.some(({ names }) => names.join() === fields.join());
  }

  private numberIn(field: string | undefined, role: number): number {
    if (!field) return this.refuse(`The ${roles[role]} is missing.`);
    const value = wholeNumber(field, this.columns?.separator);
    if (typeof value === 'number') return value;
    const hint = field.startsWith('(') ? '. Name a node by its id, which is x + width * y' : '';
    return this.refuse(`The ${roles[role]}, ${quote(field)}, ${value}${hint}.`);
  }

  private add({ places }: Columns): void {
    const { values, line } = this;
    for (let role = 0; role < places.length; role++) {
      if (places[role] < 0 || values[places[role]] <= LARGEST[role]) continue;
      this.refuse(`The ${roles[role]}, ${values[places[role]]}, is past the limit of ${LARGEST[role]}.`);
    }
    const [src, dst] = [values[places[1]], values[places[2]]];
    const size = places[3] < 0 ? 1 : values[places[3]];
    if (size === 0) this.refuse('The size is 0, and a packet has at least one flit.');
    this.sorter.add(values[places[0]], src, dst, size);
    this.endpoints.add(src, dst, line);
    this.size.add(size, line);
  }

  private refuse(message: string): never {
    throw new FileProblem(message, this.line);
  }
}
