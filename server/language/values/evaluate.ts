import { abandon, fail, quote } from '../diagnostics.ts';
import { textLimits } from '../limits.ts';
import { childrenOf, type Expression, type ExpressionOf } from '../syntax/ast.ts';
import type { Span } from '../syntax/source.ts';
import { type Arithmetic, arithmetic, functionOf, isOrdering, measureOf, orderings } from './arithmetic.ts';
import {
  type Compound,
  type Constant,
  endsOf,
  type Environment,
  failType,
  type Quantity,
} from './constant.ts';
import { amountOf, numberOf, quantityOf, readNumber } from './quantity.ts';
import { measures, tidy } from './units.ts';

/** The value of an expression over literals and params. */
export function evaluate(at: Expression, env: Environment): Constant {
  switch (at.kind) {
    case 'missing':
      return abandon();
    case 'number':
      return quantityOf(at);
    case 'string':
      return { kind: 'string', at, value: at.value };
    case 'name':
      return named(at, env);
    case 'group':
      return evaluate(at.inner, env);
    case 'size': {
      const sides = at.items.map((item) => evaluate(item, env));
      const all = sides.flatMap((side) => (side.kind === 'size' ? side.items : side));
      if (all.length > textLimits.dimensions)
        fail(at, 'too-large', `A size has at most ${textLimits.dimensions} sides.`);
      return compound('size', at, all);
    }
    case 'tuple':
    case 'list':
    case 'range':
    case 'connection': {
      const kind = at.kind !== 'connection' ? at.kind : at.twoWay ? '<->' : '->';
      return compound(
        kind,
        at,
        childrenOf(at).map((item) => evaluate(item, env)),
      );
    }
    case 'unary': {
      if (at.operator === '!') return { kind: 'boolean', at, value: !truthOf(at.operand, env) };
      const operand = numberOf(evaluate(at.operand, env), env);
      return { ...operand, at, value: at.operator === '-' ? 0 - operand.value : -1 - operand.value };
    }
    case 'binary':
      return binary(at, env);
    case 'conditional':
      return evaluate(truthOf(at.condition, env) ? at.then : at.otherwise, env);
    case 'index': {
      const whole = evaluate(at.object, env);
      if (!('items' in whole)) return failType(whole, 'a list, a size or coordinates', env);
      const max = whole.items.length - 1;
      const type = { kind: 'number', dimension: 'count', integer: true, min: 0, max } as const;
      return { ...whole.items[readNumber(evaluate(at.index, env), type, env)], at };
    }
    case 'member':
      return fail(
        at,
        'wrong-type',
        'Only params can be read here, and they have no fields. A path needs quotes.',
      );
    case 'call':
      return call(at, env);
  }
}

function named(at: ExpressionOf<'name'>, env: Environment): Constant {
  const param = env.params.get(at.text);
  if (param && !param.known) {
    fail(at, 'param-order', `${quote(at.text)} has no value yet. Declare it before the params that use it.`);
  }
  if (param) return param.value ? { ...param.value, at } : abandon();
  const lower = at.text.toLowerCase();
  if (lower === 'true' || lower === 'false') return { kind: 'boolean', at, value: lower === 'true' };
  return { kind: 'word', at, value: at.text };
}

function compound(kind: Compound['kind'], at: Span, items: readonly Constant[]): Compound {
  let count = 1;
  let depth = 1;
  for (const item of items) {
    count += 'items' in item ? item.count : 1;
    if ('items' in item) depth = Math.max(depth, item.depth + 1);
  }
  if (count > textLimits.listItems)
    fail(at, 'too-large', `This holds more than ${textLimits.listItems} values.`);
  if (depth > textLimits.nesting) fail(at, 'too-deep', `This nests more than ${textLimits.nesting} deep.`);
  return { kind, at, items, count, depth };
}

function truthOf(at: Expression, env: Environment): boolean {
  const constant = evaluate(at, env);
  return constant.kind === 'boolean' ? constant.value : failType(constant, 'a condition', env);
}

