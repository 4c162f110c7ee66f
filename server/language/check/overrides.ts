// `--set`: values from outside take the place of those in the tree, before anything is read.
import { keywords } from '../../../simulator/parts/keywords.ts';
import { abandon, fail, quote, unlessRefused } from '../diagnostics.ts';
import { currentKey } from '../former-names.ts';
import { failUnknown } from '../suggest.ts';
import type { BlockNode, Expression, Parsed, SettingNode, Statement, Word } from '../syntax/ast.ts';
import { parseExpression } from '../syntax/parser.ts';
import { Source } from '../syntax/source.ts';
import type { Constant } from '../values/constant.ts';
import { evaluate } from '../values/evaluate.ts';
import type { Context } from './context.ts';

export type Overrides = Readonly<Record<string, string | number | boolean>>;

export interface Override {
  readonly parsed: Parsed<Expression>;
  /** The value in the file. */
  readonly replaces: Expression | undefined;
}

/** `name` is a param, `block.setting`, or a block, whose variant is then set. */
export function applyOverrides(written: readonly Statement[], set: Overrides, context: Context): Statement[] {
  const statements = [...written];
  for (const [name, value] of Object.entries(set)) {
    const source = new Source(`--set ${name}`, `${value}`.trim());
    context.sources.set(source.path, source);
    context.attempt(() => apply(statements, name, source, context));
  }
  return statements;
}

function apply(statements: Statement[], name: string, source: Source, context: Context): void {
  const word = (text: string): Word => ({ ...source.span(), text });
  const replacing = (replaces: Expression | undefined): Expression => {
    const parsed = parseExpression(source);
    context.overrides.set(parsed.root, { parsed, replaces });
    return parsed.root;
  };
  const index = statements.findIndex((it) => it.kind === 'param' && it.name.text === name);
  const param = statements[index] as Statement | undefined;
  if (param?.kind === 'param') {
    statements[index] = { ...param, value: replacing(param.value) };
    return;
  }
  const path = withoutKeyword(name, statements);
  const dot = path.includes('.') ? path.indexOf('.') : path.length;
  const key = path.slice(dot + 1);
  const blocks = blocksCalled(statements, word(path.slice(0, dot)), key);
  const block = blocks.findLast((it) => settingIn(it, key)) ?? blocks[blocks.length - 1];
  let changed: BlockNode;
  if (dot === path.length) {
    if (source.text === '') fail(source.span(), 'bad-override', 'Give a variant after `=`.');
    changed = { ...block, variant: word(source.text) };
  } else {
    if (key === '') fail(source.span(), 'bad-override', 'Name a setting after the dot.');
    const settings = block.body?.settings ?? [];
    const old = settingIn(block, key);
    const setting = { ...source.span(), key: word(key), value: replacing(old?.value) };
    const body = block.body ?? { ...source.span(), closed: true };
    changed = { ...block, body: { ...body, settings: [...settings.filter((it) => it !== old), setting] } };
  }
  statements[statements.indexOf(block)] = changed;
}

function settingIn({ keyword, body }: BlockNode, key: string): SettingNode | undefined {
  return body?.settings.find((it) => currentKey(keyword.text, it.key.text) === currentKey(keyword.text, key));
}

/** `router.centre.depth` means `centre.depth`, where a `router` block has that name. */
function withoutKeyword(path: string, statements: readonly Statement[]): string {
  const [keyword, name, ...key] = path.split('.');
  const named = (it: Statement): boolean =>
    it.kind === 'block' && it.keyword.text === keyword && it.name?.text === name;
  return key.length > 0 && statements.some(named) ? path.slice(keyword.length + 1) : path;
}

/** The block named so with `as`, or the keyword's blocks without a selection. One is added if need be. */
function blocksCalled(statements: Statement[], label: Word, key: string): BlockNode[] {
  const blocks = statements.filter((statement) => statement.kind === 'block');
  const named = blocks.filter((block) => block.name?.text === label.text);
  if (named.length > 0) return named;
  if (!Object.hasOwn(keywords, label.text)) {
    const params = statements.flatMap((it) => (it.kind === 'param' ? it.name.text : []));
    const paths = blocks.flatMap((block) =>
      (block.body?.settings ?? []).map(
        (setting) => `${(block.name ?? block.keyword).text}.${setting.key.text}`,
      ),
    );
    const path = key ? `${label.text}.${key}` : label.text;
    const same = paths.find((it) => it.endsWith(`.${path}`));
    const complaint = `${quote(path)} is neither a param nor the path of a setting`;
    failUnknown(label, path, 'bad-override', complaint, same ? [same] : [...new Set([...params, ...paths])]);
  }
  const { role } = keywords[label.text];
  const all = blocks.filter((block) => block.keyword.text === label.text);
  const plain = all.filter((block) => !block.at && !block.target);
  if (role === 'traffic' || role === 'instrument') {
    const candidates = plain.length > 0 ? plain : all;
    if (candidates.length === 1) return candidates;
    if (candidates.length > 1) {
      const advice = `Name one with \`as NAME\`, and set \`NAME${key && '.'}${key}\``;
      fail(label, 'bad-override', `The file has ${candidates.length} \`${label.text}\` blocks. ${advice}.`);
    }
  } else if (plain.length > 0) return plain;
  const none = { variant: undefined, name: undefined, at: undefined, target: undefined, body: undefined };
  const added: BlockNode = { kind: 'block', ...label.source.span(), keyword: label, header: label, ...none };
  statements.push(added);
  return [added];
}

/** The expression to read for a value. Text from outside needs no quotes, and a bare number no unit. */
export function effectiveValue(node: Expression, textual: boolean, context: Context): Expression {
  const override = context.overrides.get(node);
  if (!override) return node;
  const { source, diagnostics } = override.parsed;
  if (textual && !source.text.startsWith('"'))
    return { kind: 'string', ...source.span(), value: source.text };
  context.reportSyntax(diagnostics);
  if (diagnostics.length > 0) abandon();
  const unit = override.replaces && writtenUnit(override.replaces, context);
  return unit ? withUnit(node, { ...source.span(), text: unit }) : node;
}

function writtenUnit(node: Expression, context: Context): string | undefined {
  const unitOf = (it: Constant | undefined): string | undefined =>
    it && ('items' in it ? unitOf(it.items.at(-1)) : it.kind === 'number' ? it.unit?.name : undefined);
  return unitOf(unlessRefused(() => evaluate(node, context)));
}

function withUnit(node: Expression, unit: Word): Expression {
  if (node.kind === 'number') return { ...node, unit: node.unit ?? unit };
  if (node.kind === 'unary') return { ...node, operand: withUnit(node.operand, unit) };
  if (node.kind === 'range') return { ...node, last: withUnit(node.last, unit) };
  if (node.kind === 'list') return { ...node, items: node.items.map((item) => withUnit(item, unit)) };
  return node;
}
