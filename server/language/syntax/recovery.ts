// The grammar accepts every text: what a rule requires is optional to Chevrotain, and reported here when it
// is absent. Chevrotain's own recovery would drop the half-typed rule that completion needs.
import { EmbeddedActionsParser, EOF, type IToken, type TokenType } from 'chevrotain';
import { keywords } from '../../../simulator/parts/keywords.ts';
import type { Code } from '../codes.ts';
import { type Diagnostic, errorAt, type Fix, insertionAfter, quote, replacement } from '../diagnostics.ts';
import { textLimits } from '../limits.ts';
import { unitsSpelled } from '../values/units.ts';
import { type Expression, statementKeywords, type Word } from './ast.ts';
import { Source, type Span, textOf } from './source.ts';
import { Tokens } from './tokens.ts';

/** Characters that word processors and other languages put in the place of ours. */
const LOOKALIKES: Readonly<Record<string, string>> = {
  '“': '"',
  '”': '"',
  "'": '"',
  '−': '-',
  '–': '-',
  '→': '->',
  '↔': '<->',
  '≤': '<=',
  '≥': '>=',
  '…': '..',
  '#': '//',
};

export abstract class RecoveringParser extends EmbeddedActionsParser {
  protected source = new Source('', '');
  protected problems: Diagnostic[] = [];
  /** Errors before this offset follow from one that has been reported. */
  protected quietUntil = 0;

  constructor() {
    super(Object.values(Tokens), { maxLookahead: 1, skipValidations: true });
  }

  protected begin(source: Source, tokens: IToken[]): void {
    this.input = tokens;
    this.source = source;
    this.problems = [];
    this.quietUntil = 0;
  }

  protected sees(type: TokenType, ahead = 1): boolean {
    return this.LA(ahead).tokenType === type;
  }

  protected seesText(text: string, ahead = 1): boolean {
    return this.LA(ahead).image === text;
  }

  /** Where the last token that was consumed ends, or another before or after it. */
  protected endOf(ahead = 0): number {
    const token = this.LA(ahead);
    return token.tokenType === EOF ? 0 : token.startOffset + token.image.length;
  }

  protected touchesPrevious(ahead = 1): boolean {
    return this.LA(ahead).startOffset === this.endOf(ahead - 1);
  }

  /** Whether the token follows another on its line. */
  protected onSameLine(ahead = 1): boolean {
    if (this.sees(EOF, ahead)) return false;
    if (this.sees(EOF, ahead - 1)) return true;
    const { text } = this.source;
    for (let at = this.LA(ahead).startOffset - 1, end = this.endOf(ahead - 1); at >= end; at--) {
      if (text[at] === '\n' || text[at] === '\r') return false;
    }
    return true;
  }

  protected seesSetting(): boolean {
    return this.sees(Tokens.Name) && this.sees(Tokens.Equals, 2);
  }

  /** Whether the next line is surely a statement, and so ends whatever was left open. */
  protected seesStatement(): boolean {
    const word = this.LA(1).image;
    if (!Object.hasOwn(keywords, word) && !Object.hasOwn(statementKeywords, word)) return false;
    if (this.onSameLine() || !this.onSameLine(2)) return false;
    if (this.sees(Tokens.OpenParen, 2)) return !this.touchesPrevious(2);
    return [Tokens.Name, Tokens.OpenBrace, Tokens.String, Tokens.Number].includes(this.LA(2).tokenType);
  }

  protected wordOf({ image, startOffset }: IToken): Word {
    return { source: this.source, start: startOffset, end: startOffset + image.length, text: image };
  }

  protected report(span: Span, message: string, fixes?: readonly Fix[], code: Code = 'syntax'): void {
    if (span.start < this.quietUntil || this.problems.length > textLimits.diagnostics) return;
    const problem = errorAt(span, code, message, fixes);
    this.problems.push(problem);
    const nextLine = this.source.offsetAt(problem.place.line + 1);
    this.quietUntil = nextLine === this.source.text.length ? Infinity : nextLine;
  }