function binary(at: ExpressionOf<'binary'>, env: Environment): Constant {
  const { operator } = at;
  const truth = (value: boolean): Constant => ({ kind: 'boolean', at, value });
  if (operator === '&&') return truth(truthOf(at.left, env) && truthOf(at.right, env));
  if (operator === '||') return truth(truthOf(at.left, env) || truthOf(at.right, env));
  const left = evaluate(at.left, env);
  const right = evaluate(at.right, env);
  if (operator === '==' || operator === '!=') return truth(equal(left, right, env) === (operator === '=='));
  if (operator === 'in') return truth(contains(right, left, env));
  const [a, b] = [numberOf(left, env), numberOf(right, env)];
  if (isOrdering(operator)) return truth(orderings[operator](...alike(a, b, env)));
  return calculate(at, operator, a, b, env);
}

/** Both in one base unit: that of the first which has any. */
function alike(a: Quantity, b: Quantity, env: Environment): [number, number] {
  const measure = a.measure ?? b.measure;
  return measure ? [amountOf(a, measure, env), amountOf(b, measure, env)] : [a.value, b.value];
}

function calculate(at: Span, operator: Arithmetic, a: Quantity, b: Quantity, env: Environment): Quantity {
  if (operator !== '*' && operator !== '/') {
    const { measure, unit } = a.measure ? a : b;
    return finite({ kind: 'number', at, value: arithmetic[operator](...alike(a, b, env)), measure, unit });
  }
  const measure = measureOf(operator, a.measure, b.measure);
  if (measure === null) {
    const [first, second] = [a, b].map((it) => measures[it.measure ?? 'count'].noun);
    fail(at, 'wrong-unit', `No unit fits ${first} ${operator === '*' ? 'times' : 'divided by'} ${second}.`);
  }
  const unit = [a, b].find((it) => it.measure === measure)?.unit;
  return finite({ kind: 'number', at, value: arithmetic[operator](a.value, b.value), measure, unit });
}

function finite(result: Quantity): Quantity {
  if (!Number.isFinite(result.value)) {
    fail(result.at, 'bad-arithmetic', 'This has no finite value. Look for a division by zero.');
  }
  return { ...result, value: tidy(result.value) };
}

function equal(a: Constant, b: Constant, env: Environment): boolean {
  if (a.kind === 'number' || b.kind === 'number') {
    const [first, second] = alike(numberOf(a, env), numberOf(b, env), env);
    return first === second;
  }
  if (!('items' in a) && !('items' in b)) return a.value === b.value;
  if (!('items' in a) || !('items' in b)) return false;
  return a.items.length === b.items.length && a.items.every((item, i) => equal(item, b.items[i], env));
}

function contains(whole: Constant, item: Constant, env: Environment): boolean {
  if (whole.kind === 'list') return whole.items.some((part) => contains(part, item, env));
  if (whole.kind !== 'range') return equal(item, whole, env);
  const [value, first, last] = [item, ...endsOf(whole)].map((it) => numberOf(it, env));
  return orderings['<='](...alike(first, value, env)) && orderings['<='](...alike(value, last, env));
}

function call(at: ExpressionOf<'call'>, env: Environment): Quantity {
  const { apply, takes, keepsUnit } = functionOf(at);
  const items = at.items.map((item) => numberOf(evaluate(item, env), env));
  const applied = (values: number[]): number =>
    takes === 1 ? apply(values[0], 0) : values.reduce((a, b) => apply(a, b));
  // In the written unit, so that `floor(1.5 GHz)` is 1 GHz and `log2(64 bytes)` is 6. But `sqrt(25%)` is 0.5.
  if (!keepsUnit) {
    const values = items.map(({ value, measure, unit }) =>
      unit && measure !== 'fraction' ? value / unit.factor : value,
    );
    return finite({ kind: 'number', at, value: applied(values) });
  }
  const { measure, unit } = items.find((item) => item.measure) ?? items[0];
  const factor = unit?.factor ?? 1;
  const values = items.map((item) => (measure ? amountOf(item, measure, env) : item.value) / factor);
  return finite({ kind: 'number', at, value: applied(values) * factor, measure, unit });
}
