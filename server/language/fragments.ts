// Triggers and expressions that are typed outside the file: in the debugger, or on the command line.
import { resultShape } from '../../simulator/inspect/result-shape.ts';
import type { Scope } from '../../simulator/inspect/scope.ts';
import type { ShapeInfo, Value, ValueType } from '../../simulator/inspect/values.ts';
import type { EventType } from '../../simulator/kernel/events.ts';
import type { Model, Trigger } from '../../simulator/model.ts';
import type { Compilation } from './compile.ts';
import { type Diagnostic, errorAt, Refusal } from './diagnostics.ts';
import { Compiler } from './expressions/compiler.ts';
import { completeIn, type Completions, completeTriggerIn } from './expressions/complete.ts';
import { buildCondition, buildTrigger, runVocabulary } from './expressions/trigger.ts';
import type { Parsed } from './syntax/ast.ts';
import { parseExpression, parseTrigger } from './syntax/parser.ts';
import { Source } from './syntax/source.ts';
import type { Environment } from './values/constant.ts';

/** The error's place is within the text that was given. */
export type Outcome<T> =
  | { readonly value: T; readonly error?: undefined }
  | { readonly value?: undefined; readonly error: Diagnostic };

export interface CompiledExpression {
  readonly type: ValueType;
  readonly evaluate: (scope: Scope) => Value;
}

function build<Root, T>(
  parsed: Parsed<Root>,
  { draft }: Compilation,
  from: (root: Root, model: Model) => T,
): Outcome<T> {
  const broken = errorAt(
    parsed.source.span(),
    'unknown-name',
    'This depends on a part of the file that has errors. Mend those first.',
  );
  if (parsed.diagnostics.length > 0 || !draft) return { error: parsed.diagnostics[0] ?? broken };
  try {
    return { value: from(parsed.root, draft) };
  } catch (error) {
    if (error instanceof Refusal) return { error: error.diagnostic ?? broken };
    throw error;
  }
}

/** Outside the file a warning has nowhere to go, so a trigger that reads what is never there is refused. */
function strictly(compilation: Compilation): Environment {
  return {
    ...compilation,
    report(diagnostic) {
      if (diagnostic.code === 'always-null') throw new Refusal({ ...diagnostic, severity: 'error' });
    },
  };
}

export function compileTrigger(text: string, compilation: Compilation): Outcome<Trigger> {
  return build(parseTrigger(new Source('trigger', text)), compilation, (root, model) =>
    buildTrigger(root, model, strictly(compilation)),
  );
}

/** Without `event`, it may be evaluated at any stop. */
export function compileExpression(
  text: string,
  compilation: Compilation,
  event?: EventType,
): Outcome<CompiledExpression> {
  return build(parseExpression(new Source('expression', text)), compilation, (root, model) => {
    const { type, read } = new Compiler(runVocabulary(model, event), compilation).compile(root);
    const condition = type.kind === 'boolean' && root.kind === 'binary';
    return { type, evaluate: condition ? (scope) => read(scope) === true : read };
  });
}

/** `trigger`, where `condition` holds too. */
export function withCondition(
  trigger: Trigger,
  condition: string,
  compilation: Compilation,
): Outcome<Trigger> {
  return build(parseExpression(new Source('condition', condition)), compilation, (root, model) => {
    const added = buildCondition(root, model, trigger.event, strictly(compilation));
    const { when } = trigger;
    const [, head, own] = /^(.*?)(?: when (.*))?$/s.exec(trigger.text) ?? [];
    const text = `${head} when ${own ? `(${own}) && (${condition})` : condition}`;
    return { ...trigger, text, when: when ? (scope) => when(scope) && added(scope) : added };
  });
}

// Each of these takes the text up to the cursor.

export function completeExpression(text: string, compilation: Compilation, event?: EventType): Completions {
  const { draft } = compilation;
  return draft
    ? completeIn(text, runVocabulary(draft, event), compilation)
    : { start: text.length, items: [] };
}

export function completeTrigger(text: string, compilation: Compilation): Completions {
  const { draft } = compilation;
  return draft ? completeTriggerIn(text, draft, compilation) : { start: text.length, items: [] };
}

/** After `expect`. */
export function completeExpectation(text: string, compilation: Compilation): Completions {
  const { draft } = compilation;
  return draft
    ? completeIn(text, { shape: resultShape(draft) }, compilation)
    : { start: text.length, items: [] };
}

/** In a setting of kind `expression`. */
export function completeRule(
  text: string,
  compilation: Compilation,
  { scope, result }: { readonly scope: ShapeInfo; readonly result: ValueType },
): Completions {
  return completeIn(text, { shape: scope }, compilation, result);
}
