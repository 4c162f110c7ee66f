// Keywords are contextual, so all words are `Name` tokens. Line ends are white space: the parser looks for them.
import { createToken, Lexer, type TokenType } from 'chevrotain';

const Operator = createToken({ name: 'Operator', pattern: Lexer.NA });
const Prefix = createToken({ name: 'Prefix', pattern: Lexer.NA });

const token = (name: string, pattern: RegExp | string, ...categories: TokenType[]): TokenType =>
  createToken({ name, pattern, categories });

const LETTER = 'A-Za-z_\\u00b5\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u052f';

/** In the order in which they are tried. */
export const Tokens = {
  Space: createToken({ name: 'Space', pattern: /[ \t\r\n\f\u00a0\u202f\ufeff]+/, group: Lexer.SKIPPED }),
  LineComment: createToken({ name: 'LineComment', pattern: /\/\/[^\r\n]*/, group: 'comments' }),
  BlockComment: createToken({
    name: 'BlockComment',
    pattern: (text, offset) => {
      if (!text.startsWith('/*', offset)) return null;
      const close = text.indexOf('*/', offset + 2);
      return [text.slice(offset, close < 0 ? undefined : close + 2)];
    },
    start_chars_hint: ['/'],
    line_breaks: true,
    group: 'comments',
  }),
  /** `8x8`. With spaces, or with params for sides, the `x` is an operator. */
  Size: token('Size', /[1-9]\d*(?:[ \t]*[xX]\d+){1,32}/),
  Number: token('Number', /0x[\da-fA-F]+|(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/),
  /** It has no escapes, so that Windows paths can be pasted. An unclosed one ends with its line. */
  String: token('String', /"[^"\r\n]*"?/),
  Name: token('Name', new RegExp(`[${LETTER}][${LETTER}0-9\\u00b2]*`), Operator),
  Symbol: token('Symbol', /<->|->|\.\.|<<|>>|[<>=!]=|&&|\|\||[<>+*|&^\u00d7]/, Operator),
  Minus: token('Minus', '-', Operator, Prefix),
  Not: token('Not', /[!~]/, Prefix),
  Slash: token('Slash', '/', Operator),
  Percent: token('Percent', '%'),
  Equals: token('Equals', '='),
  Dot: token('Dot', '.'),
  Comma: token('Comma', ','),
  Semicolon: token('Semicolon', ';'),
  Question: token('Question', '?'),
  Colon: token('Colon', ':'),
  OpenBrace: token('OpenBrace', '{'),
  CloseBrace: token('CloseBrace', '}'),
  OpenParen: token('OpenParen', '('),
  CloseParen: token('CloseParen', ')'),
  OpenBracket: token('OpenBracket', '['),
  CloseBracket: token('CloseBracket', ']'),
  /** Any other character. It is a range, since a complement would turn off Chevrotain's dispatch by first character. */
  // eslint-disable-next-line no-control-regex
  Unknown: token('Unknown', /[\ud800-\udbff][\udc00-\udfff]|[\u0000-\uffff]/),
  Operator,
  Prefix,
} as const;

export const lexer = new Lexer(Object.values(Tokens), {
  positionTracking: 'onlyOffset',
  skipValidations: true,
});
