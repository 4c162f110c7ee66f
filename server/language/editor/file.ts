// What every editor feature starts from, and where an offset stands in it.
import type { IToken } from 'chevrotain';
import type { Setting } from '../../../simulator/parts/settings.ts';
import type { ResolvedBlock } from '../check/context.ts';
import type { Compilation } from '../compile.ts';
import { currentKey } from '../former-names.ts';
import type { Analysis } from '../design/index.ts';
import {
  type BlockNode,
  childrenOf,
  type Expression,
  type SettingNode,
  type Statement,
  type SyntaxTree,
} from '../syntax/ast.ts';
import type { Span } from '../syntax/source.ts';
import { lexer } from '../syntax/tokens.ts';

/** One file of a compilation: the main one, or one that it includes. */
export interface CheckedFile {
  readonly tree: SyntaxTree;
  readonly compilation: Compilation;
  /** From the design analyses, once they have finished. */
  readonly figures?: Analysis['figures'];
}

/** A cursor at either end counts. */
export function touches(span: Span | undefined, offset: number): boolean {
  return span !== undefined && span.start <= offset && offset <= span.end;
}

export function statementAt({ root }: SyntaxTree, offset: number): Statement | undefined {
  return root.findLast((statement) => touches(statement, offset));
}

/** Those that start before an offset, from the start of the last statement that does. It reads no more of the text. */
export function tokensBefore({ source, root }: SyntaxTree, offset: number): IToken[] {
  const from = root.findLast(({ start }) => start < offset)?.start ?? 0;
  const { tokens } = lexer.tokenize(source.text.slice(from, source.offsetAt(source.lineAt(offset) + 1)));
  for (const token of tokens) token.startOffset += from;
  return tokens.filter(({ startOffset }) => startOffset < offset);
}

/** The expressions around an offset, from the outermost in. */
export function expressionsAt(roots: readonly Expression[], offset: number): Expression[] {
  const node = roots.findLast((it) => touches(it, offset));
  return node ? [node, ...expressionsAt(childrenOf(node), offset)] : [];
}

export function resolvedOf({ compilation }: CheckedFile, node: BlockNode): ResolvedBlock | undefined {
  return compilation.blocks.find((it) => it.node === node);
}

export function blocksIn({ tree, compilation }: CheckedFile): ResolvedBlock[] {
  return compilation.blocks.filter((it) => it.node.source === tree.source);
}

export function settingOf(resolved: ResolvedBlock | undefined, { key }: SettingNode): Setting | undefined {
  const settings = resolved?.part?.settings;
  const name = currentKey(resolved?.node.keyword.text ?? '', key.text);
  return settings && Object.hasOwn(settings, name) ? settings[name] : undefined;
}

/** Whether a word needs no quotes. */
export function isName(text: string): boolean {
  return /^[A-Za-z_µÀ-ÖØ-öø-ԯ][\wµÀ-ÖØ-öø-ԯ²]*$/.test(text);
}
