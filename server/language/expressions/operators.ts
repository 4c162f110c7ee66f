// Binary operators and functions in compiled expressions.
import {
  type Collection,
  listOf,
  Types,
  type Value,
  type ValueType,
} from '../../../simulator/inspect/values.ts';
import { real } from '../../../simulator/parts/settings.ts';
import { fail } from '../diagnostics.ts';
import type { Expression, ExpressionOf } from '../syntax/ast.ts';
import type { Span } from '../syntax/source.ts';
import {
  type Arithmetic,
  arithmetic,
  functionOf,
  isOrdering,
  measureOf,
  orderings,
} from '../values/arithmetic.ts';
import { type Constant, endsOf, type Environment } from '../values/constant.ts';
import { describeValueType } from '../values/describe.ts';
import { readRange, select, topologyOf } from '../values/selection.ts';
import { convert, type Measure } from '../values/units.ts';
import type { Compiler } from './compiler.ts';
import { combined, failMismatch, isNumeric, itemType, mapped, scalar, type Typed, valueAs } from './typed.ts';

type Binary = ExpressionOf<'binary'>;

const dimensionOf = (type: ValueType): Exclude<Measure, 'packet_rate'> =>
  type.kind === 'number' ? type.dimension : 'count';
const numberType = (type: ValueType): ValueType => (type.kind === 'number' ? type : Types.count);
const finite = (value: number): Value => (Number.isFinite(value) ? value : null);

/** Plain numbers mix with all others. Flits mix with cycles, since a link carries one a cycle. */
export function requireCompatible(at: Span, needed: ValueType, found: ValueType): void {
  if (needed.kind === 'list' && found.kind === 'list') return requireCompatible(at, needed.of, found.of);
  if (isNumeric(needed) && isNumeric(found)) {
    const measured = new Set([needed, found].map(dimensionOf).map((it) => (it === 'flits' ? 'cycles' : it)));
    measured.delete('count');
    if (measured.size < 2) return;
    fail(at, 'wrong-unit', `Expected ${describeValueType(needed)}, but this is ${describeValueType(found)}.`);
  }
  if (needed.kind !== found.kind) failMismatch(at, describeValueType(needed), found);
}

export function binary(node: Binary, compiler: Compiler): Typed {
  const { operator, left, right } = node;
  if (operator === '&&' || operator === '||') {
    return logic(
      operator === '||',
      compiler.compileAs(left, Types.boolean),
      compiler.compileAs(right, Types.boolean),
    );
  }
  if (operator === 'in') return membership(node, compiler);
  if (operator === '==') return equality(node, compiler);
  if (operator === '!=') return mapped(equality(node, compiler), Types.boolean, (equal) => !equal);
  if (operator === '*' || operator === '/') return product(node, operator, compiler);
  const [a, b] = alike([left, right], compiler);
  if (isOrdering(operator)) return combined(a, b, Types.boolean, orderings[operator]);
  return calculation(operator, a, b, dimensionOf(a.type) === 'count' ? numberType(b.type) : a.type);
}

/** `decisive` settles the result alone, even beside a null. */
function logic(decisive: boolean, { read: first }: Typed, { read: second }: Typed): Typed {
  return {
    type: Types.boolean,
    read: (handle) => {
      const a = first(handle);
      if (a === decisive) return a;
      const b = second(handle);
      return b === decisive || a !== null ? b : null;
    },
  };
}

/** Numbers of one dimension. Constants are converted to that of the fields. */
function alike(nodes: readonly Expression[], compiler: Compiler): Typed[] {
  const fields = nodes.map((node) => (compiler.isConstant(node) ? undefined : compiler.number(node)));
  const types = fields.flatMap((field) => (field ? numberType(field.type) : []));
  const type = types.find((it) => dimensionOf(it) !== 'count') ?? Types.count;
  return nodes.map((node, index) => {
    const typed = fields[index] ?? compiler.number(node, type);
    const [from, to] = [dimensionOf(typed.type), dimensionOf(type)];
    const factor = from === to ? undefined : convert(1, from, to, compiler.env.scale);
    if (factor !== undefined) return mapped<number>(typed, type, (value) => value * factor);
    requireCompatible(node, type, typed.type);
    return typed;
  });
}

function calculation(operator: Arithmetic, a: Typed, b: Typed, type: ValueType): Typed {
  const apply = arithmetic[operator];
  return combined<number, number>(a, b, type, (x, y) => finite(apply(x, y)));
}

function product({ left, right }: Binary, operator: '*' | '/', compiler: Compiler): Typed {
  const [a, b] = [compiler.number(left), compiler.number(right)];
  const [first, second] = [dimensionOf(a.type), dimensionOf(b.type)];
  // Where no unit fits, flits are just counted: `packet.size * 2 ns` is a time.
  const counted = (it: Measure): Measure => (it === 'flits' ? 'count' : it);
  const measure = measureOf(operator, first, second) ?? measureOf(operator, counted(first), counted(second));
  const dimension = !measure || measure === 'packet_rate' ? 'count' : measure;
  return calculation(operator, a, b, { kind: 'number', dimension });
}

