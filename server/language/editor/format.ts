// The formatter changes only white space. It keeps the author's line breaks, and sets spaces and indentation.
import type { IToken } from 'chevrotain';
import type { Outcome } from '../fragments.ts';
import { type Expression, expressionsOf, type SyntaxTree, walk } from '../syntax/ast.ts';
import { parse } from '../syntax/parser.ts';
import { Source, type Span } from '../syntax/source.ts';
import { Tokens } from '../syntax/tokens.ts';

export interface FormatOptions {
  /** Only for the place of an error. */
  readonly path?: string;
  readonly indent?: string;
}

interface Line {
  code: string;
  /** A `//` comment after code. */
  comment?: string;
}

/** Refuses a text with a syntax error, since its structure is then a guess. */
export function format(text: string, { path = '', indent = '  ' }: FormatOptions = {}): Outcome<string> {
  const tree = parse(new Source(path, text));
  if (tree.diagnostics.length > 0) return { error: tree.diagnostics[0] };
  const lineEnd = /\r\n|\n/.exec(text)?.[0] ?? '\n';
  const lines = alignComments(layOut(tree, indent));
  return { value: lines.map((line) => line + lineEnd).join('') };
}

/** What the tree says about the tokens, by their offsets. */
class Spacing {
  /** No space comes before these, or after those. */
  readonly gluedLeft = new Set<number>();
  readonly gluedRight = new Set<number>();
  /** Statements and settings start at these. */
  readonly items = new Set<number>();
  /** The braces of bodies that span lines. */
  readonly tall = new Set<number>();

  constructor({ root, source }: SyntaxTree) {
    for (const statement of root) {
      this.items.add(statement.start);
      if ('trigger' in statement) this.glue(statement.trigger.event);
      for (const expression of expressionsOf(statement)) walk(expression, (node) => this.visit(node));
      if (statement.kind !== 'block') continue;
      const { variant, body } = statement;
      if (variant) this.glue(variant);
      for (const setting of body?.settings ?? []) this.items.add(setting.start);
      if (body && source.lineAt(body.start) !== source.lineAt(body.end - 1))
        this.tall.add(body.start).add(body.end - 1);
    }
  }

  /** Removes the spaces inside. */
  private glue({ start, end }: Pick<Span, 'start' | 'end'>): void {
    for (let offset = start + 1; offset < end; offset++) this.gluedLeft.add(offset);
  }

  private between(first: Span, second: { start: number }): void {
    this.glue({ start: first.end - 1, end: second.start + 1 });
  }

  private visit(node: Expression): void {
    const isPlain = (it: Expression): boolean =>
      it.kind === 'name' || (it.kind === 'number' && !it.unit && Number.isInteger(it.value));
    if (node.kind === 'number' && node.unit) this.glue(node.unit.text === '%' ? node : node.unit);
    else if (node.kind === 'member') this.between(node.object, node.field);
    else if (node.kind === 'index') this.between(node.object, node.index);
    else if (node.kind === 'unary') this.gluedRight.add(node.start);
    else if (node.kind === 'range' && node.first.kind !== 'binary' && node.last.kind !== 'binary')
      this.between(node.first, node.last);
    else if (node.kind === 'tuple' && node.items.every(isPlain)) this.glue(node);
    else if (node.kind === 'call') {
      const coordinates = node.items.every((item) => item.kind === 'number' && !item.unit);
      this.between(node.callee, coordinates ? { start: node.end - 1 } : (node.items[0] ?? node));
    }
  }

  separates(previous: IToken, token: IToken): boolean {
    if (isComment(previous) || isComment(token)) return true;
    if (this.gluedLeft.has(token.startOffset) || this.gluedRight.has(previous.startOffset)) return false;
    if (previous.image === '{' && token.image === '}') return false;
    return !['(', '['].includes(previous.image) && ![')', ']', ',', ';'].includes(token.image);
  }
}

function isComment({ tokenType }: IToken): boolean {
  return tokenType === Tokens.LineComment || tokenType === Tokens.BlockComment;
}

function layOut(tree: SyntaxTree, unit: string): Line[] {
  const spacing = new Spacing(tree);
  const tokens = [...tree.tokens, ...tree.comments].sort((a, b) => a.startOffset - b.startOffset);
  const lines: Line[] = [];
  /** The indentation of the line on which each open bracket stands. */
  const brackets: string[] = [];
  let inBody = false;
  let margin = '';
  /** A line that goes on with an item must start further right than the item did. */
  let continuation = '';
  let next = 0;

  const breaksBefore = (token: IToken, previous: IToken): number => {
    const gap = tree.source.text.slice(previous.startOffset + previous.image.length, token.startOffset);
    const written = Math.min(2, gap.match(/\r\n?|\n/g)?.length ?? 0);
    if (token.image === '{') return isComment(previous) ? Math.min(written, 1) : 0;
    if (token.image === '}' && spacing.tall.has(token.startOffset)) return 1;
    if (previous.image !== '{' || !spacing.tall.has(previous.startOffset)) return written;
    return isComment(token) && written === 0 ? 0 : 1;
  };

  const marginOf = (token: IToken): string => {
    if (brackets.length > 0)
      return brackets[brackets.length - 1] + (token.image === ')' || token.image === ']' ? '' : unit);
    if (token.image === '{' || token.image === '}') return '';
    while (tree.tokens[next]?.startOffset < token.startOffset) next++;
    const code = tree.tokens.at(next);
    const goesOn = code && !spacing.items.has(code.startOffset) && !['{', '}', ';'].includes(code.image);
    return goesOn ? continuation : inBody ? unit : '';
  };

  tokens.forEach((token, index) => {
    const { image, startOffset } = token;
    const previous = tokens[index - 1];
    const breaks = previous ? breaksBefore(token, previous) : 1;
    if (breaks > 1) lines.push({ code: '' });
    if (breaks > 0) lines.push({ code: (margin = marginOf(token)) });
    const line = lines[lines.length - 1];
    if (token.tokenType === Tokens.LineComment && breaks === 0) line.comment = image.trimEnd();
    else {
      if (breaks === 0 && spacing.separates(previous, token)) line.code += ' ';
      if (spacing.items.has(startOffset)) continuation = line.code.replace(/[^\t]/g, ' ') + unit;
      line.code += token.tokenType === Tokens.LineComment ? image.trimEnd() : image;
    }
    if (image === '{' || image === '}') inBody = image === '{';
    else if (image === '(' || image === '[') brackets.push(margin);
    else if (image === ')' || image === ']') brackets.pop();
  });
  return lines;
}

/** Comments at the ends of adjacent lines start in one column. */
function alignComments(lines: readonly Line[]): string[] {
  let width = 0;
  return lines.map(({ code, comment }, index) => {
    if (comment === undefined) return code;
    if (lines[index - 1]?.comment === undefined) {
      width = 0;
      for (let i = index; lines[i]?.comment !== undefined; i++) width = Math.max(width, lines[i].code.length);
    }
    return `${code.padEnd(width)} ${comment}`;
  });
}
