// Statements, and the entry points of the grammar.
import { EOF, type ILexingResult, type IToken } from 'chevrotain';
import { keywords } from '../../../simulator/parts/keywords.ts';
import { type Diagnostic, errorAt, insertionAfter, quote, replacement } from '../diagnostics.ts';
import { textLimits } from '../limits.ts';
import type {
  Body,
  Expression,
  Parsed,
  SettingNode,
  Statement,
  SyntaxTree,
  TriggerNode,
  Word,
} from './ast.ts';
import { ExpressionGrammar, trimmed } from './expression-grammar.ts';
import { type Source, textOf } from './source.ts';
import { lexer, Tokens } from './tokens.ts';

class Grammar extends ExpressionGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  readonly file = this.RULE('file', (): Statement[] => {
    const statements: Statement[] = [];
    this.ACTION(() => this.skipToStatement());
    this.MANY(() => {
      this.ACTION(() => (this.itemStart = this.LA(1).startOffset));
      statements.push(this.OR(this.statements));
      this.ACTION(() => {
        if (!this.sees(Tokens.CloseBrace, 0)) this.endItem('statement');
        this.skipToStatement();
      });
    });
    return statements;
  });

  private readonly statements = [
    { GATE: () => this.seesText('param'), ALT: () => this.SUBRULE(this.param) },
    { GATE: () => this.seesText('include'), ALT: () => this.SUBRULE(this.include) },
    { GATE: () => this.seesText('probe'), ALT: () => this.SUBRULE(this.probe) },
    { GATE: () => this.seesText('never'), ALT: () => this.SUBRULE(this.never) },
    { GATE: () => this.seesText('expect'), ALT: () => this.SUBRULE(this.expect) },
    { ALT: () => this.SUBRULE(this.block) },
  ];

  private readonly param = this.RULE('param', (): Statement => {
    const keyword = this.wordOf(this.CONSUME(Tokens.Name));
    const name = this.SUBRULE(this.word, { ARGS: ["the param's name"] });
    const value = this.SUBRULE(this.assignment) ?? this.missingValue();
    return { kind: 'param', source: this.source, start: keyword.start, end: value.end, keyword, name, value };
  });

  private readonly include = this.RULE('include', (): Statement => {
    const keyword = this.wordOf(this.CONSUME(Tokens.Name));
    const path = this.SUBRULE(this.value);
    return { kind: 'include', source: this.source, start: keyword.start, end: path.end, keyword, path };
  });

  private readonly probe = this.RULE('probe', (): Statement => {
    const keyword = this.wordOf(this.CONSUME(Tokens.Name));
    const name = this.SUBRULE(this.word, { ARGS: ["the probe's name"] });
    const equals = this.OPTION(() => this.CONSUME(Tokens.Equals));
    this.ACTION(() => equals ?? this.expected('`=`, as in `probe name = flit.arrive`'));
    const trigger = this.SUBRULE(this.trigger);
    return {
      kind: 'probe',
      source: this.source,
      start: keyword.start,
      end: trigger.end,
      keyword,
      name,
      trigger,
    };
  });

  private readonly never = this.RULE('never', (): Statement => {
    const keyword = this.wordOf(this.CONSUME(Tokens.Name));
    const trigger = this.SUBRULE(this.trigger);
    return { kind: 'never', source: this.source, start: keyword.start, end: trigger.end, keyword, trigger };
  });

  private readonly expect = this.RULE('expect', (): Statement => {
    const keyword = this.wordOf(this.CONSUME(Tokens.Name));
    const condition = this.SUBRULE(this.value);
    return {
      kind: 'expect',
      source: this.source,
      start: keyword.start,
      end: condition.end,
      keyword,
      condition,
    };
  });

  readonly trigger = this.RULE('trigger', (): TriggerNode => {
    let event = this.SUBRULE(this.word, { ARGS: ['an event, such as `flit.arrive`'] });
    this.MANY({
      GATE: () => event.text !== '' && this.touchesPrevious(),
      DEF: () => {
        this.OR([{ ALT: () => this.CONSUME(Tokens.Dot) }, { ALT: () => this.CONSUME(Tokens.Name) }]);
        this.ACTION(() => (event = { ...event, end: this.endOf(), text: event.text + this.LA(0).image }));
      },
    });
    const at = this.OPTION({ GATE: () => this.seesText('at'), DEF: () => this.SUBRULE(this.clause) });
    const when = this.OPTION2({ GATE: () => this.seesText('when'), DEF: () => this.SUBRULE2(this.clause) });
    return { source: this.source, start: event.start, end: (when ?? at ?? event).end, event, at, when };
  });

  /** A contextual keyword and the value after it. */
  private readonly clause = this.RULE('clause', (): Expression => {
    this.CONSUME(Tokens.Name);
    return this.SUBRULE(this.value);
  });

  private readonly block = this.RULE('block', (): Statement => {
    const keyword = this.wordOf(this.CONSUME(Tokens.Name));
    const variant = this.OPTION({
      GATE: () => this.variantLength() > 0,
      DEF: () => {
        const length = this.ACTION(() => this.variantLength());
        const start = this.CONSUME2(Tokens.Name).startOffset;
        return this.ACTION((): Word => {
          for (let taken = 1; taken < length; taken++) this.SKIP_TOKEN();
          const span = this.source.span(start, this.endOf());
          return { ...span, text: textOf(span) };
        });
      },
    });
    const early = this.SUBRULE(this.alias);
    const target = this.OPTION3({ GATE: () => this.seesTarget(), DEF: () => this.SUBRULE(this.value) });
    const at = this.OPTION4({ GATE: () => this.seesText('at'), DEF: () => this.SUBRULE(this.clause) });
    const name = early ?? this.SUBRULE2(this.alias);
    const header = this.ACTION(() => {
      const end = Math.max(this.endOf(), name?.end ?? 0, at?.end ?? 0, target?.end ?? 0);
      this.endHeader(keyword);
      return this.source.span(keyword.start, end);
    });
    const body = this.OPTION2(() => this.SUBRULE(this.body));
    const { source, start } = keyword;
    return {
      kind: 'block',
      source,
      start,
      end: (body ?? header).end,
      keyword,
      variant,
      name,
      at,
      target,
      header,
      body,
    };
  });

  private readonly alias = this.RULE('alias', (): Word | undefined =>
    this.OPTION({
      GATE: () => this.seesText('as'),
      DEF: () => {
        this.CONSUME(Tokens.Name);
        return this.SUBRULE(this.word, { ARGS: ['a name for the block'] });
      },
    }),
  );

  private readonly body = this.RULE('body', (): Body => {
    const open = this.CONSUME(Tokens.OpenBrace);
    const settings: SettingNode[] = [];
    this.ACTION(() => this.skipToSetting());
    this.MANY({
      GATE: () => !this.seesStatement(),
      DEF: () => {
        const key = this.wordOf(this.CONSUME(Tokens.Name));
        this.itemStart = key.start;
        const value = this.SUBRULE(this.assignment);
        this.ACTION(() => {
          settings.push({ source: this.source, start: key.start, end: (value ?? key).end, key, value });
          this.endItem('setting');
          this.skipToSetting();
        });
      },
    });
    const closed = this.OPTION(() => this.CONSUME(Tokens.CloseBrace)) !== undefined;
    return this.ACTION(() => {
      const end = Math.max(this.endOf(), settings.at(-1)?.end ?? 0);
      if (!closed) {
        const last = this.wordOf(this.LA(0));
        const oneLine = this.source.lineAt(last.start) === this.source.lineAt(open.startOffset);
        const fix = insertionAfter(last, oneLine ? ' }' : '\n}');
        this.problems.push(errorAt(this.wordOf(open), 'syntax', 'Close this block with `}`.', [fix]));
      }
      return { source: this.source, start: open.startOffset, end, settings: trimmed(settings), closed };
    });
  });

  private readonly assignment = this.RULE('assignment', (): Expression | undefined => {
    this.ACTION(() => {
      if (this.sees(Tokens.Equals)) return;
      if (!this.seesText(':') && !this.seesText('==')) return this.expected('`=` and a value', ' = ');
      const found = this.wordOf(this.LA(1));
      this.report(found, `Write \`=\` in place of \`${found.text}\`.`, [replacement(found, '=')]);
    });
    return this.OPTION(() => {
      this.CONSUME(Tokens.Equals);
      return this.SUBRULE(this.value);
    });
  });

  private readonly word = this.RULE('word', (what: string): Word => {
    const name = this.OPTION({ GATE: () => this.onSameLine(), DEF: () => this.CONSUME(Tokens.Name) });
    return this.ACTION(() => (name ? this.wordOf(name) : this.missingWord(what)));
  });

  /** In tokens, or 0 where a name starts `a -> b`. Hyphens are taken in, so that the right spelling is offered. */
  private variantLength(): number {
    if (!this.onSameLine() || this.seesText('as') || this.seesText('at')) return 0;
    let length = 1;
    while (
      this.sees(Tokens.Minus, length + 1) &&
      this.sees(Tokens.Name, length + 2) &&
      this.onSameLine(length + 2)
    )
      length += 2;
    const indexed = this.sees(Tokens.OpenBracket, length + 1) && this.touchesPrevious(length + 1);
    return indexed || this.precedence(length + 1) > 0 ? 0 : length;
  }

  private seesTarget(): boolean {
    if (!this.onSameLine()) return false;
    if (this.sees(Tokens.Name)) return !this.seesText('at') && !this.seesText('when') && !this.seesSetting();
    return this.sees(Tokens.OpenParen) || this.sees(Tokens.Number) || this.sees(Tokens.OpenBracket);
  }

  private atEndOfItem(): boolean {
    return !this.onSameLine() || this.sees(Tokens.Semicolon) || this.sees(Tokens.CloseBrace);
  }

  private endHeader(keyword: Word): void {
    if (this.atEndOfItem() || this.sees(Tokens.OpenBrace)) return;
    const assigned = this.sees(Tokens.Equals) && this.LA(0).startOffset === keyword.start;
    if (assigned && Object.hasOwn(keywords, keyword.text)) {
      const message = `A block takes no \`=\`. Write \`${keyword.text} VARIANT { setting = value }\`.`;
      const fix = replacement(this.source.span(keyword.end, this.endOf(1)), '', 'Remove `=`');
      this.report(this.wordOf(this.LA(1)), message, [fix]);
    } else if (assigned) {
      const message = `${quote(keyword.text)} is set outside any block. Move it into one, or declare it with \`param\`.`;
      this.report(keyword, message, [replacement(keyword, `param ${keyword.text}`)]);
    } else this.unexpected('Expected `{` and the settings');
    this.skipWhile(() => !this.atEndOfItem() && !this.sees(Tokens.OpenBrace));
  }

  private endItem(item: 'statement' | 'setting'): void {
    if (this.atEndOfItem()) return;
    const found = this.wordOf(this.LA(1));
    if (item === 'setting' && found.text === ',' && !this.sees(Tokens.Number, 2)) {
      this.report(found, 'Settings end at a line end or `;`, not at a comma.', [replacement(found, ';')]);
      this.SKIP_TOKEN();
    } else if (item === 'setting' && this.seesSetting()) {
      const fix = insertionAfter(this.wordOf(this.LA(0)), ';');
      this.report(found, `Put \`;\` or a line end before ${quote(found.text)}.`, [fix]);
    } else {
      this.surplus(`the end of the ${item}`);
      this.skipWhile(() => !this.atEndOfItem());
    }
  }

  private skipToStatement(): void {
    this.skipToName('a statement, such as `topology mesh { size = 4x4 }`', () => false);
  }

  private skipToSetting(): void {
    this.skipToName('a setting or `}`', () => this.sees(Tokens.CloseBrace));
  }

  private skipToName(what: string, stop: () => boolean): void {
    while (!this.sees(EOF) && !this.sees(Tokens.Name) && !stop()) {
      const stray = !this.sees(Tokens.Semicolon);
      if (stray) this.unexpected(`Expected ${what}`);
      this.SKIP_TOKEN();
      if (stray) this.skipWhile(() => !this.atEndOfItem());
    }
  }

  parse<Root>(source: Source, rule: () => Root): Parsed<Root> {
    const { tokens, groups } = tokenize(source);
    this.begin(source, tokens);
    this.itemStart = 0;
    if (!fits(source)) {
      const message = `The text is longer than ${textLimits.characters >> 20} MB. Put long lists of packets in a trace file.`;
      this.report(source.span(0, 0), message, [], 'too-large');
    }
    const root = rule();
    if (!this.sees(EOF)) this.surplus('nothing more');
    this.checkClosed(groups.comments.at(-1));
    const diagnostics = this.problems;
    this.input = [];
    return parsed(source, root, groups.comments, diagnostics);
  }

  private checkClosed(comment: IToken | undefined): void {
    if (comment?.tokenType !== Tokens.BlockComment || comment.image.slice(2).endsWith('*/')) return;
    const opening = this.source.span(comment.startOffset, comment.startOffset + 2);
    this.problems.push(errorAt(opening, 'syntax', 'Close this comment with `*/`.'));
  }
}

const grammar = new Grammar();

/** The tokens take as much memory as the tree, and few need them, so they are read again on first use. */
export function parsed<Root>(
  source: Source,
  root: Root,
  comments: readonly IToken[],
  diagnostics: readonly Diagnostic[],
): Parsed<Root> {
  let tokens: IToken[] | undefined;
  return {
    source,
    root,
    comments,
    diagnostics,
    get tokens() {
      return (tokens ??= tokenize(source).tokens);
    },
  };
}

function fits({ text }: Source): boolean {
  return text.length <= textLimits.characters;
}

function tokenize(source: Source): ILexingResult {
  return lexer.tokenize(fits(source) ? source.text : '');
}

export function parse(source: Source): SyntaxTree {
  return grammar.parse(source, () => grammar.file());
}

export function parseExpression(source: Source): Parsed<Expression> {
  return grammar.parse(source, () => grammar.value());
}

export function parseTrigger(source: Source): Parsed<TriggerNode> {
  return grammar.parse(source, () => grammar.trigger());
}
