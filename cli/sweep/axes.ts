// `--vary`: lists and ranges of values, and the grid of points that they span.
import { figure } from '../../simulator/summary.ts';
import { Refused } from '../exit.ts';
import type { Assignments } from '../report-data.ts';

/** Points times seeds. */
const RUN_LIMIT = 100_000;

export interface Axis {
  readonly name: string;
  readonly values: readonly string[];
}

const NUMBER = String.raw`-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?`;
const UNIT = String.raw`\s*[\p{L}%][\p{L}/]*`;
const QUANTITY = new RegExp(`^(${NUMBER})(${UNIT})?$`, 'u');
const RANGE = new RegExp(
  String.raw`^(${NUMBER})\s*\.\.\s*(${NUMBER})(?:\s*:\s*(${NUMBER}))?(${UNIT})?$`,
  'u',
);

/** With `bisected`, a range of fractions needs no step, and stands for its two ends. */
export function parseAxis(name: string, list: string, bisected: boolean): Axis {
  const values = new Set<string>();
  try {
    for (const item of split(list)) {
      if (item === '') throw new Refused('The list has an empty value.');
      for (const value of expand(item, bisected)) {
        if (values.has(value)) {
          throw new Refused(
            `${value} is listed twice. Commas part the values, so write decimals with a point.`,
          );
        }
        values.add(value);
      }
      checkSize(values.size);
    }
  } catch (error) {
    throw error instanceof Refused ? new Refused(`--vary ${name}: ${error.message}`) : error;
  }
  return { name, values: [...values] };
}

export function checkSize(runs: number): void {
  if (runs <= RUN_LIMIT) return;
  throw new Refused(`That makes ${figure(runs)} runs, and a sweep may have ${figure(RUN_LIMIT)}. Split it.`);
}

/** The last axis changes fastest. */
export function grid(axes: readonly Axis[]): Assignments[] {
  return axes.reduce<Assignments[]>(
    (points, { name, values }) =>
      points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
}

/** What follows the number in every value: "", or " flits/cycle". Nothing unless they are such and alike. */
export function unitOf({ values }: Axis): string | undefined {
  const matches = values.map((value) => QUANTITY.exec(value));
  const unit = matches[0]?.[2] ?? '';
  return matches.every((match) => match && (match[2] ?? '').trim() === unit.trim()) ? unit : undefined;
}

/** The first axis of fractions, or else the first of numbers. */
export function loadAxis(axes: readonly Axis[]): Axis | undefined {
  const numeric = axes.filter((axis) => unitOf(axis) !== undefined);
  return numeric.find(({ values }) => values.some((it) => !Number.isInteger(parseFloat(it)))) ?? numeric[0];
}

/** At commas outside brackets and quotes. */
function split(list: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of list.matchAll(/"[^"]*"|./gs)) {
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token)) depth--;
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  if (depth !== 0) throw new Refused('Its brackets do not match.');
  return items.map((item) => item.trim());
}

function expand(item: string, bisected: boolean): string[] {
  const match = RANGE.exec(item);
  if (!match) return [item];
  const [, from, to, by, unit = ''] = match;
  const [first, last] = [Number(from), Number(to)];
  if (!(first <= last))
    throw new Refused(`${item} runs backwards. Write FIRST..LAST:STEP, the lower end first.`);
  if (by === undefined && !(/^-?\d+$/.test(from) && /^-?\d+$/.test(to))) {
    if (bisected) return [first + unit, last + unit];
    throw new Refused(`${item} needs a step, as in ${from}..${to}:${tidy((last - first) / 4)}${unit}.`);
  }
  const step = Number(by ?? 1);
  if (!(step > 0)) throw new Refused(`The step of ${item} must be above zero.`);
  const length = Math.floor(tidy((last - first) / step)) + 1;
  checkSize(length);
  // To the decimals that were written, or -0.3 + 3 * 0.1 would not be 0.
  const decimals = Math.max(decimalsOf(from), decimalsOf(by ?? '1'));
  return Array.from({ length }, (_, index) => Number((first + index * step).toFixed(decimals)) + unit);
}

/** Of a number once it is written without an exponent, as far as `toFixed` goes. */
function decimalsOf(number: string): number {
  const [digits, exponent = '0'] = number.toLowerCase().split('e');
  const [, fraction = ''] = digits.split('.');
  return Math.min(100, Math.max(0, fraction.length - Number(exponent)));
}

/** Without the error of binary fractions: 0.1 + 0.2 is 0.3. */
function tidy(value: number): number {
  return Number(value.toPrecision(12));
}
