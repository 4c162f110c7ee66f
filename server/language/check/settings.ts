// From what is written to the value that a part gets, for every type of setting.
import { integer, type SettingType } from '../../../simulator/parts/settings.ts';
import { abandon, fail, Refusal } from '../diagnostics.ts';
import { compileRule } from '../expressions/compiler.ts';
import type { Expression } from '../syntax/ast.ts';
import { textOf } from '../syntax/source.ts';
import { type Constant, failType, isConnection } from '../values/constant.ts';
import { describeSettingType } from '../values/describe.ts';
import { evaluate } from '../values/evaluate.ts';
import { readNumber, readRate } from '../values/quantity.ts';
import { readChoice, readPort, readRange, select, selectSingle } from '../values/selection.ts';
import type { Context } from './context.ts';
import { effectiveValue } from './overrides.ts';
import { VALUE_BYTES } from './room.ts';

const SIDE = integer('count', 1);

export function readSetting(written: Expression, type: SettingType, context: Context): unknown {
  return readExpression(
    effectiveValue(written, type.kind === 'text' || type.kind === 'file', context),
    type,
    context,
  );
}

function readExpression(node: Expression, type: SettingType, context: Context): unknown {
  if (type.kind === 'expression') return compileRule(node, type.scope, type.result, context);
  if (type.kind === 'either')
    return firstThatFits(type.of, (option) => readExpression(node, option, context));
  return read(evaluate(node, context), type, context);
}

/** Where none fits, the refusal that says most: one about the value and not about its kind. */
function firstThatFits(options: readonly SettingType[], readAs: (type: SettingType) => unknown): unknown {
  const refusals: Refusal[] = [];
  for (const option of options) {
    try {
      return readAs(option);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusals.push(error);
    }
  }
  const diagnostics = refusals.map((refusal) => refusal.diagnostic ?? abandon());
  const telling =
    diagnostics.find(({ code }) => code !== 'wrong-type' && code !== 'unknown-name') ??
    diagnostics.find(({ fixes }) => fixes);
  const message = `Expected ${options.map(describeSettingType).join(', or ')}.`;
  throw new Refusal(telling ?? { ...diagnostics[0], message });
}

function read(constant: Constant, type: SettingType, context: Context): unknown {
  const mismatch = (): never => failType(constant, describeSettingType(type), context);
  switch (type.kind) {
    case 'number':
      return readNumber(constant, type, context);
    case 'range':
      return readRange(constant, type.of, context);
    case 'rate':
      return readRate(constant, context);
    case 'boolean':
      return constant.kind === 'boolean'
        ? constant.value
        : readChoice(constant, ['true', 'false']) === 'true';
    case 'size':
      if (constant.kind !== 'size' && constant.kind !== 'number') return mismatch();
      if (textOf(constant.at).startsWith('0x'))
        fail(constant.at, 'out-of-range', 'Every side must be at least 1.');
      return (constant.kind === 'size' ? constant.items : [constant]).map((side) =>
        readNumber(side, SIDE, context),
      );
    case 'name':
      return constant.kind === 'word' || constant.kind === 'string' ? constant.value : mismatch();
    case 'text':
      return constant.kind === 'string' ? constant.value : mismatch();
    case 'choice':
      return readChoice(constant, Object.keys(type.choices));
    case 'node':
    case 'router':
      return selectSingle(constant, type.kind, context);
    case 'nodes':
    case 'routers':
      return select(constant, type.kind === 'nodes' ? 'node' : 'router', context);
    case 'port':
      return readPort(constant, context);
    case 'list':
      if (constant.kind !== 'list') return [read(constant, type.of, context)];
      context.countSelected(constant.at, constant.items.length, VALUE_BYTES);
      return constant.items.map((it) => read(it, type.of, context));
    case 'tuple':
      if (constant.kind !== 'tuple' || constant.items.length !== type.of.length) return mismatch();
      return constant.items.map((item, index) => read(item, type.of[index], context));
    case 'connection': {
      if (!isConnection(constant)) return mismatch();
      const [from, to] = constant.items.map((end) => read(end, type.of, context));
      return { from, to, twoWay: constant.kind === '<->' };
    }
    case 'either':
      return firstThatFits(type.of, (option) => read(constant, option, context));
    case 'file': {
      if (constant.kind !== 'string') return mismatch();
      const path = context.dependOn(constant.at, constant.value);
      return context.readFile(constant.at, path, () => context.host.read(path, type.format));
    }
    case 'expression':
      return compileRule(constant.at as Expression, type.scope, type.result, context);
  }
}