  /** Blames the next token if it is on this line, and otherwise the last one. */
  protected expected(what: string, insert?: string): void {
    if (this.onSameLine()) return this.unexpected(`Expected ${what}`);
    if (this.sees(EOF, 0)) return this.report(this.source.span(0, 0), `Expected ${what}.`);
    const last = this.wordOf(this.LA(0));
    const fixes = insert === undefined ? [] : [insertionAfter(last, insert)];
    this.report(last, `Expected ${what} after ${quote(last.text)}.`, fixes);
  }

  protected unexpected(expectation: string): void {
    const found = this.wordOf(this.LA(1));
    const instead = (text: string, message: string): void =>
      this.report(found, message, [replacement(found, text)]);
    if (Object.hasOwn(LOOKALIKES, found.text)) {
      instead(LOOKALIKES[found.text], `Write \`${LOOKALIKES[found.text]}\` in place of \`${found.text}\`.`);
    } else if (found.text === '%') {
      instead('mod', '`%` is a unit, which follows only a number. The remainder is `mod`.');
    } else if (this.sees(Tokens.Unknown) && /[\p{C}\p{Z}]/u.test(found.text)) {
      const code = found.text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
      this.report(found, `Remove the invisible character U+${code}.`, [replacement(found, '', 'Remove it')]);
    } else {
      this.report(found, `${expectation}, but found ${quote(found.text)}.`);
    }
  }

  /** Reports what follows a whole value. */
  protected surplus(end: string): void {
    const found = this.wordOf(this.LA(1));
    const inNumber = this.sees(Tokens.Number, 0) && this.sees(Tokens.Number, 2);
    if (found.text === ',' && inNumber && this.touchesPrevious() && this.touchesPrevious(2)) {
      const number = this.source.span(this.LA(0).startOffset, this.endOf(2));
      if (this.LA(-2).image === 'size') {
        const size = textOf(number).replace(',', 'x');
        return this.report(number, `Write a size as ${quote(size)}.`, [replacement(number, size)]);
      }
      const readings = [textOf(number).replace(',', '.')];
      if (/^[1-9]\d{0,2},\d{3}$/.test(textOf(number))) readings.unshift(textOf(number).replace(',', ''));
      const message = `A decimal comma is not read. Write ${readings.map(quote).join(' or ')}. Several values need brackets.`;
      const fixes = readings.map((reading) => replacement(number, reading));
      this.report(number, message, fixes, 'decimal-comma');
    } else if (found.text === ',') {
      this.report(found, 'Several values need brackets: `[a, b]` for a list, `(x, y)` for coordinates.');
    } else if (found.text === '=') {
      this.report(found, 'Write `==` to compare.', [replacement(found, '==')]);
    } else if (found.text === 'and' || found.text === 'or') {
      const operator = found.text === 'and' ? '&&' : '||';
      this.report(found, `Write \`${operator}\` for \`${found.text}\`.`, [replacement(found, operator)]);
    } else if (found.text === 'per' && this.sees(Tokens.Name, 2) && this.onSameLine(2)) {
      const between = this.source.span(this.endOf(), this.LA(2).startOffset);
      this.report(found, 'Write `/` for `per`, as in `flits/cycle`.', [replacement(between, '/')]);
    } else if (unitsSpelled(found.text).length > 0 && found.text !== '%' && !this.sees(Tokens.Number, 0)) {
      const message = `A unit follows only a number. Give the param its unit, or multiply by \`1 ${found.text}\`.`;
      this.report(found, message, [replacement(found, `* 1 ${found.text}`)]);
    } else this.unexpected(`Expected ${end}`);
  }

  /** Where something that is lacking belongs: after the last token, and a space if one follows. */
  private gap(): Span {
    const end = this.endOf();
    const at = this.source.text[end] === ' ' ? end + 1 : end;
    return this.source.span(at, at);
  }

  protected missingWord(what: string): Word {
    this.expected(what);
    return { ...this.gap(), text: '' };
  }

  protected missingValue(what?: string): Expression {
    if (what) this.expected(what);
    return { kind: 'missing', ...this.gap() };
  }

  protected skipWhile(condition: () => boolean): void {
    while (!this.sees(EOF) && condition()) this.SKIP_TOKEN();
  }
}