export function numberFunction(node: ExpressionOf<'call'>, compiler: Compiler): Typed {
  const { apply, takes, keepsUnit } = functionOf(node);
  const items = keepsUnit ? alike(node.items, compiler) : node.items.map((item) => compiler.number(item));
  const type = (keepsUnit && items.find((item) => dimensionOf(item.type) !== 'count')?.type) || Types.count;
  if (takes === 1) return mapped<number>(items[0], type, (value) => finite(apply(value, 0)));
  return {
    type,
    read: (handle) => {
      let result = items[0].read(handle);
      for (let i = 1; i < items.length && result !== null; i++) {
        const value = items[i].read(handle);
        result = value === null ? null : finite(apply(result as number, value as number));
      }
      return result;
    },
  };
}

function comparable(node: Expression, compiler: Compiler, hint?: ValueType): Typed {
  const typed = scalar(compiler.compile(node, hint));
  const { kind } = typed.type;
  if (kind !== 'struct' && kind !== 'list' && kind !== 'ports') return typed;
  return failMismatch(node, 'a single value to compare', typed.type);
}

function equality({ left, right }: Binary, compiler: Compiler): Typed {
  const [lead, other] = compiler.isConstant(left) || left.kind === 'tuple' ? [right, left] : [left, right];
  if (other.kind === 'name' && other.text === 'null' && !compiler.env.params.has('null')) {
    const { read } = compiler.compile(lead);
    return { type: Types.boolean, read: (handle) => read(handle) === null };
  }
  const a = comparable(lead, compiler);
  const constant = compiler.constant(other, a.type);
  if (constant) return mapped(a, Types.boolean, matcher(constant, a.type, compiler.env));
  const b = comparable(other, compiler, a.type);
  requireCompatible(other, a.type, b.type);
  return combined(a, b, Types.boolean, sameness(a.type, b.type, compiler.env));
}

const isSite = ({ kind }: ValueType): boolean => kind === 'node' || kind === 'router';

/** A node equals the routers that it is attached to, whatever their ids. */
function sameness(first: ValueType, second: ValueType, env: Environment): (a: Value, b: Value) => boolean {
  if (!isSite(first) || !isSite(second) || first.kind === second.kind) return (a, b) => a === b;
  const { nodes } = topologyOf(env);
  const attached = (id: Value, router: Value): boolean => {
    // Arithmetic can give an id that no node has.
    const { injects = [], ejects = [] } = nodes[id as number] ?? {};
    return injects.some((it) => it.router === router) || ejects.some((it) => it.router === router);
  };
  return first.kind === 'node' ? attached : (router, node) => attached(node, router);
}

/** Whether a value is `constant`, or one of those that it lists or spans. */
function matcher(constant: Constant, type: ValueType, env: Environment): (value: Value) => boolean {
  if (type.kind === 'node' || type.kind === 'router') {
    const ids = new Set<Value>(select(constant, type.kind, env));
    return (id) => ids.has(id);
  }
  if (constant.kind === 'list') {
    const matchers = constant.items.map((item) => matcher(item, type, env));
    return (value) => matchers.some((matches) => matches(value));
  }
  if (constant.kind === 'range' && type.kind === 'number') {
    const [low, high] = endsOf(constant);
    const { first, last } =
      type.dimension === 'rate'
        ? {
            first: valueAs(low, type, env) as number,
            last: valueAs(high, type, env) as number,
          }
        : readRange(constant, real(type.dimension, -Infinity), env);
    return (value) => (value as number) >= first && (value as number) <= last;
  }
  const only = valueAs(constant, type, env);
  return (value) => value === only;
}

function membership(node: Binary, compiler: Compiler): Typed {
  const { left, right } = node;
  if (right.kind === 'range' && !compiler.isConstant(right)) {
    const [value, first, last] = alike([left, right.first, right.last], compiler);
    const atMost = (a: Typed, b: Typed): Typed => combined(a, b, Types.boolean, orderings['<=']);
    const above = atMost(first, value);
    return logic(false, above, atMost(value, last));
  }
  const known = compiler.isConstant(left) ? compiler.compile(right) : undefined;
  const item = comparable(left, compiler, known?.type.kind === 'list' ? known.type.of : undefined);
  const constant = compiler.constant(right, item.type);
  if (constant) return mapped(item, Types.boolean, matcher(constant, item.type, compiler.env));
  if (isSite(item.type) && !known && right.kind === 'list') {
    // Item by item, since the list may hold both nodes and routers.
    const tests = right.items.map((it) => membership({ ...node, right: it }, compiler).read);
    return {
      type: Types.boolean,
      read: (handle) => (item.read(handle) === null ? null : tests.some((test) => test(handle) === true)),
    };
  }
  const list = known ?? compiler.compileAs(right, listOf(item.type));
  requireCompatible(right, listOf(item.type), list.type);
  // `list` has the item's type where a single field stands for it.
  const isField = ['name', 'member', 'index', 'call'].includes(right.kind);
  const { type } = isField ? scalar(compiler.compile(right)) : list;
  const same = sameness(item.type, itemType(type), compiler.env);
  return combined<Value, Collection>(item, list, Types.boolean, (value, items) => {
    for (let i = 0; i < items.size; i++) if (same(value, items.at(i))) return true;
    return false;
  });
}
