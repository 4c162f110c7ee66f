// What an expression over literals and params comes to, before it is known what it is needed as.
import type { Topology } from '../../../simulator/topology/topology.ts';
import { type Diagnostic, fail, quote, replacement } from '../diagnostics.ts';
import { failUnknown } from '../suggest.ts';
import type { ParamNode } from '../syntax/ast.ts';
import type { Span } from '../syntax/source.ts';
import { formatQuantity, type Measure, type Scale, tidy, type Unit } from './units.ts';

export interface Quantity {
  readonly kind: 'number';
  readonly at: Span;
  /** In the measure's base unit. */
  readonly value: number;
  /** Missing for a bare number. */
  readonly measure?: Measure;
  /** As it was written. */
  readonly unit?: Unit;
}

export interface Compound {
  /** A range or a connection has two items. */
  readonly kind: 'size' | 'tuple' | 'list' | 'range' | '->' | '<->';
  readonly at: Span;
  readonly items: readonly Constant[];
  /** The values in it at all levels, and the levels. Params can multiply both. */
  readonly count: number;
  readonly depth: number;
}

export type Constant =
  | Quantity
  | Compound
  | { readonly kind: 'boolean'; readonly at: Span; readonly value: boolean }
  /** A `word` is a name that is no param: a choice, a port, a router, or a slip. */
  | { readonly kind: 'string' | 'word'; readonly at: Span; readonly value: string };

export interface Param {
  readonly node: ParamNode;
  /** Missing where it has an error. */
  value?: Constant;
  /** False until its declaration has been reached. */
  known: boolean;
  readonly uses: Span[];
}

export type SiteKind = 'node' | 'router';

/** A place in the text that names nodes or routers. */
export interface Reference {
  readonly at: Span;
  readonly kind: SiteKind;
  readonly ids: readonly number[];
}

/** What gives values their meaning. `scale` and `topology` are missing until their blocks have been read. */
export interface Environment {
  readonly params: ReadonlyMap<string, Param>;
  readonly scale?: Scale;
  readonly topology?: Topology;
  /** Names other than params that a slip may have been meant as. */
  readonly names?: readonly string[];
  /** The path of a field with this name one level down: `packet.latency` for `latency`. */
  nested?(name: string): string | undefined;
  /** Whether the selections so far have passed their limit, which has been reported. */
  readonly exhausted?: boolean;
  report?(diagnostic: Diagnostic): void;
  refer?(reference: Reference): void;
}

export function isConnection(constant: Constant): constant is Compound & { kind: '->' | '<->' } {
  return constant.kind === '->' || constant.kind === '<->';
}

/** In `16..64 bytes` the unit is that of both ends. */
export function endsOf({ items: [low, high] }: Compound): [Constant, Constant] {
  if (low.kind !== 'number' || low.measure || high.kind !== 'number' || !high.unit) return [low, high];
  const { unit } = high;
  return [{ ...low, value: tidy(low.value * unit.factor), measure: unit.measure, unit }, high];
}

/** As users would write it. */
export function formatConstant(constant: Constant): string {
  if (constant.kind === 'number') return formatQuantity(constant.value, constant.measure, constant.unit);
  if (!('items' in constant)) return constant.kind === 'string' ? `"${constant.value}"` : `${constant.value}`;
  const items = constant.count > 200 ? ['...'] : constant.items.map(formatConstant);
  if (constant.kind === 'tuple') return `(${items.join(',')})`;
  if (constant.kind === 'list') return `[${items.join(', ')}]`;
  return items.join(constant.kind === 'size' ? 'x' : constant.kind === 'range' ? '..' : ` ${constant.kind} `);
}

/** Refuses a value that is not `needed`. A word is taken for a slip for a name that is known. */
export function failType(constant: Constant, needed: string, env: Environment): never {
  if (constant.kind === 'word') {
    const { at, value } = constant;
    const names = [...(env.names ?? [])];
    const field = env.nested?.(value);
    if (field)
      fail(at, 'unknown-name', `${quote(value)} is not known by itself. Did you mean ${quote(field)}?`, [
        replacement(at, field),
      ]);
    for (const name of env.params.keys()) if (names.push(name) > 1000) break;
    failUnknown(
      at,
      value,
      'unknown-name',
      `Expected ${needed}, but ${quote(value)} is not known here`,
      names,
    );
  }
  fail(constant.at, 'wrong-type', `Expected ${needed}, but found ${quote(formatConstant(constant))}.`);
}
