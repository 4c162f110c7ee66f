// Numbers with units, as the measure that is needed.
import type { NumberType, Rate } from '../../../simulator/parts/settings.ts';
import { errorAt, fail, type Fix, insertionAfter, quote, replacement } from '../diagnostics.ts';
import { alternatives, failUnknown } from '../suggest.ts';
import type { ExpressionOf } from '../syntax/ast.ts';
import { textOf } from '../syntax/source.ts';
import { type Constant, type Environment, failType, formatConstant, type Quantity } from './constant.ts';
import {
  convert,
  formatQuantity,
  type Measure,
  measures,
  tidy,
  units,
  unitsFor,
  unitsSpelled,
} from './units.ts';

export function quantityOf(at: ExpressionOf<'number'>): Quantity {
  if (!Number.isFinite(at.value)) fail(at, 'out-of-range', 'This number is too large.');
  if (!at.unit) return { kind: 'number', at, value: at.value };
  const { text } = at.unit;
  const matches = unitsSpelled(text);
  if (matches.length > 1) {
    const names = matches.map((unit) => unit.name);
    const fixes = names.map((name) => replacement(at.unit ?? at, name));
    fail(
      at.unit,
      'unknown-unit',
      `${quote(text)} could mean bits or bytes. Write ${alternatives(names)}.`,
      fixes,
    );
  }
  if (matches.length === 0) {
    const names = units.map((unit) => unit.name);
    failUnknown(at.unit, text, 'unknown-unit', `${quote(text)} is not a unit`, names);
  }
  const [unit] = matches;
  const value = unit.factor === 1 ? at.value : tidy(at.value * unit.factor);
  if (!Number.isFinite(value)) fail(at, 'out-of-range', 'This number is too large.');
  return { kind: 'number', at, value, measure: unit.measure, unit };
}

export function numberOf(constant: Constant, env: Environment, needed = 'a number'): Quantity {
  return constant.kind === 'number' ? constant : failType(constant, needed, env);
}

function failBare(quantity: Quantity, names: readonly string[], env: Environment): never {
  // A unit goes after a literal: here, or where the param is declared.
  const param = env.params.get(textOf(quantity.at));
  const literal = param?.node.value ?? quantity.at;
  const fixable = 'kind' in literal && literal.kind === 'number';
  const fixes = fixable ? names.map((name) => insertionAfter(literal, ` ${name}`)) : [];
  const message = `Say what ${quote(formatConstant(quantity))} is in: add ${alternatives(names)}.`;
  fail(quantity.at, 'missing-unit', message, fixes);
}

/** In the base unit of `measure`. */
export function amountOf(quantity: Quantity, measure: Measure, env: Environment): number {
  const { value, at } = quantity;
  const names = (): string[] =>
    unitsFor(measure)
      .map((unit) => unit.name)
      .slice(0, 3);
  if (!quantity.measure) {
    return measures[measure].bare || value === 0 ? value : failBare(quantity, names(), env);
  }
  const converted = convert(value, quantity.measure, measure, env.scale);
  if (converted !== undefined) return converted;
  const noun =
    quantity.measure === 'count' ? `a number of ${quantity.unit?.name}` : measures[quantity.measure].noun;
  const found = `${quote(formatConstant(quantity))} is ${noun}`;
  const fixes: Fix[] = [];
  const literal = at as Partial<ExpressionOf<'number'>>;
  if (literal.unit && measure === 'count') fixes.push(replacement(at, `${literal.value}`));
  else if (literal.unit) fixes.push(replacement(literal.unit, names()[0]));
  const advice = measure === 'count' ? 'Leave out the unit' : `Use \`${names()[0]}\``;
  fail(at, 'wrong-unit', `Expected ${measures[measure].noun}, but ${found}. ${advice}.`, fixes);
}

export function readNumber(constant: Constant, type: NumberType, env: Environment): number {
  const { dimension, min, max } = type;
  const quantity = numberOf(constant, env, measures[dimension].noun);
  const exact = amountOf(quantity, dimension, env);
  const show = (value: number): string => formatQuantity(value, dimension);
  let value = type.integer ? tidy(exact) : exact;
  if (type.integer && !Number.isInteger(value)) {
    if (!quantity.measure || quantity.measure === dimension) {
      fail(quantity.at, 'not-whole', `Expected a whole number, but found ${show(value)}.`);
    }
    const message = `${formatConstant(quantity)} is ${show(+value.toPrecision(4))}, which is rounded up to ${Math.ceil(value)}.`;
    env.report?.({ ...errorAt(quantity.at, 'rounded', message), severity: 'hint' });
    value = Math.ceil(value);
  }
  if (value < min || value > max) {
    const bound = value < min ? `at least ${show(min)}` : `at most ${show(max)}`;
    const percent =
      dimension === 'fraction' && !quantity.measure && value > 1 ? ' For a percentage, add `%`.' : '';
    fail(quantity.at, 'out-of-range', `This must be ${bound}, but is ${show(value)}.${percent}`);
  }
  return value === 0 ? 0 : value;
}

export function readRate(constant: Constant, env: Environment): Rate {
  const quantity = numberOf(constant, env, 'a rate, such as `0.1 flits/cycle`');
  if (quantity.value < 0) fail(quantity.at, 'out-of-range', 'A rate cannot be negative.');
  if (quantity.measure === 'packet_rate') return { amount: quantity.value, of: 'packets' };
  if (!quantity.measure && quantity.value > 0) failBare(quantity, ['flits/cycle', 'packets/cycle'], env);
  return { amount: amountOf(quantity, 'rate', env), of: 'flits' };
}
