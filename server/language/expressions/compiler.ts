// Checks an expression's types and turns it into closures. Null stands for "unknown": it goes through
// arithmetic, comparisons and `!`, and a condition that is null does not hold.
import {
  Collection,
  listOf,
  type Shape,
  type ShapeInfo,
  Types,
  type Value,
  type ValueType,
} from '../../../simulator/inspect/values.ts';
import { errorAt, fail, quote } from '../diagnostics.ts';
import { childrenOf, type Expression, type ExpressionOf } from '../syntax/ast.ts';
import { type Constant, type Environment, failType, type SiteKind } from '../values/constant.ts';
import { describeValueType } from '../values/describe.ts';
import { directoryOf } from '../values/directory.ts';
import { evaluate } from '../values/evaluate.ts';
import { topologyOf } from '../values/selection.ts';
import { entry, member, membersOf, warnIfAbsent } from './access.ts';
import { binary, numberFunction, requireCompatible } from './operators.ts';
import { warnOfSlips } from './slips.ts';
import {
  collectionOf,
  failMismatch,
  fixed,
  isNumeric,
  itemType,
  mapped,
  ownType,
  type Reader,
  scalar,
  type Typed,
  valueAs,
  wordsOf,
} from './typed.ts';

/** A function that finds a thing by its id: `router(1,0)`, `packet(12)`. */
export interface Lookup {
  readonly doc: string;
  readonly argument: ValueType;
  readonly type: ValueType;
  find(handle: unknown, id: number): Value;
}

/** The names that an expression may use, beside params. */
export interface Vocabulary {
  readonly shape: ShapeInfo;
  readonly lookups?: Readonly<Record<string, Lookup>>;
  /** Why a name that is known elsewhere is not known here. */
  absence?(name: string): string | undefined;
}

export class Compiler {
  readonly env: Environment;
  private readonly constancy = new Map<Expression, boolean>();
  private readonly folded = new Set<Expression>();

  constructor(
    readonly vocabulary: Vocabulary,
    env: Environment,
  ) {
    const { params, scale, topology, exhausted } = env;
    const { fields } = vocabulary.shape;
    const names = Object.keys(fields);
    const nested = (name: string): string | undefined => {
      const owner = names.find((it) => Object.hasOwn(membersOf(fields[it].type, env), name));
      return owner && `${owner}.${name}`;
    };
    this.env = {
      params,
      scale,
      topology,
      exhausted,
      names,
      nested,
      report: (it) => env.report?.(it),
      refer: (it) => env.refer?.(it),
    };
  }

  /** `hint` gives bare words and coordinates their meaning. The result may still be of another type. */
  compile(node: Expression, hint?: ValueType): Typed {
    const constant = this.constant(node, hint);
    if (constant) {
      const type = hint ?? ownType(constant, this.env);
      return fixed(type, valueAs(constant, type, this.env));
    }
    switch (node.kind) {
      case 'name':
        return this.field(node.text);
      case 'group':
        return this.compile(node.inner, hint);
      case 'member':
        return member(this.object(node.object), node.object, node.field, this.env);
      case 'index':
        return this.index(node);
      case 'call':
        return this.call(node);
      case 'unary':
        return this.unary(node);
      case 'binary':
        return binary(node, this);
      case 'conditional':
        return this.conditional(node, hint);
      case 'list':
        return this.list(node.items, hint && itemType(hint));
      case 'tuple':
        return this.coordinates(node.items, hint?.kind === 'router' ? 'router' : 'node');
      default:
        return fail(node, 'wrong-type', 'Expected one value here. A range can only follow `in`.');
    }
  }

  compileAs(node: Expression, type: ValueType): Typed {
    return this.coerce(node, scalar(this.compile(node, type)), type);
  }

  /** One item stands for a list of one. */
  private coerce(node: Expression, typed: Typed, type: ValueType): Typed {
    if (type.kind === 'list' && typed.type.kind !== 'list') {
      requireCompatible(node, type.of, typed.type);
      return mapped(typed, type, (value) => collectionOf([value]));
    }
    requireCompatible(node, type, typed.type);
    return typed;
  }

  number(node: Expression, hint?: ValueType): Typed {
    const typed = scalar(this.compile(node, hint));
    return isNumeric(typed.type) ? typed : failMismatch(node, 'a number', typed.type);
  }

  /** The node's value, if it reads no field. Where a word is expected, a field of another type is taken as one. */
  constant(node: Expression, hint?: ValueType): Constant | undefined {
    if (hint && node.kind === 'name' && !this.isConstant(node) && wordsOf(hint, this.env).length > 0) {
      const { type } = this.vocabulary.shape.fields[node.text];
      if (itemType(type).kind !== itemType(hint).kind) return { kind: 'word', at: node, value: node.text };
    }
    if (!this.isConstant(node)) return undefined;
    const constant = evaluate(node, this.env);
    if (!this.folded.has(node)) warnOfSlips(node, this.env);
    this.folded.add(node);
    return constant;
  }

  isConstant(node: Expression): boolean {
    let constant = this.constancy.get(node);
    if (constant !== undefined) return constant;
    if (node.kind === 'name') constant = !this.isField(node.text) || this.hiddenByParam(node);
    else if (node.kind === 'member' || (node.kind === 'call' && this.lookup(node.callee.text)))
      constant = false;
    else constant = childrenOf(node).every((child) => this.isConstant(child));
    this.constancy.set(node, constant);
    return constant;
  }

