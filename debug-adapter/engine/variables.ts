// The rows of the Variables view, from the values that the simulator describes. Children are read on demand.
import { scopeOf } from '../../simulator/inspect/scope.ts';
import type { FlitHandle, PacketHandle } from '../../simulator/inspect/packet-shapes.ts';
import {
  Collection,
  type FieldInfo,
  Struct,
  type Value,
  type ValueType,
} from '../../simulator/inspect/values.ts';
import type { Model } from '../../simulator/model.ts';
import { valueText } from './format.ts';

export interface Variable {
  readonly name: string;
  readonly value: string;
  /** What it means. */
  readonly doc?: string;
  /** Gives the same value in any frame and cycle, so it can be watched. */
  readonly expression?: string;
  /** For a row that only names a part of the network: what a data breakpoint on it watches. */
  readonly watch?: string;
  /** The id of the packet that it is about, or whose flit it shows. */
  readonly packet?: number;
  readonly children?: Children;
}

export interface Children {
  readonly size: number;
  /** Whether they are a list that is worth reading page by page. */
  readonly indexed: boolean;
  readonly at: (index: number) => Variable;
}

const SIGNIFICANT_DIGITS = 6;

export function rows(list: readonly Variable[]): Children {
  return { size: list.length, indexed: false, at: (index) => list[index] };
}

export function allOf({ size, at }: Children, start = 0, count = size): Variable[] {
  return Array.from({ length: Math.max(0, Math.min(count, size - start)) }, (_, index) => at(start + index));
}

/** `router(1,0)`, `node(3)` */
export function siteExpression(kind: 'router' | 'node', id: number, { topology }: Model): string {
  const { name } = (kind === 'router' ? topology.routers : topology.nodes)[id];
  return /^\(\d+(,\d+)+\)$/.test(name) && topology.subnets === 1 ? kind + name : `${kind}(${id})`;
}

/** The packet that a value shows, and which of its flits if it shows one. */
export function packetIn(value: Value, model: Model): { packet: number; flit?: number } | undefined {
  if (!(value instanceof Struct)) return undefined;
  const { packetShape, flitShape } = scopeOf(model);
  if (value.shape === (packetShape as unknown)) return { packet: (value.handle as PacketHandle).packet.id };
  if (value.shape !== (flitShape as unknown)) return undefined;
  const { packet, index } = (value.handle as FlitHandle).flit;
  return { packet: packet.id, flit: index };
}

export function variableOf(
  model: Model,
  name: string,
  value: Value,
  { type, doc }: Partial<FieldInfo>,
  expression?: string,
): Variable {
  return {
    name,
    value: glanceText(value, type, model),
    doc,
    expression,
    packet: packetIn(value, model)?.packet,
    children: childrenOf(model, value, type, expression),
  };
}

export function fieldsOf(model: Model, struct: Struct, expression?: string): Variable[] {
  return allOf(fieldRows(model, struct, expression));
}

function fieldRows(model: Model, struct: Struct, expression?: string): Children {
  const fields = Object.entries(struct.shape.fields);
  const at = (index: number): Variable => {
    const [name, info] = fields[index];
    return variableOf(model, name, struct.get(name), info, expression && `${expression}.${name}`);
  };
  return { size: fields.length, indexed: false, at };
}

function childrenOf(model: Model, value: Value, type?: ValueType, expression?: string): Children | undefined {
  if (value instanceof Struct) return fieldRows(model, value, expression);
  if (!(value instanceof Collection) || value.size === 0) return undefined;
  const item = { type: type && 'of' in type ? type.of : undefined };
  const at = (index: number): Variable => {
    const key = value.keys?.[index];
    const path = key === undefined ? `[${index}]` : `.${key}`;
    return variableOf(model, key ?? path, value.at(index), item, expression && expression + path);
  };
  return { size: value.size, indexed: !value.keys, at };
}

function glanceText(value: Value, type: ValueType | undefined, { topology }: Model): string {
  if (typeof value !== 'number') return valueText(value);
  const sites =
    type?.kind === 'router' ? topology.routers : type?.kind === 'node' ? topology.nodes : undefined;
  const name = sites?.[value]?.name;
  if (name !== undefined && name !== String(value)) return `${value}  ${name}`;
  return valueText(Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}
