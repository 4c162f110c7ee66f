// One block of the text: its keyword, its part, what its header selects, and its settings.
import { keywords } from '../../../simulator/parts/keywords.ts';
import type { Block, Part, Place } from '../../../simulator/parts/part.ts';
import { findPart, variantsOf } from '../../../simulator/parts/registry.ts';
import { defaultsOf } from '../../../simulator/parts/settings.ts';
import { fail, insertionAfter, quote, replacement } from '../diagnostics.ts';
import { currentKey } from '../former-names.ts';
import { alternatives, failUnknown, matchIgnoringCase } from '../suggest.ts';
import { type BlockNode, type SettingNode, statementKeywords } from '../syntax/ast.ts';
import { placeOf, type Span, textOf } from '../syntax/source.ts';
import { describeSettingType } from '../values/describe.ts';
import { evaluate } from '../values/evaluate.ts';
import { linksLeaving, namesLinks, select, selectLinks, topologyOf } from '../values/selection.ts';
import type { Context, ResolvedBlock } from './context.ts';
import { readSetting } from './settings.ts';

/** What a block's body says, read as one part's settings. */
export interface Written {
  readonly values: Record<string, unknown>;
  /** Also of the settings whose value was refused. */
  readonly places: Map<string, Place>;
}

/** "on line 3", or with the file's name if it is another than that of `here`. */
export function whereIs({ source, start }: Span, here: Span): string {
  const file = source === here.source ? '' : ` of ${source.path.split(/[\\/]/).at(-1)}`;
  return `on line ${source.lineAt(start)}${file}`;
}

export function titleOf({ keyword, variant }: Part): string {
  return `\`${variant ? `${keyword} ${variant}` : keyword}\``;
}

export function resolveKeyword(node: BlockNode): ResolvedBlock {
  const { text } = node.keyword;
  if (Object.hasOwn(keywords, text)) return { node, keyword: keywords[text] };
  const known = [...Object.keys(keywords), ...Object.keys(statementKeywords)];
  return failUnknown(node.keyword, text, 'unknown-keyword', `${quote(text)} is not a keyword`, known);
}

/** The part that the header names, directly or through a param. */
export function namedPart({ keyword, variant }: BlockNode, context: Context): Part | undefined {
  if (!variant) return undefined;
  const variants = variantsOf(keyword.text).flatMap((part) => part.variant || []);
  if (variants.length === 0) {
    const message = `\`${keyword.text}\` has no variants. To name the block, write \`as ${variant.text}\`.`;
    fail(variant, 'unknown-variant', message, [replacement(variant, `as ${variant.text}`)]);
  }
  let { text } = variant;
  if (!variants.includes(text) && context.params.has(text)) {
    const value = evaluate({ kind: 'name', ...variant }, context);
    if (value.kind === 'word' || value.kind === 'string') text = value.value;
  }
  const known = matchIgnoringCase(text, variants);
  if (known) return findPart(keyword.text, known);
  const { topology } = context;
  const fitting = variantsOf(keyword.text).filter((part) => !topology || (part.fits?.(topology) ?? true));
  const offered = fitting.flatMap((part) => part.variant || []);
  return failUnknown(variant, text, 'unknown-variant', `There is no ${keyword.text} ${quote(text)}`, offered);
}

export function defaultPart({ node, keyword }: ResolvedBlock): Part {
  const { text } = node.keyword;
  const part = findPart(text, keyword.defaultVariant ?? '');
  if (part) return part;
  const variants = variantsOf(text).map(({ variant }) => variant);
  const fixes = variants.slice(0, 3).map((variant) => insertionAfter(node.keyword, ` ${variant}`));
  return fail(node.keyword, 'missing-variant', `Say which ${text}: ${alternatives(variants)}.`, fixes);
}

