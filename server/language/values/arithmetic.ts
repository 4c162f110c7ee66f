// The operators and functions on numbers, for constants and for compiled expressions alike.
import { fail, quote } from '../diagnostics.ts';
import { failUnknown } from '../suggest.ts';
import type { ExpressionOf } from '../syntax/ast.ts';
import type { Measure } from './units.ts';

export type Arithmetic = '+' | '-' | '*' | '/' | 'mod' | '&' | '|' | '^' | '<<' | '>>';
export type Ordering = '<' | '<=' | '>' | '>=';

export const arithmetic: Readonly<Record<Arithmetic, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  // It has the sign of the divisor, so that `(x - 1) mod k` goes round a ring.
  mod: (a, b) => a - b * Math.floor(a / b),
  '&': (a, b) => (a & b) >>> 0,
  '|': (a, b) => (a | b) >>> 0,
  '^': (a, b) => (a ^ b) >>> 0,
  '<<': (a, b) => a * 2 ** b,
  '>>': (a, b) => Math.floor(a / 2 ** b),
};

export const orderings: Readonly<Record<Ordering, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function isOrdering(operator: string): operator is Ordering {
  return Object.hasOwn(orderings, operator);
}

/** The first times the second is the third. */
const PRODUCTS: readonly (readonly Measure[])[] = [
  ['rate', 'cycles', 'flits'],
  ['packet_rate', 'flits', 'rate'],
  ['packet_rate', 'cycles', 'count'],
  ['length', 'length', 'area'],
];

const isScalar = (measure?: Measure): boolean => !measure || measure === 'count' || measure === 'fraction';

/** What a product or quotient measures: undefined for a bare number, null where no unit fits. */
export function measureOf(operator: '*' | '/', a?: Measure, b?: Measure): Measure | undefined | null {
  if (operator === '/' && a === b) return undefined;
  if (isScalar(b)) return a ?? (operator === '*' ? b : undefined);
  if (operator === '*' && isScalar(a)) return b;
  for (const [first, second, product] of PRODUCTS) {
    if (operator === '*' && ((a === first && b === second) || (a === second && b === first))) return product;
    if (operator === '/' && a === product && (b === first || b === second))
      return b === first ? second : first;
  }
  return null;
}

export interface NumberFunction {
  readonly doc: string;
  /** `many` is two or more, which `apply` folds. */
  readonly takes: 1 | 2 | 'many';
  readonly keepsUnit: boolean;
  readonly apply: (a: number, b: number) => number;
}

export const functions: Readonly<Record<string, NumberFunction>> = {
  abs: { doc: 'The number without its sign.', takes: 1, keepsUnit: true, apply: Math.abs },
  sign: { doc: '-1, 0 or 1.', takes: 1, keepsUnit: false, apply: Math.sign },
  min: { doc: 'The least of its arguments.', takes: 'many', keepsUnit: true, apply: Math.min },
  max: { doc: 'The greatest of its arguments.', takes: 'many', keepsUnit: true, apply: Math.max },
  floor: { doc: 'Rounds down.', takes: 1, keepsUnit: true, apply: Math.floor },
  ceil: { doc: 'Rounds up.', takes: 1, keepsUnit: true, apply: Math.ceil },
  round: { doc: 'Rounds to the nearest whole number.', takes: 1, keepsUnit: true, apply: Math.round },
  sqrt: { doc: 'The square root.', takes: 1, keepsUnit: false, apply: Math.sqrt },
  log2: { doc: 'The logarithm to base 2.', takes: 1, keepsUnit: false, apply: Math.log2 },
  pow: { doc: 'The first argument to the power of the second.', takes: 2, keepsUnit: false, apply: Math.pow },
};

export function functionOf(call: ExpressionOf<'call'>): NumberFunction {
  const { callee, items } = call;
  if (!Object.hasOwn(functions, callee.text)) {
    failUnknown(
      callee,
      callee.text,
      'unknown-name',
      `${quote(callee.text)} is no function here`,
      Object.keys(functions),
    );
  }
  const found = functions[callee.text];
  if (found.takes === 'many' ? items.length < 2 : items.length !== found.takes) {
    const takes = { 1: 'one number', 2: 'two numbers', many: 'two or more numbers' }[found.takes];
    fail(call, 'wrong-type', `\`${callee.text}\` takes ${takes}.`);
  }
  return found;
}
