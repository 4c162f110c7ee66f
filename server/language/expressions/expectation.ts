import { Collection, type Shape, Struct, Types, type Value } from '../../../simulator/inspect/values.ts';
import type { Expectation } from '../../../simulator/model.ts';
import type { Result } from '../../../simulator/result.ts';
import { childrenOf, type ExpectNode, type Expression } from '../syntax/ast.ts';
import { placeOf, textOf } from '../syntax/source.ts';
import type { Environment } from '../values/constant.ts';
import { Compiler } from './compiler.ts';
import type { Reader } from './typed.ts';

export function buildExpectation(node: ExpectNode, shape: Shape<Result>, env: Environment): Expectation {
  const { condition } = node;
  const compiler = new Compiler({ shape }, env);
  const { read } = compiler.compileAs(condition, Types.boolean);
  const fields = new Map<string, Reader>();
  const collect = (it: Expression): void => {
    if (compiler.isConstant(it)) return;
    if (['name', 'member', 'index'].includes(it.kind)) fields.set(textOf(it), compiler.compile(it).read);
    else childrenOf(it).forEach(collect);
  };
  collect(condition);
  return {
    text: textOf(condition).replace(/\s+/g, ' '),
    place: placeOf(node),
    namesVerdict: asksForVerdict(condition),
    holds: (result) => read(result) === true,
    found(result) {
      const values = Array.from(fields, ([text, field]) => [text, field(result)] as const);
      const missing = result.verdict !== 'completed' && values.some(([, value]) => value === null);
      const found = values.map(([text, value]) => `${text} is ${show(value)}`).join(', ') || 'it is false';
      return missing ? `${found}; the run ended ${result.verdict}` : found;
    },
  };
}

/** `verdict != saturated` asks for none, and must not make a deadlock a success. */
function asksForVerdict(node: Expression): boolean {
  if (node.kind === 'group') return asksForVerdict(node.inner);
  if (node.kind !== 'binary') return false;
  const sides = [node.left, node.right];
  if (node.operator === '&&' || node.operator === '||') return sides.some(asksForVerdict);
  return (
    (node.operator === '==' || node.operator === 'in') && sides.some((side) => textOf(side) === 'verdict')
  );
}

function show(value: Value): string {
  if (value instanceof Struct || value instanceof Collection) return 'not null';
  return `${typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(6) : value}`;
}
