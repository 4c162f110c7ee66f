// `a.b` and `a[i]`.
import { type Collection, type FieldInfo, Types, type ValueType } from '../../../simulator/inspect/values.ts';
import { abandon, errorAt, quote } from '../diagnostics.ts';
import { currentField } from '../former-names.ts';
import { failUnknown } from '../suggest.ts';
import type { Word } from '../syntax/ast.ts';
import { textOf, type Span } from '../syntax/source.ts';
import type { Environment } from '../values/constant.ts';
import { directoryOf } from '../values/directory.ts';
import { topologyOf } from '../values/selection.ts';
import { combined, fieldOf, fixed, mapped, scalar, type Typed, wordsOf } from './typed.ts';

const AXES = ['x', 'y', 'z'];

/** What may follow a dot after a value of this type. */
export function membersOf(type: ValueType, env: Environment): Readonly<Record<string, FieldInfo>> {
  switch (type.kind) {
    case 'struct': {
      const { fields } = type.shape;
      return 'id' in fields ? { ...membersOf(fields.id.type, env), ...fields } : fields;
    }
    case 'node':
    case 'router': {
      const dimensions = env.topology ? directoryOf(env.topology).sites[type.kind].bounds.length : 0;
      const axes = AXES.slice(0, dimensions).map(
        (axis) => [axis, { type: Types.count, doc: `Its ${axis} coordinate.` }] as const,
      );
      return { id: { type: Types.count, doc: 'Its id.' }, ...Object.fromEntries(axes) };
    }
    case 'ports':
      return Object.fromEntries(
        wordsOf(Types.port, env).map((port) => [port, { type: type.of, doc: `The port \`${port}\`.` }]),
      );
    case 'list':
      return { length: { type: Types.count, doc: 'How many items it has.' } };
    default:
      return {};
  }
}

export function member(object: Typed, at: Span, name: Word, env: Environment): Typed {
  if (name.text === '') abandon();
  const members = membersOf(object.type, env);
  const text = currentField(members, name.text);
  if (!Object.hasOwn(members, text)) {
    failUnknown(
      name,
      name.text,
      'unknown-field',
      `${quote(textOf(at))} has no ${quote(name.text)}`,
      Object.keys(members),
    );
  }
  const { type } = members[text];
  switch (object.type.kind) {
    case 'struct':
      return Object.hasOwn(object.type.shape.fields, text)
        ? { ...fieldOf(object, text, type), router: object.router }
        : member(scalar(object), at, name, env);
    case 'ports':
      warnIfAbsent(object, text, name, env);
      return entry(object, fixed(Types.port, text), type);
    case 'node':
    case 'router': {
      if (text === 'id') return { type, read: object.read };
      const sites = directoryOf(topologyOf(env)).sites[object.type.kind].all;
      const axis = AXES.indexOf(text);
      return mapped<number>(object, type, (id) => sites[id]?.coordinates[axis] ?? null);
    }
    default:
      return mapped<Collection>(object, type, (list) => list.size);
  }
}

/** By position or by port name. What is not there is null. */
export function entry(collection: Typed, key: Typed, type: ValueType): Typed {
  const found = combined<Collection, number | string>(collection, key, type, (items, at) => {
    const index = typeof at === 'string' ? (items.keys?.indexOf(at) ?? -1) : at;
    return Number.isInteger(index) && index >= 0 && index < items.size ? items.at(index) : null;
  });
  return { ...found, router: collection.router };
}

export function warnIfAbsent(
  { type, router }: Typed,
  key: number | string,
  at: Span,
  env: Environment,
): void {
  const reason = 'absence' in type ? type.absence?.(key, router) : undefined;
  if (!reason) return;
  const message = `${reason}, so this is always null.`;
  env.report?.({ ...errorAt(at, 'always-null', message), severity: 'warning' });
}
