import type { FieldInfo, ValueType } from '../../simulator/inspect/values.ts';
import { describeValueType } from '../../server/language/values/describe.ts';

export type Fields = Readonly<Record<string, FieldInfo>>;

/** Empty without rows. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length > 0 ? [headings, headings.map(() => '---'), ...rows].map(line).join('\n') : '';
}

/** A row for each field and for those inside it. A shape that has been listed is named, not listed again. */
export function fieldRows(fields: Fields, prefix = '', listed = new Map<string, string>()): string[][] {
  const entries = Object.entries(fields).map(([key, { type, doc }]) => ({
    doc,
    ...item(prefix + key, type),
  }));
  for (const { path, type } of entries)
    if (type.kind === 'struct' && !listed.has(signatureOf(type))) listed.set(signatureOf(type), path);
  return entries.flatMap(({ path, type, doc }) => {
    if (type.kind !== 'struct') return [[`\`${path}\``, nameOf(type), doc]];
    const first = listed.get(signatureOf(type));
    if (first !== path) return [[`\`${path}\``, `as \`${first}\``, doc]];
    return [[`\`${path}\``, 'fields', doc], ...fieldRows(type.shape.fields, `${path}.`, listed)];
  });
}

function nameOf(type: ValueType): string {
  return type.kind === 'text' && !type.choices?.length ? 'a text' : describeValueType(type);
}

function signatureOf({ shape }: ValueType & { kind: 'struct' }): string {
  return [shape.name, ...Object.keys(shape.fields)].join();
}

function item(path: string, type: ValueType): { path: string; type: ValueType } {
  if (type.kind === 'list') return item(`${path}[i]`, type.of);
  return type.kind === 'ports' ? item(`${path}.PORT`, type.of) : { path, type };
}

export function fieldTable(rows: readonly (readonly string[])[]): string {
  return table(['Field', 'Type', 'Meaning'], rows);
}
