import { abandon, quote } from '../diagnostics.ts';
import { childrenOf, type Expression, expressionsOf, type Statement } from '../syntax/ast.ts';
import { evaluate } from '../values/evaluate.ts';
import { whereIs } from './blocks.ts';
import type { Context } from './context.ts';
import { effectiveValue } from './overrides.ts';

/** Declares all params, then gives them their values in the order written. */
export function readParams(statements: readonly Statement[], context: Context): void {
  const { params } = context;
  for (const node of statements) {
    if (node.kind !== 'param' || node.name.text === '') continue;
    const earlier = params.get(node.name.text)?.node;
    if (earlier) {
      const message = `${quote(node.name.text)} is already declared ${whereIs(earlier, node)}. Remove or rename one.`;
      context.error(node.name, 'duplicate-name', message);
    } else params.set(node.name.text, { node, known: false, uses: [] });
  }
  for (const param of params.values()) {
    const { value } = param.node;
    param.value = context.attempt(() => {
      const textual = context.overrides.get(value)?.replaces?.kind === 'string';
      return value.kind === 'missing' && !context.overrides.has(value)
        ? abandon()
        : evaluate(effectiveValue(value, textual, context), context);
    });
    param.known = true;
  }
}

/** Goes by the text alone, so that uses in broken or overridden settings count. */
export function findUses(statements: readonly Statement[], context: Context): void {
  const { params } = context;
  if (params.size === 0) return;
  const visit = (node: Expression): void => {
    if (node.kind === 'name') params.get(node.text)?.uses.push(node);
    // `packet.size` is a field, even beside a param `packet`.
    else if (node.kind !== 'member' || node.object.kind !== 'name') childrenOf(node).forEach(visit);
  };
  for (const statement of statements) {
    if (statement.kind === 'block' && statement.variant)
      params.get(statement.variant.text)?.uses.push(statement.variant);
    expressionsOf(statement).forEach(visit);
  }
  for (const [name, { node, uses }] of params) {
    if (uses.length > 0) continue;
    context.warn(
      node.name,
      'unused-param',
      `Nothing uses ${quote(name)}. Use it in a setting, or remove it.`,
    );
  }
}
