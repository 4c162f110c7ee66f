// A long file is mostly repeats of a few kinds of statement, and completion needs only one of each kind.
import type { BlockNode, Statement, SyntaxTree } from '../syntax/ast.ts';
import { parsed } from '../syntax/parser.ts';
import { textOf } from '../syntax/source.ts';

/** The tree without the statements that make no difference to what is offered at an offset. */
export function abridged(tree: SyntaxTree, offset: number): SyntaxTree {
  const current = tree.root.findLast(({ start }) => start <= offset);
  const previous = tree.root.findLast(({ start }) => start < offset);
  const readsProbes = previous !== undefined && textOf(previous).includes('probes');
  const seen = new Set<string>();
  const isFirst = (kind: string): boolean => !seen.has(kind) && Boolean(seen.add(kind));
  const matters = (node: Statement): boolean => {
    if (node === current || node === previous) return true;
    if (node.kind === 'never' || node.kind === 'expect') return false;
    if (node.kind === 'probe') return readsProbes || isFirst(node.kind);
    // A variant decides the settings of the blocks that refine it, and a name becomes a field.
    if (node.kind !== 'block' || node.variant || node.name || !(node.at ?? node.target)) return true;
    return isFirst(kindOf(node));
  };
  return parsed(tree.source, tree.root.filter(matters), tree.comments, tree.diagnostics);
}

/** Words count, since they may name a class of traffic. Numbers and selections do not. */
function kindOf({ keyword, body }: BlockNode): string {
  const words = body?.settings.map(({ value }) =>
    value?.kind === 'name' || value?.kind === 'string' ? textOf(value) : '',
  );
  return `${keyword.text} ${words?.join() ?? ''}`;
}
