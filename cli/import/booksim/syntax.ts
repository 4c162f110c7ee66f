// BookSim's `key = value;`, and what people's copies of such files also hold: no semicolons, section headers,
// other kinds of comment, quotes, spaces in lists.
import { quote } from '../../../server/language/diagnostics.ts';
import type { Source, Span } from '../../../server/language/syntax/source.ts';
import type { Import } from '../importer.ts';

export interface Assignment extends Span {
  /** In lower case, as all of BookSim's are. */
  readonly key: string;
  /** Without quotes, or spaces inside brackets. */
  readonly value: string;
}

const FILLER = /[\s;\ufeff]+|(?:\/\/|#|%)[^\r\n]*|\/\*[^]*?\*\/|\[[\w .-]*\]/y;
const BLANK = /\s+|\/\/[^\r\n]*/y;
const KEY = /([A-Za-z_][\w.-]*)\s*=/y;
const QUOTED = /"[^"\r\n]*"|'[^'\r\n]*'/y;
const END = /[^\S\r\n]*(?:$|[;\r\n#%]|\/[/*]|(?=[A-Za-z_][\w.-]*\s*=))/y;
const REST = /[^;\r\n]*/y;

export function parseAssignments(source: Source, job: Import): Assignment[] {
  const { text } = source;
  const assignments: Assignment[] = [];
  let at = 0;
  const sees = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
  const takes = (pattern: RegExp): RegExpExecArray | null => {
    const match = sees(pattern);
    at += match?.[0].length ?? 0;
    return match;
  };
  const skipBad = (expected: string): void => {
    const start = at;
    const found = quote((takes(REST)?.[0] ?? '').trim());
    job.report('error', source.span(start, at), 'syntax', `Expected ${expected}, but found ${found}.`);
  };
  for (;;) {
    while (takes(FILLER));
    if (at >= text.length) return assignments;
    const start = at;
    if (text.startsWith('/*', at)) {
      job.report('error', source.span(at, at + 2), 'syntax', 'This comment never ends. Close it with `*/`.');
      return assignments;
    }
    const key = takes(KEY)?.[1].toLowerCase();
    if (key === undefined) {
      skipBad('`key = value;`');
      continue;
    }
    while (takes(BLANK));
    const from = at;
    let value = takes(QUOTED)?.[0].slice(1, -1);
    if (value === undefined) {
      const empty = sees(KEY) !== null;
      at = empty ? from : endOfValue(text, from);
      value = text.slice(from, at).replace(/\s/g, '');
    }
    if (value === '' || sees(END)) assignments.push({ ...source.span(start, at), key, value });
    else skipBad(`\`;\` after the value of ${quote(key)}`);
  }
}

function endOfValue(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const letter = text[at];
    if (letter === '{' || letter === '(') depth++;
    else if (letter === '}' || letter === ')') depth--;
    else if (';=#\r\n'.includes(letter) || (depth <= 0 && /\s/.test(letter))) return at;
    else if (letter === '/' && (text[at + 1] === '/' || text[at + 1] === '*')) return at;
  }
  return text.length;
}

function splitAtCommas(text: string): string[] {
  const items: string[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    if ('{('.includes(text[at])) depth++;
    else if ('})'.includes(text[at])) depth--;
    else if (text[at] === ',' && depth === 0) {
      items.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...items, text.slice(start)];
}

/** The items of `{a,b}`. Anything else is one item. */
export function itemsOf(value: string): string[] {
  return value.startsWith('{') && value.endsWith('}') ? splitAtCommas(value.slice(1, -1)) : [value];
}

/** `name`, `name(a)` or `name({a,b})`. */
export function callOf(value: string): { name: string; args: string[] } {
  const open = value.indexOf('(');
  if (open < 0 || !value.endsWith(')')) return { name: value, args: [] };
  const inside = value.slice(open + 1, -1);
  return { name: value.slice(0, open), args: inside === '' ? [] : itemsOf(inside) };
}
