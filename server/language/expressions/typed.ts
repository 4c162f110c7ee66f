// A compiled expression, and how constants become one.
import {
  Collection,
  listOf,
  type Struct,
  Types,
  type Value,
  type ValueType,
} from '../../../simulator/inspect/values.ts';
import { fail } from '../diagnostics.ts';
import { alternatives } from '../suggest.ts';
import type { Span } from '../syntax/source.ts';
import { type Constant, type Environment, failType, type Quantity } from '../values/constant.ts';
import { describeValueType } from '../values/describe.ts';
import { directoryOf } from '../values/directory.ts';
import { amountOf, numberOf } from '../values/quantity.ts';
import { readChoice, readPort, selectSingle } from '../values/selection.ts';

/** Its argument is the handle that the scope's fields are read through. */
export type Reader = (handle: unknown) => Value;

export interface Typed {
  readonly type: ValueType;
  readonly read: Reader;
  /** The router that it is a part of, where the text fixes that. */
  readonly router?: number;
}

export function fixed(type: ValueType, value: Value): Typed {
  return { type, read: () => value };
}

/** Applies `transform` unless the value is null. */
export function mapped<T extends Value>(
  { read }: Typed,
  type: ValueType,
  transform: (value: T) => Value,
): Typed {
  return {
    type,
    read: (handle) => {
      const value = read(handle);
      return value === null ? null : transform(value as T);
    },
  };
}

/** Applies `combine` unless either value is null. */
export function combined<A extends Value, B extends Value>(
  { read: first }: Typed,
  { read: second }: Typed,
  type: ValueType,
  combine: (a: A, b: B) => Value,
): Typed {
  return {
    type,
    read: (handle) => {
      const a = first(handle);
      if (a === null) return null;
      const b = second(handle);
      return b === null ? null : combine(a as A, b as B);
    },
  };
}

/** Reads one field. It looks the name up only when the shape differs from the last one. */
export function fieldOf(object: Typed, name: string, type: ValueType): Typed {
  const { read } = object;
  let shape: Struct['shape'] | undefined;
  let field: Struct['shape']['fields'][string] | undefined;
  return {
    type,
    read: (handle) => {
      const struct = read(handle) as Struct | null;
      if (struct === null) return null;
      if (struct.shape !== shape) {
        shape = struct.shape;
        field = Object.hasOwn(shape.fields, name) ? shape.fields[name] : undefined;
      }
      return field ? field.read(struct.handle) : null;
    },
  };
}

/** A struct with an `id` stands for it in comparisons and arithmetic. */
export function scalar(typed: Typed): Typed {
  const { type } = typed;
  return type.kind === 'struct' && 'id' in type.shape.fields
    ? fieldOf(typed, 'id', type.shape.fields.id.type)
    : typed;
}

export function isNumeric({ kind }: ValueType): boolean {
  return kind === 'number' || kind === 'node' || kind === 'router';
}

/** The bare words that are values of a type. */
export function wordsOf(type: ValueType | undefined, env: Environment): readonly string[] {
  if (type?.kind === 'list') return wordsOf(type.of, env);
  if (type?.kind === 'text') return type.choices ?? [];
  if (type?.kind === 'port' && env.topology) return directoryOf(env.topology).ports;
  return [];
}

export function failMismatch(at: Span, needed: string, found: ValueType): never {
  const fields = found.kind === 'struct' ? Object.keys(found.shape.fields).map((name) => `.${name}`) : [];
  const advice = fields.length > 0 ? ` Add ${alternatives(fields)}.` : '';
  fail(at, 'wrong-type', `Expected ${needed}, but this is ${describeValueType(found)}.${advice}`);
}

/** A number in the base unit of `type`. Rates in expressions are in flits per cycle, and may be bare. */
function amountFor(quantity: Quantity, type: ValueType, env: Environment): number {
  const dimension = type.kind === 'number' ? type.dimension : 'count';
  return !quantity.measure && dimension === 'rate' ? quantity.value : amountOf(quantity, dimension, env);
}

export function valueAs(constant: Constant, type: ValueType, env: Environment): Value {
  switch (type.kind) {
    case 'number':
      return amountFor(numberOf(constant, env, describeValueType(type)), type, env);
    case 'node':
    case 'router':
      return selectSingle(constant, type.kind, env);
    case 'port':
      return readPort(constant, env);
    case 'text':
      if (type.choices) return readChoice(constant, type.choices);
      return constant.kind === 'string' ? constant.value : failType(constant, describeValueType(type), env);
    case 'list': {
      const flat = (it: Constant): Constant[] => (it.kind === 'list' ? it.items.flatMap(flat) : [it]);
      return collectionOf(flat(constant).map((item) => valueAs(item, type.of, env)));
    }
    default:
      if (type.kind === 'boolean' && constant.kind === 'boolean') return constant.value;
      return failType(constant, describeValueType(type), env);
  }
}

/** The type of a constant that nothing is expected of. */
export function ownType(constant: Constant, env: Environment): ValueType {
  switch (constant.kind) {
    case 'number':
      if (constant.measure === 'packet_rate') return Types.rate;
      return { kind: 'number', dimension: constant.measure ?? 'count' };
    case 'boolean':
      return Types.boolean;
    case 'string':
      return Types.text;
    case 'tuple':
      return Types.node;
    case 'list':
      return listOf(constant.items.length > 0 ? itemType(ownType(constant.items[0], env)) : Types.count);
    default:
      if (constant.kind === 'word' && wordsOf(Types.port, env).includes(constant.value)) return Types.port;
      return failType(constant, 'a value', env);
  }
}

export function itemType(type: ValueType): ValueType {
  return type.kind === 'list' ? type.of : type;
}

export function collectionOf(values: readonly Value[]): Collection {
  return new Collection(values.length, (index) => values[index]);
}
