// Values and expressions. Chevrotain runs each rule once to record it, so what builds the tree is in ACTION.
import { type IToken, type TokenType } from 'chevrotain';
import { replacement } from '../diagnostics.ts';
import { textLimits } from '../limits.ts';
import { type BinaryOperator, childrenOf, type Expression, type Word } from './ast.ts';
import { RecoveringParser } from './recovery.ts';
import { Tokens } from './tokens.ts';

/** From the loosest to the tightest. */
const LEVELS = [
  '-> <->',
  '||',
  '&&',
  '== != < <= > >= in',
  '..',
  'x X ×',
  '|',
  '^',
  '&',
  '<< >>',
  '+ -',
  '* / mod',
];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(' ').map((operator) => [operator, index + 1] as const)),
);
const TIGHTEST = LEVELS.length + 1;
const NOT_UNITS = new Set(['x', 'X', 'mod', 'in', 'at', 'as', 'when', 'and', 'or']);
const PER = /^(cycles?|node|s)$/i;

function heightExceeds(root: Expression, limit: number): boolean {
  let level: readonly Expression[] = [root];
  for (let height = 0; level.length > 0; height++) {
    if (height > limit) return true;
    level = level.flatMap(childrenOf);
  }
  return false;
}

/** An array that has grown by `push` keeps room for 16 more, which a file of many lines cannot spare. */
export function trimmed<T>(items: T[]): T[] {
  return items.slice();
}

export abstract class ExpressionGrammar extends RecoveringParser {
  /** The offset of the statement or setting being read. Lines that continue it are indented further. */
  protected itemStart = 0;
  private depth = 0;
  private brackets = 0;
  private tooDeep = false;

  /** An outermost expression. None that it returns is nested past the limit. */
  readonly value = this.RULE('value', (): Expression => {
    const value = this.SUBRULE(this.expression);
    return this.ACTION(() => {
      const long = value.end - value.start > textLimits.nesting;
      if (!this.tooDeep && !(long && heightExceeds(value, textLimits.nesting))) return value;
      this.refuseDepth(value.start);
      this.tooDeep = false;
      return { kind: 'missing', source: this.source, start: value.start, end: this.endOf() };
    });
  });

  private readonly expression = this.RULE('expression', (): Expression => {
    const condition = this.SUBRULE(this.operation, { ARGS: [1] });
    if (!this.RECORDING_PHASE && !this.sees(Tokens.Question)) return condition;
    const conditional = this.OPTION((): Expression => {
      this.CONSUME(Tokens.Question);
      this.depth++;
      const then = this.SUBRULE(this.expression);
      const otherwise = this.OPTION2(() => {
        this.CONSUME(Tokens.Colon);
        return this.SUBRULE2(this.expression);
      });
      this.depth--;
      return this.ACTION(() => {
        const last = otherwise ?? this.missingValue('`:` and the value for the other case');
        const { source, start } = condition;
        return { kind: 'conditional', source, start, end: last.end, condition, then, otherwise: last };
      });
    });
    return conditional ?? condition;
  });

  /** Precedence climbing, over the operators that bind at least as tightly as `level`. */
  private readonly operation = this.RULE('operation', (level: number): Expression => {
    this.depth++;
    let left = this.SUBRULE(this.operand);
    this.MANY({
      GATE: () => this.precedence() >= level,
      DEF: () => {
        const operator = this.CONSUME(Tokens.Operator).image;
        const right = this.SUBRULE(this.operation, { ARGS: [(PRECEDENCE.get(operator) ?? 0) + 1] });
        left = this.ACTION(() => this.combine(left, operator, right));
      },
    });
    this.depth--;
    return left;
  });

  private readonly operand = this.RULE('operand', (): Expression => {
    const present = this.RECORDING_PHASE || this.operandFollows();
    const primary = present ? this.OPTION(this.primary) : undefined;
    if (!primary) return this.missingValue('a value');
    let object = primary;
    // Most operands have no suffix, and a rule's gates and closures are its main cost.
    if (!this.RECORDING_PHASE && !this.sees(Tokens.Dot) && !this.sees(Tokens.OpenBracket)) return object;
    this.MANY({
      GATE: () => this.sees(Tokens.Dot) || this.touchesPrevious(),
      DEF: () => {
        object = this.SUBRULE(this.suffix, { ARGS: [object] });
      },
    });
    return object;
  });

  private readonly primary = (): Expression => this.OR(this.primaries);

