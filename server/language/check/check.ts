import { resultShape } from '../../../simulator/inspect/result-shape.ts';
import type { Assertion, Expectation, Model, Probe, Trigger } from '../../../simulator/model.ts';
import { quote, replacement } from '../diagnostics.ts';
import { buildExpectation } from '../expressions/expectation.ts';
import { buildTrigger } from '../expressions/trigger.ts';
import type { NeverNode, ProbeNode, Statement, SyntaxTree, Word } from '../syntax/ast.ts';
import { placeOf } from '../syntax/source.ts';
import { resolveKeyword, whereIs } from './blocks.ts';
import type { Context } from './context.ts';
import { loadStatements } from './includes.ts';
import { checkParts, readNetwork } from './network.ts';
import { applyOverrides, type Overrides } from './overrides.ts';
import { findUses, readParams } from './params.ts';

export interface Checked {
  /** The model as far as it could be built, errors or not. */
  readonly draft: Model | undefined;
  readonly triggers: ReadonlyMap<ProbeNode | NeverNode, Trigger>;
}

export function check(main: SyntaxTree, set: Overrides, context: Context): Checked {
  const written = loadStatements(context, main);
  const allRead = !context.failed;
  const statements = applyOverrides(written, set, context);
  readParams(statements, context);
  findUses(written, context);
  for (const node of statements) {
    if (node.kind === 'block') context.attempt(() => context.blocks.push(resolveKeyword(node)));
  }
  refuseDuplicateNames(statements, context);
  const misspelt = context.diagnostics.some(({ fixes }) => fixes?.[0].edits[0].text === 'topology');
  if (allRead && !misspelt && !context.blocks.some(({ keyword }) => keyword.role === 'topology')) {
    const example = 'topology mesh { size = 4x4 }';
    const fix = replacement(main.source.span(0, 0), `${example}\n`, 'Add a mesh');
    const firstLine = main.source.span(0, main.source.lineText(1).length);
    context.error(
      firstLine,
      'missing-topology',
      `A network needs a topology. Add one, such as \`${example}\`.`,
      [fix],
    );
  }

  const triggers = new Map<ProbeNode | NeverNode, Trigger>();
  const network = readNetwork(context);
  if (!network) return { draft: undefined, triggers };

  const probes: Probe[] = [];
  const assertions: Assertion[] = [];
  const expectations: Expectation[] = [];
  const triggerOf = (node: ProbeNode | NeverNode, model: Model): Trigger => {
    const trigger = buildTrigger(node.trigger, model, context);
    triggers.set(node, trigger);
    return trigger;
  };
  // A model's fields include its probes' counts, so the probes are compiled against one that has none.
  const bare: Model = { ...network, probes: [], assertions: [], expectations: [] };
  for (const node of statements) {
    if (node.kind !== 'probe') continue;
    context.attempt(() =>
      probes.push({ name: node.name.text, trigger: triggerOf(node, bare), place: placeOf(node) }),
    );
  }
  const draft: Model = { ...network, probes, assertions, expectations };
  let result: ReturnType<typeof resultShape> | undefined;
  for (const node of statements) {
    context.attempt(() => {
      if (node.kind === 'never') assertions.push({ trigger: triggerOf(node, draft), place: placeOf(node) });
      if (node.kind === 'expect')
        expectations.push(buildExpectation(node, (result ??= resultShape(draft)), context));
    });
  }
  if (!context.failed) checkParts(draft, context);
  return { draft, triggers };
}

function refuseDuplicateNames(statements: readonly Statement[], context: Context): void {
  const seen = new Map<string, Word>();
  for (const node of statements) {
    if ((node.kind !== 'block' && node.kind !== 'probe') || !node.name?.text) continue;
    const { name, kind } = node;
    const earlier = seen.get(`${kind} ${name.text}`);
    if (!earlier) seen.set(`${kind} ${name.text}`, name);
    else {
      const message = `The ${kind} ${whereIs(earlier, name)} is already called ${quote(name.text)}. Rename one.`;
      context.error(name, 'duplicate-name', message);
    }
  }
}
