// What may come at the end of a half-typed expression or trigger.
import { eventsOf } from '../../../simulator/inspect/scope.ts';
import { type FieldInfo, Types, type ValueType } from '../../../simulator/inspect/values.ts';
import type { Model } from '../../../simulator/model.ts';
import { unlessRefused } from '../diagnostics.ts';
import { childrenOf, type Expression } from '../syntax/ast.ts';
import { parseExpression, parseTrigger } from '../syntax/parser.ts';
import { Source } from '../syntax/source.ts';
import { functions } from '../values/arithmetic.ts';
import { type Environment, formatConstant } from '../values/constant.ts';
import { describeValueType } from '../values/describe.ts';
import { directoryOf } from '../values/directory.ts';
import { unitsFor } from '../values/units.ts';
import { membersOf } from './access.ts';
import { Compiler, type Vocabulary } from './compiler.ts';
import { runVocabulary } from './trigger.ts';
import { itemType, scalar, wordsOf } from './typed.ts';

export interface Completion {
  readonly label: string;
  readonly kind: 'field' | 'param' | 'function' | 'value' | 'unit' | 'event' | 'keyword';
  /** Its type or value, in a few words. */
  readonly detail?: string;
  readonly doc?: string;
}

export interface Completions {
  /** Each item replaces the text from this offset to the end. They are not filtered by that text. */
  readonly start: number;
  readonly items: readonly Completion[];
}

const MOST_NAMES = 1000;

function wordStart(text: string, characters: RegExp): number {
  let start = text.length;
  while (start > 0 && characters.test(text[start - 1])) start--;
  return start;
}

export function completeIn(
  text: string,
  vocabulary: Vocabulary,
  env: Environment,
  expected?: ValueType,
): Completions {
  const { root } = parseExpression(new Source('', text));
  return completeNode(root, new Compiler(vocabulary, env), expected);
}

export function completeTriggerIn(text: string, model: Model, env: Environment): Completions {
  const { event, at, when } = parseTrigger(new Source('', text)).root;
  const events = eventsOf(model);
  if (event.text === '' || event.end === text.length) {
    const items = events.map(({ name, doc }): Completion => ({
      label: name,
      kind: 'event',
      doc: `When ${doc}.`,
    }));
    return { start: wordStart(text, /[\w.]/), items };
  }
  const start = wordStart(text, /\w/);
  const after = (node?: Expression): boolean => node !== undefined && node.start <= start;
  if (when && after(when)) {
    const vocabulary = runVocabulary(
      model,
      events.find(({ name }) => name === event.text),
    );
    return completeNode(when, new Compiler(vocabulary, env));
  }
  if (at && after(at) && lastLeaf(at, text.length)) {
    return { start, items: [...valuesOf(Types.router, env), ...paramsOf(env)] };
  }
  const items: Completion[] = [{ label: 'when', kind: 'keyword', doc: 'Only where a condition holds.' }];
  if (!at || !after(at))
    items.unshift({ label: 'at', kind: 'keyword', doc: 'Only at these routers or links.' });
  return { start, items };
}

/** Whether the text ends in a name or a gap of this expression. */
function lastLeaf(node: Expression, end: number): boolean {
  const last = childrenOf(node).at(-1);
  return last ? lastLeaf(last, end) : node.kind === 'missing' || (node.kind === 'name' && node.end === end);
}

function completeNode(root: Expression, compiler: Compiler, expected?: ValueType): Completions {
  const { text } = root.source;
  const start = wordStart(text, /\w/);
  let node = root;
  let hint = expected;
  for (let child = childrenOf(node).at(-1); child; node = child, child = childrenOf(node).at(-1)) {
    const parent = node;
    if (parent.kind === 'member') {
      const type =
        parent.end === text.length ? unlessRefused(() => compiler.object(parent.object).type) : undefined;
      return { start, items: type ? fieldsOf(membersOf(type, compiler.env)) : [] };
    }
    if (parent.kind === 'conditional' && parent.otherwise.kind === 'missing' && !/:\s*$/.test(text))
      child = parent.then;
    else if (parent.kind === 'call') hint = compiler.lookup(parent.callee.text)?.argument;
    else if (parent.kind === 'index') {
      hint =
        unlessRefused(() => compiler.compile(parent.object).type)?.kind === 'ports' ? Types.port : undefined;
    } else if (parent.kind === 'binary') {
      const logical = parent.operator === '&&' || parent.operator === '||';
      hint = logical ? undefined : unlessRefused(() => scalar(compiler.compile(parent.left)).type);
    }
  }

  if (node.kind === 'number') {
    const unitStart = node.unit?.end === text.length ? node.unit.start : start;
    const follows = unitStart > node.start && /^[\d._]+\s*$/.test(text.slice(node.start, unitStart));
    const units =
      follows && hint?.kind === 'number' && hint.dimension !== 'count' ? unitsFor(hint.dimension) : [];
    return { start: unitStart, items: units.map(({ name }) => ({ label: name, kind: 'unit' })) };
  }
  const open =
    node.kind === 'missing' || (node.kind === 'name' && node.end === text.length) || /[([]\s*$/.test(text);
  if (!open) return { start, items: [] };
  if (node.kind === 'call') hint = compiler.lookup(node.callee.text)?.argument;
  const { shape, lookups } = compiler.vocabulary;
  const calls = Object.entries({ ...lookups, ...functions }).filter(
    ([name]) => !Object.hasOwn(shape.fields, name),
  );
  return {
    start,
    items: [
      ...(hint ? valuesOf(itemType(hint), compiler.env) : []),
      ...fieldsOf(shape.fields),
      ...paramsOf(compiler.env),
      ...calls.map(([label, { doc }]): Completion => ({ label, kind: 'function', doc })),
    ],
  };
}

function fieldsOf(fields: Readonly<Record<string, FieldInfo>>): Completion[] {
  return Object.entries(fields).map(([label, { type, doc }]) => ({
    label,
    kind: 'field',
    detail: type.kind === 'struct' ? type.shape.name : describeValueType(type),
    doc,
  }));
}

function paramsOf({ params }: Environment): Completion[] {
  return [...params].map(([label, { value }]) => ({
    label,
    kind: 'param',
    detail: value && formatConstant(value),
  }));
}

function valuesOf(type: ValueType, env: Environment): Completion[] {
  let words = type.kind === 'boolean' ? ['true', 'false'] : wordsOf(type, env);
  if ((type.kind === 'node' || type.kind === 'router') && env.topology) {
    words = directoryOf(env.topology).sites[type.kind].words().slice(0, MOST_NAMES);
  }
  return words.map((word) => ({ label: /^\w+$/.test(word) ? word : `"${word}"`, kind: 'value' }));
}
