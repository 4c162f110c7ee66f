// Typed, lazy views of state. Expressions are checked against the types and read the values; the Variables
// view walks the same tree.
import type { Dimension } from '../parts/settings.ts';

export type ValueType =
  | { readonly kind: 'number'; readonly dimension: Dimension | 'rate' }
  | { readonly kind: 'boolean' }
  /** With `choices`, it compares with those bare words. */
  | { readonly kind: 'text'; readonly choices?: readonly string[] }
  /** An id, which also compares with coordinates and names. */
  | { readonly kind: 'node' | 'router' }
  /** A port's name. */
  | { readonly kind: 'port' }
  | { readonly kind: 'struct'; readonly shape: ShapeInfo }
  /** A `list` is indexed by number, `ports` by port name. */
  | { readonly kind: 'list' | 'ports'; readonly of: ValueType; readonly absence?: Absence };

/** Why a collection never has this entry, if that is so. `router` is the one that it belongs to, where known. */
export type Absence = (key: number | string, router: number | undefined) => string | undefined;

/** Null stands for "not here" or "not yet". */
export type Value = null | number | boolean | string | Struct | Collection;

export interface FieldInfo {
  readonly type: ValueType;
  readonly doc: string;
}

export interface Field<H> extends FieldInfo {
  read(handle: H): Value;
}

export type Fields<H> = Readonly<Record<string, Field<H>>>;

export interface ShapeInfo {
  readonly name: string;
  readonly fields: Readonly<Record<string, FieldInfo>>;
}

/**
 * The fields of a kind of thing, read through a handle on one such thing. A shape with an `id` field compares
 * as that field does, so that `router == (1,0)` works.
 */
export class Shape<H> implements ShapeInfo {
  declare readonly handle?: H;

  constructor(
    readonly name: string,
    readonly fields: Fields<H>,
    readonly summary: (handle: H) => string = () => '',
  ) {}

  get type(): ValueType {
    return { kind: 'struct', shape: this };
  }

  of(handle: H): Struct;
  of(handle: H | undefined): Struct | null;
  of(handle: H | undefined): Struct | null {
    return handle === undefined ? null : new Struct(this as Shape<unknown>, handle);
  }
}

/** Its shape may lack fields of its static type, as where router kinds mix. Those read as null. */
export class Struct {
  constructor(
    readonly shape: Shape<unknown>,
    readonly handle: unknown,
  ) {}

  get(name: string): Value {
    return Object.hasOwn(this.shape.fields, name) ? this.shape.fields[name].read(this.handle) : null;
  }

  /** One line that reads at a glance. */
  summary(): string {
    return this.shape.summary(this.handle);
  }
}

export class Collection {
  constructor(
    readonly size: number,
    readonly at: (index: number) => Value,
    /** Port names, for a collection of type `ports`. */
    readonly keys?: readonly string[],
    readonly summary?: () => string,
  ) {}

  static of<T>(items: ArrayLike<T>, view: (item: T) => Value): Collection {
    return new Collection(items.length, (index) => view(items[index]));
  }
}

export const Types = {
  count: { kind: 'number', dimension: 'count' },
  cycles: { kind: 'number', dimension: 'cycles' },
  flits: { kind: 'number', dimension: 'flits' },
  fraction: { kind: 'number', dimension: 'fraction' },
  /** In flits per cycle. */
  rate: { kind: 'number', dimension: 'rate' },
  boolean: { kind: 'boolean' },
  text: { kind: 'text' },
  node: { kind: 'node' },
  router: { kind: 'router' },
  port: { kind: 'port' },
} as const satisfies Record<string, ValueType>;

export function listOf(of: ValueType, absence?: Absence): ValueType {
  return absence ? { kind: 'list', of, absence } : { kind: 'list', of };
}

export function oneOf(choices: readonly string[]): ValueType {
  return { kind: 'text', choices };
}

export function field<H>(type: ValueType, doc: string, read: (handle: H) => Value): Field<H> {
  return { type, doc, read };
}

/** The simulator marks a missing id or time with -1. */
export function orNull(value: number): number | null {
  return value < 0 ? null : value;
}