  private readonly primaries = [
    { ALT: () => this.SUBRULE(this.quantity) },
    { ALT: () => this.SUBRULE(this.nameOrCall) },
    { ALT: () => this.SUBRULE(this.tuple) },
    { ALT: () => this.SUBRULE(this.list) },
    { ALT: () => this.SUBRULE(this.prefixed) },
    { ALT: () => this.sizeOf(this.CONSUME(Tokens.Size)) },
    { ALT: () => this.stringOf(this.CONSUME(Tokens.String)) },
  ];

  private readonly suffix = this.RULE('suffix', (object: Expression): Expression =>
    this.OR([
      {
        ALT: (): Expression => {
          this.CONSUME(Tokens.Dot);
          const name = this.OPTION({
            GATE: () => this.touchesPrevious(),
            DEF: () => this.CONSUME(Tokens.Name),
          });
          return this.ACTION(() => {
            const field = name ? this.wordOf(name) : this.missingField();
            return {
              kind: 'member',
              source: this.source,
              start: object.start,
              end: field.end,
              object,
              field,
            };
          });
        },
      },
      {
        ALT: (): Expression => {
          this.CONSUME(Tokens.OpenBracket);
          const index = this.SUBRULE(this.expression);
          const end = this.closedBy(Tokens.CloseBracket, '`]`', index);
          return this.ACTION(() => ({
            kind: 'index',
            source: this.source,
            start: object.start,
            end,
            object,
            index,
          }));
        },
      },
    ]),
  );

  private readonly quantity = this.RULE('quantity', (): Expression => {
    const { image, startOffset: start } = this.CONSUME(Tokens.Number);
    const unit = this.OPTION({ GATE: () => this.unitFollows(), DEF: () => this.SUBRULE(this.unit) });
    return this.ACTION(() => {
      const value = Number(image.includes('_') ? image.replaceAll('_', '') : image);
      return { kind: 'number', source: this.source, start, end: this.endOf(), value, unit };
    });
  });

  private readonly unit = this.RULE('unit', (): Word => {
    const first = this.OR([
      { ALT: () => this.CONSUME(Tokens.Name) },
      { ALT: () => this.CONSUME(Tokens.Percent) },
    ]);
    let text = first.image;
    this.MANY({
      GATE: () =>
        this.sees(Tokens.Name, 2) &&
        (PER.test(this.LA(2).image) || (this.touchesPrevious() && this.touchesPrevious(2))),
      DEF: () => {
        this.CONSUME(Tokens.Slash);
        text += `/${this.CONSUME2(Tokens.Name).image}`;
      },
    });
    return this.ACTION(() => ({ source: this.source, start: first.startOffset, end: this.endOf(), text }));
  });

  private readonly nameOrCall = this.RULE('nameOrCall', (): Expression => {
    const name = this.CONSUME(Tokens.Name);
    const call = this.OPTION({
      GATE: () => this.onSameLine(),
      DEF: (): Expression => {
        this.CONSUME(Tokens.OpenParen);
        const items = this.SUBRULE(this.items);
        const end = this.closedBy(Tokens.CloseParen, '`,` or `)`', items.at?.(-1));
        return {
          kind: 'call',
          source: this.source,
          start: name.startOffset,
          end,
          callee: this.wordOf(name),
          items,
        };
      },
    });
    const { image: text, startOffset: start } = name;
    return call ?? { kind: 'name', source: this.source, start, end: start + text.length, text };
  });

  private readonly tuple = this.RULE('tuple', (): Expression => {
    const start = this.CONSUME(Tokens.OpenParen).startOffset;
    const items = this.SUBRULE(this.items);
    const end = this.closedBy(Tokens.CloseParen, '`,` or `)`', items.at?.(-1));
    const { source } = this;
    return items.length === 1
      ? { kind: 'group', source, start, end, inner: items[0] }
      : { kind: 'tuple', source, start, end, items };
  });

  private readonly list = this.RULE('list', (): Expression => {
    const start = this.CONSUME(Tokens.OpenBracket).startOffset;
    const items = this.SUBRULE(this.items);
    const end = this.closedBy(Tokens.CloseBracket, '`,` or `]`', items.at?.(-1));
    return { kind: 'list', source: this.source, start, end, items };
  });

