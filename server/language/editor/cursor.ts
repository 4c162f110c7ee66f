import type { IToken } from 'chevrotain';
import type { Completions } from '../expressions/complete.ts';
import { expressionsOf, type Statement } from '../syntax/ast.ts';
import { Tokens } from '../syntax/tokens.ts';
import { type CheckedFile, tokensBefore } from './file.ts';
import type { ListFolder, Suggestion, Suggestions } from './suggestion.ts';

const WORD = /[\p{L}\d_]/u;
const BEFORE_OPERAND = /^(at|in|mod|x|[-+*/,([?:=!~|&^×<>]|[<>=!]=|<?->|\.\.|&&|\|\||<<|>>)$/;

/** What stands around the place where completion is asked for. */
export class Cursor {
  /** Of the word that is being typed. */
  readonly start: number;
  readonly end: number;
  /** The token before that word. */
  readonly previous: IToken | undefined;
  /** The last one that starts before that word. */
  readonly statement: Statement | undefined;
  readonly text: string;

  constructor(
    readonly file: CheckedFile,
    readonly offset: number,
    readonly listFolder: ListFolder,
  ) {
    const { source, root } = file.tree;
    this.text = source.text;
    this.start = this.end = offset;
    while (WORD.test(this.text.charAt(this.start - 1))) this.start--;
    while (WORD.test(this.text.charAt(this.end))) this.end++;
    this.previous = tokensBefore(file.tree, this.start).at(-1);
    this.statement = root.findLast((statement) => statement.start < this.start);
  }

  get inComment(): boolean {
    const comment = this.file.tree.comments.findLast((it) => it.startOffset < this.offset);
    if (!comment) return false;
    const closed = comment.tokenType === Tokens.BlockComment && comment.image.slice(2).endsWith('*/');
    return this.offset <= comment.startOffset + comment.image.length - (closed ? 1 : 0);
  }

  /** Whether a statement or a setting would begin here. */
  get startsItem(): boolean {
    const { previous, statement, start, offset } = this;
    if (!previous || !statement || [';', '{', '}'].includes(previous.image)) return true;
    if (!/[\r\n]/.test(this.text.slice(previous.startOffset, start))) return false;
    if (expressionsOf(statement).some((it) => it.start < start && it.end >= offset)) return false;
    const indented = statement.source.columnAt(start) > 1;
    return !(indented && this.expectsOperand && previous.image !== '=');
  }

  get expectsOperand(): boolean {
    return BEFORE_OPERAND.test(this.previous?.image ?? '');
  }

  /** The line up to the cursor. */
  get before(): string {
    const { source } = this.file.tree;
    return this.text.slice(source.offsetAt(source.lineAt(this.offset)), this.offset).slice(-200);
  }

  /** Whether at most a comment follows the word. */
  get endsLine(): boolean {
    return /^[ \t]*(\/\/|[\r\n]|$)/.test(this.text.slice(this.end));
  }

  offer(items: readonly Suggestion[], start = this.start, end = this.end): Suggestions {
    return { start, end, items };
  }

  /** Completes the text from `start` on as a fragment of its own. */
  from(start: number, complete: (text: string) => Completions): Suggestions {
    if (this.previous?.tokenType === Tokens.String && this.offset < this.endOfPrevious) return this.offer([]);
    const found = complete(this.text.slice(start, this.offset));
    return this.offer(found.items, start + found.start);
  }

  private get endOfPrevious(): number {
    return this.previous ? this.previous.startOffset + this.previous.image.length : 0;
  }
}
