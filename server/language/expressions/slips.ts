// `prt == west` compares two bare words. That is valid, since a param may hold a word, but it never reads a field.
import { Refusal } from '../diagnostics.ts';
import { type Expression, walk } from '../syntax/ast.ts';
import { type Environment, failType } from '../values/constant.ts';

const COMPARISONS = ['==', '!=', 'in'];

/** For an expression that reads no field. Warns of each comparison of a word in which no param takes part. */
export function warnOfSlips(root: Expression, env: Environment): void {
  walk(root, (node) => {
    if (node.kind !== 'binary' || !COMPARISONS.includes(node.operator) || readsParam(node, env)) return;
    const word = [node.left, node.right].find((it) => it.kind === 'name');
    if (!word || /^(true|false|null)$/i.test(word.text)) return;
    try {
      failType({ kind: 'word', at: word, value: word.text }, 'a field to compare', env);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.diagnostic) env.report?.({ ...error.diagnostic, severity: 'warning' });
    }
  });
}

function readsParam(root: Expression, { params }: Environment): boolean {
  let found = false;
  walk(root, (node) => (found ||= node.kind === 'name' && params.has(node.text)));
  return found;
}
