// What each word is, which a grammar of patterns cannot know: keywords are contextual, and params look like choices.
import { type Expression, expressionsOf, walk } from '../syntax/ast.ts';
import type { Span } from '../syntax/source.ts';
import { blocksIn, type CheckedFile, settingOf } from './file.ts';
import { typesIn } from './describe.ts';

export const roles = ['keyword', 'type', 'property', 'variable', 'enumMember', 'function', 'event'] as const;

export interface Highlight {
  readonly at: Span;
  readonly role: (typeof roles)[number];
  readonly declares: boolean;
}

/** In the order of the text. None spans lines. */
export function highlights(file: CheckedFile): Highlight[] {
  const { tree, compilation } = file;
  const found = new Map<number, Highlight>();
  const add = (at: Span | undefined, role: Highlight['role'], declares = false): void => {
    if (at && at.end > at.start && !found.has(at.start)) found.set(at.start, { at, role, declares });
  };
  const words = (root: Expression, hasFields: boolean): void =>
    walk(root, (node) => {
      if (node.kind === 'call') add(node.callee, 'function');
      if (node.kind === 'name' && !hasFields && !/^(true|false)$/i.test(node.text)) add(node, 'enumMember');
      if (node.kind !== 'member') return;
      add(node.field, 'property');
      if (node.object.kind === 'name') add(node.object, 'property');
    });

  for (const { uses } of compilation.params.values())
    for (const use of uses) if (use.source === tree.source) add(use, 'variable');
  for (const resolved of blocksIn(file)) {
    const { keyword, variant, name, at, target, body } = resolved.node;
    add(keyword, 'keyword');
    if (resolved.part) add(variant, 'type');
    add(name, 'function', true);
    for (const selection of [at, target]) if (selection) words(selection, false);
    for (const written of body?.settings ?? []) {
      const setting = settingOf(resolved, written);
      if (!setting) continue;
      add(written.key, 'property', true);
      const isRule = typesIn(setting.type).some(({ kind }) => kind === 'expression');
      if (written.value) words(written.value, isRule);
    }
  }
  for (const node of tree.root.filter((it) => it.kind !== 'block')) {
    add(node.keyword, 'keyword');
    if ('name' in node) add(node.name, node.kind === 'param' ? 'variable' : 'function', true);
    if ('trigger' in node) add(node.trigger.event, 'event');
    for (const expression of expressionsOf(node)) words(expression, node.kind !== 'param');
  }
  return [...found.values()].sort((a, b) => a.at.start - b.at.start);
}
