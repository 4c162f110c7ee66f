// Completes values: choices, units, nodes, ports, params and paths.
import type { NameType, Setting, SettingType } from '../../../simulator/parts/settings.ts';
import { completeRule } from '../fragments.ts';
import type { Expression, ParamNode } from '../syntax/ast.ts';
import { Tokens } from '../syntax/tokens.ts';
import { functions } from '../values/arithmetic.ts';
import { type Constant, formatConstant, type SiteKind } from '../values/constant.ts';
import { directoryOf } from '../values/directory.ts';
import { measures, type Unit, units, unitsFor } from '../values/units.ts';
import type { Cursor } from './cursor.ts';
import { choicesOf, formatValue, typesIn } from './describe.ts';
import { expressionsAt, isName } from './file.ts';
import { exampleOf } from './snippets.ts';
import type { Suggestion, Suggestions } from './suggestion.ts';

const MOST_SITES = 1024;
/** A number, and as much of its unit as has been typed. */
const QUANTITY = /(?<![\p{L}\d_])\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+)?(?: +|(?=[a-wyz%]))([\p{L}%][\p{L}2/]*)?$/iu;

export function completeValue(value: Expression, setting: Setting, cursor: Cursor): Suggestions {
  const { compilation } = cursor.file;
  const types = typesAt(setting.type, value, cursor.offset);
  const has = (...kinds: SettingType['kind'][]): boolean => types.some(({ kind }) => kinds.includes(kind));
  const rule = types.find((type) => type.kind === 'expression');
  if (rule)
    return cursor.from(Math.min(value.start, cursor.offset), (it) => completeRule(it, compilation, rule));
  if (cursor.previous?.tokenType === Tokens.String)
    return has('file') ? completePath(value, cursor) : cursor.offer([]);
  const unit = completeUnit(types.flatMap(unitsOf), cursor);
  if (unit) return unit;

  const kind = has('node', 'nodes') ? 'node' : has('router', 'routers') ? 'router' : undefined;
  const sites = kind ? completeSites(kind, cursor) : cursor.offer([]);
  if (sites.start < cursor.start) return sites;
  if (!startsOperand(cursor)) return cursor.offer([]);
  const word = (label: string, doc?: string): Suggestion => ({ label, kind: 'value', doc });
  const { topology } = compilation;
  const alone = cursor.previous?.image === '=';
  const usual = formatValue(setting.type, setting.default);
  const example = usual ?? exampleOf(setting.type);
  const items = [
    ...types.flatMap(choicesOf).map(([choice, doc]) => word(choice, doc)),
    ...types
      .flatMap((type) => (type.kind === 'name' ? knownNames(type, cursor) : []))
      .map((name) => word(name)),
    ...(has('boolean') ? [word('true'), word('false')] : []),
    ...(has('port') && topology ? directoryOf(topology).ports.map((port) => word(quoted(port))) : []),
    ...(alone && example && has('number', 'rate', 'size') ? [word(example)] : []),
    ...sites.items,
    ...params(cursor, (constant) => types.some((type) => fits(constant, type))),
    ...(has('number') && cursor.start < cursor.offset ? calls() : []),
  ].map((item) => (item.label === usual ? { ...item, detail: 'default' } : item));
  return cursor.offer([...new Map(items.map((item) => [item.label, item])).values()]);
}

export function completeParam(node: ParamNode, cursor: Cursor): Suggestions {
  const { params: all } = cursor.file.compilation;
  const earlier = [...all.keys()].indexOf(node.name.text);
  return (
    completeUnit(units, cursor) ??
    cursor.offer(startsOperand(cursor) ? [...params(cursor, () => true).slice(0, earlier), ...calls()] : [])
  );
}