  /** What stands before a dot. There a field goes before a param of its name. */
  object(node: Expression): Typed {
    if (node.kind !== 'name') return this.compile(node);
    if (this.isField(node.text)) return this.field(node.text);
    const absence = this.vocabulary.absence?.(node.text);
    if (absence) fail(node, 'unknown-name', absence);
    return failType({ kind: 'word', at: node, value: node.text }, 'something with fields', {
      ...this.env,
      params: new Map(),
    });
  }

  lookup(name: string): Lookup | undefined {
    const { lookups } = this.vocabulary;
    return lookups && Object.hasOwn(lookups, name) ? lookups[name] : undefined;
  }

  private isField(name: string): boolean {
    return Object.hasOwn(this.vocabulary.shape.fields, name);
  }

  private hiddenByParam(node: ExpressionOf<'name'>): boolean {
    if (!this.env.params.has(node.text)) return false;
    const message = `${quote(node.text)} is the param here, which hides the field of that name. Rename the param.`;
    this.env.report?.({ ...errorAt(node, 'hidden-field', message), severity: 'warning' });
    return true;
  }

  private field(name: string): Typed {
    const field = (this.vocabulary.shape as Shape<unknown>).fields[name];
    return { type: field.type, read: (handle) => field.read(handle) };
  }

  private index(node: ExpressionOf<'index'>): Typed {
    const object = this.compile(node.object);
    const { type } = object;
    if (type.kind !== 'list' && type.kind !== 'ports') return failMismatch(node.object, 'a list', type);
    const key = this.compileAs(node.index, type.kind === 'list' ? Types.count : Types.port);
    if (this.isConstant(node.index))
      warnIfAbsent(object, key.read(undefined) as number | string, node.index, this.env);
    return entry(object, key, type.of);
  }

  private call(node: ExpressionOf<'call'>): Typed {
    const lookup = this.lookup(node.callee.text);
    if (!lookup) return numberFunction(node, this);
    const { source, end, items, callee } = node;
    if (items.length === 0 || (items.length > 1 && lookup.argument.kind === 'number')) {
      fail(node, 'wrong-type', `\`${callee.text}\` takes ${describeValueType(lookup.argument)}.`);
    }
    const argument: Expression =
      items.length === 1 ? items[0] : { kind: 'tuple', source, start: callee.end, end, items };
    const { read } = this.compileAs(argument, lookup.argument);
    const known = lookup.argument.kind === 'router' && this.isConstant(argument);
    return {
      type: lookup.type,
      router: known ? ((read(undefined) as number | null) ?? undefined) : undefined,
      read: (handle) => {
        const id = read(handle);
        return id === null ? null : lookup.find(handle, id as number);
      },
    };
  }

  private unary({ operator, operand }: ExpressionOf<'unary'>): Typed {
    if (operator === '!')
      return mapped(this.compileAs(operand, Types.boolean), Types.boolean, (value) => !value);
    const number = this.number(operand);
    const type = number.type.kind === 'number' ? number.type : Types.count;
    return mapped<number>(number, type, operator === '-' ? (value) => 0 - value : (value) => -1 - value);
  }

  private conditional(node: ExpressionOf<'conditional'>, hint?: ValueType): Typed {
    const condition = this.compileAs(node.condition, Types.boolean).read;
    const [lead, other] = this.isConstant(node.then)
      ? [node.otherwise, node.then]
      : [node.then, node.otherwise];
    const first = hint?.kind === 'list' ? this.compileAs(lead, hint) : scalar(this.compile(lead, hint));
    const second = this.compileAs(other, first.type);
    const [then, otherwise] = lead === node.then ? [first.read, second.read] : [second.read, first.read];
    return {
      type: first.type,
      read: (handle) => (condition(handle) === true ? then(handle) : otherwise(handle)),
    };
  }

  /** Lists in it are spliced in and nulls are left out, so that `[a ? east : [], north]` has one item or two. */
  private list(items: readonly Expression[], hint?: ValueType): Typed {
    const lead = items.find((item) => !this.isConstant(item)) ?? items[0];
    const first = scalar(this.compile(lead, hint && listOf(hint)));
    const type = listOf(hint ?? itemType(first.type));
    const readers = items.map(
      (item) => (item === lead ? this.coerce(item, first, type) : this.compileAs(item, type)).read,
    );
    return {
      type,
      read: (handle) => {
        const values: Value[] = [];
        for (const read of readers) {
          const part = read(handle);
          if (part instanceof Collection) for (let i = 0; i < part.size; i++) values.push(part.at(i));
        }
        return collectionOf(values);
      },
    };
  }

  private coordinates(items: readonly Expression[], kind: SiteKind): Typed {
    const sites = directoryOf(topologyOf(this.env)).sites[kind];
    if (items.length !== sites.bounds.length) {
      fail(
        items[0],
        `unknown-${kind}`,
        `A ${kind} has ${sites.bounds.length} coordinates here, not ${items.length}.`,
      );
    }
    const readers = items.map((item) => this.number(item).read);
    return {
      type: Types[kind],
      read: (handle) => sites.at(readers.map((read) => (read(handle) ?? NaN) as number))[0] ?? null,
    };
  }
}

/** The value of a setting of kind `expression`. */
export function compileRule(node: Expression, shape: ShapeInfo, result: ValueType, env: Environment): Reader {
  return new Compiler({ shape }, env).compileAs(node, result).read;
}
