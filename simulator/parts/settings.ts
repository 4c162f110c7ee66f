// The vocabulary in which a part describes its settings. The checker turns text into these values.
import type { ShapeInfo, Value, ValueType } from '../inspect/values.ts';
import type { EventType } from '../kernel/events.ts';
import type { Model } from '../model.ts';

/**
 * What a number measures. Values reach a part in the base unit: cycles, flits, a fraction of 1, Hz, bits,
 * bit/s, pJ, mm, mm², ns.
 */
export type Dimension =
  | 'count'
  | 'cycles'
  | 'flits'
  | 'fraction'
  | 'frequency'
  | 'bits'
  | 'bandwidth'
  | 'energy'
  | 'length'
  | 'area'
  | 'time';

/** Per source node and cycle. A bandwidth has already been converted to flits. */
export interface Rate {
  readonly amount: number;
  readonly of: 'flits' | 'packets';
}

/** Both ends are included. */
export interface Range {
  readonly first: number;
  readonly last: number;
}

export interface Connection<T> {
  readonly from: T;
  readonly to: T;
  /** Written `<->`. */
  readonly twoWay: boolean;
}

export interface NumberType {
  readonly kind: 'number';
  readonly dimension: Dimension;
  readonly integer: boolean;
  readonly min: number;
  readonly max: number;
}

export interface NameType {
  readonly kind: 'name';
  /** The keyword of the blocks that it names, where it is one of their `as` names. */
  readonly block?: string;
  /** The words that it may be, where other parts decide that. */
  known?(model: Model): readonly string[];
}

export type SettingType =
  | NumberType
  | NameType
  | { readonly kind: 'rate' | 'boolean' | 'size' | 'text' }
  | { readonly kind: 'node' | 'nodes' | 'router' | 'routers' | 'port' }
  | { readonly kind: 'choice'; readonly choices: Readonly<Record<string, string>> }
  | { readonly kind: 'range'; readonly of: NumberType }
  | { readonly kind: 'list' | 'connection'; readonly of: SettingType }
  | { readonly kind: 'tuple'; readonly of: readonly SettingType[] }
  | { readonly kind: 'either'; readonly of: readonly SettingType[] }
  | { readonly kind: 'file'; readonly format: string }
  | { readonly kind: 'expression'; readonly scope: ShapeInfo; readonly result: ValueType };

/** A setting type, tagged with the value that it gives the part. */
export type Type<T> = SettingType & { readonly gives?: T };

export interface Setting<T = unknown> {
  readonly type: SettingType;
  /** One sentence. */
  readonly doc: string;
  readonly required: boolean;
  readonly default: T | undefined;
  /** What leaving out an optional setting means, in a few words: "all of them". */
  readonly otherwise?: string;
  /** What a gutter breakpoint on this setting's line stops on, if not the block's event. */
  readonly breakOn?: EventType;
}

export type Settings = Readonly<Record<string, Setting>>;
export type ValuesOf<S extends Settings> = {
  readonly [K in keyof S]: S[K] extends Setting<infer T> ? T : never;
};

export function setting<T>(type: Type<T>, value: NoInfer<T>, doc: string, breakOn?: EventType): Setting<T> {
  return { type, doc, required: false, default: value, breakOn };
}

export function required<T>(type: Type<T>, doc: string): Setting<T> {
  return { type, doc, required: true, default: undefined };
}

export function optional<T>(type: Type<T>, otherwise: string, doc: string): Setting<T | undefined> {
  return { type, doc, required: false, default: undefined, otherwise };
}

export function defaultsOf<S extends Settings>(settings: S): ValuesOf<S> {
  return Object.fromEntries(Object.entries(settings).map(([key, s]) => [key, s.default])) as ValuesOf<S>;
}

type NumberOf = NumberType & Type<number>;

export function integer(dimension: Dimension, min: number, max = Number.MAX_SAFE_INTEGER): NumberOf {
  return { kind: 'number', dimension, integer: true, min, max };
}

export function real(dimension: Dimension, min: number, max = Infinity): NumberOf {
  return { kind: 'number', dimension, integer: false, min, max };
}

export const fraction = real('fraction', 0, 1);
export const rate: Type<Rate> = { kind: 'rate' };
export const boolean: Type<boolean> = { kind: 'boolean' };
/** `8x8`, `4x4x2`, or a lone number for one dimension. Every side is at least 1. */
export const size: Type<readonly number[]> = { kind: 'size' };
/** A bare word of the user's choosing. */
export const name: NameType & Type<string> = { kind: 'name' };
export const text: Type<string> = { kind: 'text' };
export const node: Type<number> = { kind: 'node' };
export const router: Type<number> = { kind: 'router' };
/** A selection, as ids in the order written, without repeats. */
export const nodes: Type<readonly number[]> = { kind: 'nodes' };
export const routers: Type<readonly number[]> = { kind: 'routers' };
/** The name of a port that some router has. */
export const port: Type<string> = { kind: 'port' };

/** Each choice comes with its one sentence. */
export function choice<K extends string>(choices: Readonly<Record<K, string>>): Type<K> {
  return { kind: 'choice', choices };
}

/** `2..5`, or one number for both ends. */
export function range(of: NumberType): Type<Range> {
  return { kind: 'range', of };
}

/** `[a, b]`, or one item without brackets. */
export function list<T>(of: Type<T>): Type<readonly T[]> {
  return { kind: 'list', of };
}

export function tuple<T extends unknown[]>(...of: { [K in keyof T]: Type<T[K]> }): Type<Readonly<T>> {
  return { kind: 'tuple', of };
}

/** `a -> b` or `a <-> b`. */
export function connection<T>(of: Type<T>): Type<Connection<T>> {
  return { kind: 'connection', of };
}

/** The first of the two that the text fits. */
export function either<A, B>(first: Type<A>, second: Type<B>): Type<A | B> {
  return { kind: 'either', of: [first, second] };
}

/** A path. The checker's host reads the file in the named format, and the part gets what it read. */
export function file<T>(format: string): Type<T> {
  return { kind: 'file', format };
}

/** An expression over the fields of `scope`, compiled to a function of the handle that they read. */
export function expression<H>(
  scope: ShapeInfo & { readonly handle?: H },
  result: ValueType,
): Type<(handle: H) => Value> {
  return { kind: 'expression', scope, result };
}