  /** Between commas. A list may end in one. */
  private readonly items = this.RULE('items', (): Expression[] => {
    const items: Expression[] = [];
    this.brackets++;
    this.OPTION({
      GATE: () => !this.sees(Tokens.CloseBracket) && !this.sees(Tokens.CloseParen),
      DEF: () => {
        items.push(this.SUBRULE(this.expression));
        this.MANY(() => {
          this.CONSUME(Tokens.Comma);
          this.OPTION2({
            GATE: () => !this.sees(Tokens.CloseBracket),
            DEF: () => items.push(this.SUBRULE2(this.expression)),
          });
        });
      },
    });
    this.brackets--;
    return trimmed(items);
  });

  private readonly prefixed = this.RULE('prefixed', (): Expression => {
    const { image, startOffset: start } = this.CONSUME(Tokens.Prefix);
    const operand = this.SUBRULE(this.operation, { ARGS: [TIGHTEST] });
    const operator = image as '-' | '!' | '~';
    return { kind: 'unary', source: this.source, start, end: operand.end, operator, operand };
  });

  /** Consumes the closing bracket, and gives the offset where the whole ends. */
  private closedBy(bracket: TokenType, what: string, last: Expression | undefined): number {
    const closed = this.OPTION9(() => this.CONSUME9(bracket));
    return this.ACTION(() => {
      if (closed) return this.endOf();
      this.expected(what, bracket === Tokens.CloseParen ? ')' : ']');
      return Math.max(this.endOf(), last?.end ?? 0);
    });
  }

  /** Of the next token, or 0 if it is no operator here. A word at the start of a line is none. */
  protected precedence(ahead = 1): number {
    if (this.sees(Tokens.Name, ahead) && this.brackets === 0 && !this.onSameLine(ahead)) return 0;
    return PRECEDENCE.get(this.LA(ahead).image) ?? 0;
  }

  private operandFollows(): boolean {
    if (this.depth > textLimits.nesting) {
      this.refuseDepth(this.endOf() - 1);
      this.tooDeep = true;
      this.skipWhile(() => !this.seesStatement() && !this.sees(Tokens.CloseBrace));
      return false;
    }
    if (!this.sees(Tokens.Name)) return true;
    if (this.onSameLine()) return !this.seesText('when') || this.brackets > 0;
    if (this.seesSetting() || this.seesStatement()) return false;
    const { source } = this;
    return this.brackets > 0 || source.columnAt(this.LA(1).startOffset) > source.columnAt(this.itemStart);
  }

  private refuseDepth(offset: number): void {
    const message = `Brackets and operators nest more than ${textLimits.nesting} deep here. Use a list, or params.`;
    if (!this.tooDeep) this.report(this.source.span(offset, offset + 1), message, [], 'too-deep');
  }

  private unitFollows(): boolean {
    if (!this.sees(Tokens.Name) && !this.sees(Tokens.Percent)) return false;
    return this.onSameLine() && !NOT_UNITS.has(this.LA(1).image) && !this.seesSetting();
  }

  private missingField(): Word {
    const dot = this.wordOf(this.LA(0));
    this.report(dot, 'Expected the name of a field right after `.`.');
    return { source: this.source, start: dot.end, end: dot.end, text: '' };
  }

  protected override expected(what: string, insert?: string): void {
    if (!this.tooDeep) super.expected(what, insert);
  }

  private combine(left: Expression, operator: string, right: Expression): Expression {
    const { source, start } = left;
    const { end } = right;
    switch (operator) {
      case '->':
      case '<->':
        return { kind: 'connection', source, start, end, from: left, to: right, twoWay: operator === '<->' };
      case '..':
        return { kind: 'range', source, start, end, first: left, last: right };
      case 'x':
      case 'X':
      case '×':
        return { kind: 'size', source, start, end, items: [left, right] };
      default:
        return { kind: 'binary', source, start, end, operator: operator as BinaryOperator, left, right };
    }
  }

  private sizeOf({ image, startOffset }: IToken): Expression {
    const { source } = this;
    const items = Array.from(image.matchAll(/\d+/g), ({ 0: digits, index }): Expression => {
      const start = startOffset + index;
      return { kind: 'number', source, start, end: start + digits.length, value: +digits, unit: undefined };
    });
    return { kind: 'size', source, start: startOffset, end: startOffset + image.length, items };
  }

  private stringOf(token: IToken): Expression {
    return this.ACTION(() => {
      const { text, ...span } = this.wordOf(token);
      const closed = text.length > 1 && text.endsWith('"');
      if (!closed) this.report(span, 'Close this text with `"`.', [replacement(span, `${text}"`, 'Add `"`')]);
      return { kind: 'string', ...span, value: text.slice(1, closed ? -1 : undefined) };
    });
  }
}