/** Nodes or routers. Coordinates that have been begun are replaced whole, with their closing bracket. */
export function completeSites(kind: SiteKind, cursor: Cursor, among?: ReadonlySet<number>): Suggestions {
  const { topology } = cursor.file.compilation;
  const all = topology ? directoryOf(topology).sites[kind].all.slice(0, among ? undefined : MOST_SITES) : [];
  const sites = all.flatMap(({ name }, id): Suggestion[] =>
    / in subnet /.test(name) || among?.has(id) === false
      ? []
      : [{ label: quoted(name), kind: 'site', detail: `${kind} ${id}` }],
  );
  const begun = /\([\d,]*$/.exec(cursor.before)?.[0];
  if (begun) {
    const rest = /^[\d,]*\)/.exec(cursor.text.slice(cursor.offset, cursor.offset + 40))?.[0] ?? '';
    const coordinates = sites.filter(({ label }) => label.startsWith('('));
    return cursor.offer(coordinates, cursor.offset - begun.length, cursor.offset + rest.length);
  }
  if (isInNumber(cursor)) return cursor.offer([]);
  const inCoordinates = /\([^()[\]]*$/.test(cursor.before);
  const named = params(cursor, (constant) => fits(constant, { kind }));
  return cursor.offer(inCoordinates ? named : [...sites, ...named]);
}

/** The entries of the folder that a string has reached. */
export function completePath(value: Expression, cursor: Cursor, extension = ''): Suggestions {
  const node = expressionsAt([value], cursor.offset).at(-1);
  if (node?.kind !== 'string') return cursor.offer([]);
  const [first, last] = [node.start + 1, node.start + 1 + node.value.length];
  if (cursor.offset < first || cursor.offset > last) return cursor.offer([]);
  const typed = cursor.text.slice(first, cursor.offset);
  const folder = typed.slice(0, Math.max(typed.lastIndexOf('/'), typed.lastIndexOf('\\')) + 1);
  const { path } = node.source;
  const own = folder === '' ? path.split(/[\\/]/).at(-1) : undefined;
  const items = cursor
    .listFolder(path, folder || '.')
    .filter(({ name, isFolder }) => name !== own && (isFolder || name.endsWith(extension)))
    .map(({ name, isFolder }): Suggestion =>
      isFolder ? { label: `${name}/`, kind: 'folder' } : { label: name, kind: 'file' },
    );
  return cursor.offer(items, first + folder.length, last);
}

/** The types that a value may have at an offset, inside the tuples that it has opened. */
function typesAt(type: SettingType, value: Expression, offset: number): SettingType[] {
  const all = typesIn(type);
  const tuple = expressionsAt([value], offset).find((it) => it.kind === 'tuple' || it.kind === 'group');
  const shape = all.find((it) => it.kind === 'tuple');
  if (!tuple || !shape || offset === tuple.start) return all;
  const index = tuple.kind === 'tuple' ? tuple.items.findLastIndex((item) => item.start <= offset) : 0;
  return shape.of[index] ? typesIn(shape.of[index]) : all;
}

function knownNames(type: NameType, { file: { compilation } }: Cursor): readonly string[] {
  const { blocks, draft } = compilation;
  if (type.known) return draft ? type.known(draft) : [];
  return blocks.flatMap(({ node }) => (node.keyword.text === type.block && node.name?.text) || []);
}

function unitsOf(type: SettingType): Unit[] {
  if (type.kind === 'rate') return [unitsFor('rate')[0], ...unitsFor('packet_rate'), ...unitsFor('rate')];
  return type.kind === 'number' && type.dimension !== 'count' ? unitsFor(type.dimension) : [];
}

function completeUnit(allowed: readonly Unit[], cursor: Cursor): Suggestions | undefined {
  const match = QUANTITY.exec(cursor.before);
  if (!match) return undefined;
  const rest = /^[\p{L}/]*/u.exec(cursor.text.slice(cursor.offset, cursor.offset + 40))?.[0] ?? '';
  const items = [...new Set(allowed)].map(({ name, measure }): Suggestion => {
    return { label: name, kind: 'unit', detail: measures[measure].noun };
  });
  const end = cursor.offset + (rest.includes('//') ? rest.indexOf('//') : rest.length);
  return cursor.offer(items, cursor.offset - (match[1]?.length ?? 0), end);
}

/** There Enter must not accept anything. */
function isInNumber({ text, start, offset }: Cursor): boolean {
  return start < offset && /\d/.test(text[start]);
}

function startsOperand(cursor: Cursor): boolean {
  return cursor.expectsOperand && !isInNumber(cursor);
}

function quoted(name: string): string {
  return isName(name) || /^[\d(][\d,)]*$/.test(name) ? name : `"${name}"`;
}

/** Whether a param with this value can be a value of the type, or a factor in one. */
function fits(constant: Constant, type: SettingType): boolean {
  const { kind } = type;
  const site = ['node', 'nodes', 'router', 'routers'].includes(kind);
  switch (constant.kind) {
    case 'number':
      if (constant.measure && constant.measure !== 'count' && constant.measure !== 'fraction')
        return unitsOf(type).some(({ measure }) => measure === constant.measure);
      return site || kind === 'number' || kind === 'rate' || kind === 'size';
    case 'word':
    case 'string':
      if (type.kind === 'choice') return Object.hasOwn(type.choices, constant.value);
      return site || ['name', 'port', 'text', 'file'].includes(kind);
    case '->':
    case '<->':
      return kind === 'connection' || kind === 'router';
    case 'boolean':
    case 'size':
      return kind === constant.kind;
    default:
      return site || kind === constant.kind;
  }
}

function params({ file }: Cursor, wanted: (value: Constant) => boolean): Suggestion[] {
  return [...file.compilation.params]
    .filter(([, { value }]) => !value || wanted(value))
    .map(([label, { value }]) => ({ label, kind: 'param', detail: value && formatConstant(value) }));
}

function calls(): Suggestion[] {
  return Object.entries(functions).map(([label, { doc }]) => {
    return { label, kind: 'function', doc, snippet: `${label}($1)` };
  });
}
