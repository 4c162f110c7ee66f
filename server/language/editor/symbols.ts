// Names that users choose, and the places where they stand: for definition, references and rename.
import { resultShape } from '../../../simulator/inspect/result-shape.ts';
import type { ShapeInfo } from '../../../simulator/inspect/values.ts';
import type { Compilation } from '../compile.ts';
import { quote } from '../diagnostics.ts';
import { runVocabulary } from '../expressions/trigger.ts';
import { type Expression, expressionsOf, type Statement, walk } from '../syntax/ast.ts';
import { type Span, textOf } from '../syntax/source.ts';
import { directoryOf } from '../values/directory.ts';
import { typesIn } from './describe.ts';
import { type CheckedFile, isName, settingOf, touches } from './file.ts';

export interface Name {
  /** A `site` is a router or a node that the topology names. */
  readonly kind: 'param' | 'probe' | 'block' | 'site';
  readonly text: string;
}

export interface Occurrence extends Name {
  readonly at: Span;
  readonly declares: boolean;
}

/** The groups of fields in which the results hold what users have named. */
const RESULT_GROUPS = new Map<string, Name['kind']>([
  ['probes', 'probe'],
  ['traffic', 'block'],
]);
const SITE_TYPES = ['node', 'nodes', 'router', 'routers', 'port', 'expression'];
const RESERVED = ['true', 'false', 'null', 'at', 'as', 'when', 'in', 'mod', 'x'];

const cache = new WeakMap<Compilation, Occurrence[]>();

/** In all files of the compilation. */
export function occurrencesIn(compilation: Compilation): Occurrence[] {
  let found = cache.get(compilation);
  if (!found) cache.set(compilation, (found = [...declaredNames(compilation), ...siteNames(compilation)]));
  return found;
}

export function occurrenceAt({ compilation, tree }: CheckedFile, offset: number): Occurrence | undefined {
  return occurrencesIn(compilation).find(({ at }) => at.source === tree.source && touches(at, offset));
}

export function occurrencesOf({ kind, text }: Name, compilation: Compilation): Occurrence[] {
  return occurrencesIn(compilation).filter((it) => it.kind === kind && it.text === text);
}

function statementsOf({ trees }: Compilation): Statement[] {
  return [...trees.values()].flatMap(({ root }) => root);
}

function lastWordOf(node: Expression): string {
  return node.kind === 'member' ? node.field.text : node.kind === 'name' ? node.text : '';
}

function declaredNames(compilation: Compilation): Occurrence[] {
  const found: Occurrence[] = [];
  const statements = statementsOf(compilation);
  for (const node of statements) {
    if ('name' in node && node.name?.text)
      found.push({ kind: node.kind, text: node.name.text, at: node.name, declares: true });
  }
  const declared = new Set(found.map(({ kind, text }) => `${kind} ${text}`));
  for (const [text, { uses }] of compilation.params)
    for (const at of uses) found.push({ kind: 'param', text, at, declares: false });
  for (const root of statements.flatMap(expressionsOf)) {
    walk(root, (node) => {
      if (node.kind !== 'member') return;
      const kind = RESULT_GROUPS.get(lastWordOf(node.object));
      const { text } = node.field;
      if (kind && declared.has(`${kind} ${text}`))
        found.push({ kind, text, at: node.field, declares: false });
    });
  }
  for (const resolved of compilation.blocks) {
    for (const written of resolved.node.body?.settings ?? []) {
      const setting = settingOf(resolved, written);
      if (!written.value || !setting || !typesIn(setting.type).some((it) => it.kind === 'name' && it.block))
        continue;
      walk(written.value, (at) => {
        if (at.kind === 'name' && declared.has(`block ${at.text}`) && !compilation.params.has(at.text))
          found.push({ kind: 'block', text: at.text, at, declares: false });
      });
    }
  }
  return found;
}

/** A site is declared where the topology first names it. The ports that lead to it carry its name too. */
function siteNames(compilation: Compilation): Occurrence[] {
  const { topology, draft, blocks, params } = compilation;
  if (!topology || !draft) return [];
  const { router, node } = directoryOf(topology).sites;
  const words = new Set([...router.words(), ...node.words()]);
  if (words.size === 0) return [];
  const declared = new Set<string>();
  const found: Occurrence[] = [];
  const search = (
    root: Expression | undefined,
    fields: ShapeInfo['fields'] = {},
    declaring = false,
  ): void => {
    const add = (text: string, at: Span): void => {
      if (declaring ? !words.has(text) : !declared.has(text)) return;
      found.push({ kind: 'site', text, at, declares: !declared.has(text) });
      declared.add(text);
    };
    if (!root) return;
    walk(root, (it) => {
      if (it.kind === 'name' && !params.has(it.text) && !Object.hasOwn(fields, it.text)) add(it.text, it);
      if (it.kind === 'string') add(it.value, it.source.span(it.start + 1, it.start + 1 + it.value.length));
      if (it.kind === 'member' && ['in', 'out'].includes(lastWordOf(it.object))) add(it.field.text, it.field);
    });
  };
  for (const { node, keyword } of blocks)
    if (keyword.role === 'topology') for (const root of expressionsOf(node)) search(root, {}, true);
  for (const resolved of blocks.filter(({ keyword }) => keyword.role !== 'topology')) {
    search(resolved.node.at ?? resolved.node.target);
    for (const written of resolved.node.body?.settings ?? []) {
      const setting = settingOf(resolved, written);
      const types = setting ? typesIn(setting.type) : [];
      if (types.some(({ kind }) => SITE_TYPES.includes(kind)))
        search(written.value, types.find((it) => it.kind === 'expression')?.scope.fields);
    }
  }
  for (const statement of statementsOf(compilation)) {
    if (statement.kind === 'param') search(statement.value);
    if (statement.kind === 'expect') search(statement.condition, resultShape(draft).fields);
    if (!('trigger' in statement)) continue;
    search(statement.trigger.at);
    search(statement.trigger.when, runVocabulary(draft).shape.fields);
  }
  return found;
}

/** Why a name cannot be changed to `text` in this compilation, if it cannot. */
export function renameConflict(name: Name, text: string, compilation: Compilation): string | undefined {
  if (text === name.text) return undefined;
  if (!isName(text))
    return `${quote(text)} is not a name. Use letters, digits and \`_\`, and start with a letter.`;
  if (RESERVED.includes(text.toLowerCase()))
    return `${quote(text)} has a meaning of its own. Choose another name.`;
  if (occurrencesOf({ kind: name.kind, text }, compilation).length > 0)
    return `${quote(text)} is taken. Choose another name.`;
  if (name.kind === 'probe' || name.kind === 'block') return undefined;
  // A param goes before every other meaning of a word, so it would change what the word says.
  let used = compilation.params.has(text);
  const visit = (node: Expression): void => {
    used ||= node.kind === 'name' && node.text === text && node.source.text[node.end] !== '.';
  };
  for (const node of statementsOf(compilation)) {
    used ||=
      name.kind === 'param' && node.kind === 'block' && !!node.variant && textOf(node.variant) === text;
    for (const root of expressionsOf(node)) walk(root, visit);
  }
  return used ? `${quote(text)} already means something else here. Choose another name.` : undefined;
}