/** Fills in what the header selects. */
export function resolveTarget(resolved: ResolvedBlock, context: Context): void {
  const { node, keyword } = resolved;
  const { at, target } = node;
  const word = node.keyword.text;
  if (target && keyword.target !== 'links' && keyword.target !== 'pair') {
    const selects = keyword.target !== 'none' && !at && target.kind !== 'connection';
    if (!selects) fail(target, 'bad-target', `\`${word}\` takes no ${quote(textOf(target))} here.`);
    const fix = replacement(target, `at ${textOf(target)}`);
    fail(target, 'bad-target', 'Put `at` before the selection.', [fix]);
  }
  if (at && (keyword.target === 'none' || keyword.target === 'pair' || target)) {
    const reason =
      keyword.target === 'none' ? 'holds for the whole network' : 'names its place with `a -> b`';
    fail(at, 'bad-target', `This \`${word}\` ${reason}. Remove \`at\` and its selection.`);
  }
  const selection = at ?? target;
  const needsPair = (): never =>
    fail(selection ?? node.header, 'bad-target', `Name the source and the destination: \`${word} a -> b\`.`);
  if (!selection) return keyword.target === 'pair' ? needsPair() : undefined;
  if (target?.kind === 'binary' && ['-', '<', '>'].includes(target.operator)) {
    fail(target, 'bad-target', `Join the two ends with an arrow: \`${word} a -> b\`.`);
  }
  const constant = evaluate(selection, context);
  if (keyword.target === 'pair') {
    if (constant.kind === '<->')
      fail(selection, 'bad-target', `A \`${word}\` goes one way. Write one for each direction.`);
    if (constant.kind !== '->') return needsPair();
    resolved.nodes = select(constant.items[0], 'node', context);
    resolved.to = select(constant.items[1], 'node', context);
  } else if (keyword.target === 'nodes') resolved.nodes = select(constant, 'node', context);
  else if (keyword.target === 'links' && (target || namesLinks(constant)))
    resolved.links = selectLinks(constant, context);
  else {
    resolved.routers = select(constant, 'router', context);
    if (keyword.target === 'links') resolved.links = linksLeaving(resolved.routers, topologyOf(context));
  }
  if (resolved.links) context.countSelected(selection, resolved.links.length);
}

export function readBody({ body }: BlockNode, part: Part, context: Context): Written {
  const written: Written = { values: {}, places: new Map() };
  for (const setting of body?.settings ?? []) {
    context.attempt(() => {
      const { key, value } = setting;
      const name = currentKey(part.keyword, key.text);
      if (!Object.hasOwn(part.settings, name)) failUnknownSetting(setting, part);
      const earlier = written.places.get(name);
      if (earlier)
        fail(
          key,
          'duplicate-setting',
          `${quote(key.text)} is already set on line ${earlier.line}. Remove one.`,
        );
      written.places.set(name, placeOf(setting));
      if (value) written.values[name] = readSetting(value, part.settings[name].type, context);
    });
  }
  return written;
}

function failUnknownSetting({ key }: SettingNode, part: Part): never {
  const others = variantsOf(part.keyword).filter((other) =>
    Object.hasOwn(other.settings, currentKey(part.keyword, key.text)),
  );
  const complaint = `${titleOf(part)} has no setting ${quote(key.text)}`;
  if (others.length > 0) {
    const variants = alternatives(others.map((other) => other.variant));
    fail(key, 'unknown-setting', `${complaint}. Remove it, or use ${variants}.`);
  }
  return failUnknown(key, key.text, 'unknown-setting', complaint, Object.keys(part.settings));
}

const defaults = new Map<Part, Block>();

export function defaultBlock<P extends Part>(part: P): Block<P['settings'], P> {
  let block = defaults.get(part);
  if (!block) defaults.set(part, (block = { part, settings: defaultsOf(part.settings), written: new Map() }));
  return block as Block<P['settings'], P>;
}

/** `base`, with what a block says on top. */
export function refine(
  base: Block,
  { node, nodes, routers, links, to }: ResolvedBlock,
  { values, places }: Written,
): Block {
  return {
    part: base.part,
    settings: { ...base.settings, ...values },
    name: node.name?.text ?? base.name,
    place: placeOf(node.header),
    written: base.written.size === 0 ? places : new Map([...base.written, ...places]),
    at: nodes ?? routers,
    links,
    to,
  };
}

/** Whether every required setting has a value. Those that are not even written are reported. */
export function isComplete(block: Block, context: Context, fallback = context.start): boolean {
  let complete = true;
  for (const key in block.part.settings) {
    const { required, type, doc } = block.part.settings[key];
    if (!required || block.settings[key] !== undefined) continue;
    complete = false;
    if (block.written.has(key)) continue;
    const message = `${titleOf(block.part)} needs \`${key}\`: ${describeSettingType(type)}. ${doc}`;
    context.report({ severity: 'error', code: 'missing-setting', message, place: block.place ?? fallback });
  }
  return complete;
}

/** A block that refines no other. It is missing where it lacks what its part relies on. */
export function readBlock(resolved: ResolvedBlock, context: Context): Block | undefined {
  const part = context.attempt(() => namedPart(resolved.node, context) ?? defaultPart(resolved));
  const placed = context.attempt(() => resolveTarget(resolved, context) ?? true);
  if (!part) return undefined;
  resolved.part = part;
  resolved.block = refine(defaultBlock(part), resolved, readBody(resolved.node, part, context));
  return isComplete(resolved.block, context) && placed ? resolved.block : undefined;
}
