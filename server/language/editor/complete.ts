// Finds out what may stand at the cursor, and completes statements, headers and the names of settings.
import { type Keyword, keywords } from '../../../simulator/parts/keywords.ts';
import type { Part } from '../../../simulator/parts/part.ts';
import { variantsOf } from '../../../simulator/parts/registry.ts';
import type { RoutingBlock } from '../../../simulator/routing/routing.ts';
import { defaultBlock } from '../check/blocks.ts';
import { currentKey } from '../former-names.ts';
import { completeExpectation, completeTrigger } from '../fragments.ts';
import { type BlockNode, type Body, type Statement, statementKeywords } from '../syntax/ast.ts';
import { textOf } from '../syntax/source.ts';
import { completeParam, completePath, completeSites, completeValue } from './complete-value.ts';
import { Cursor } from './cursor.ts';
import { describeDefault, describePart, describeSetting, headerOf } from './describe.ts';
import { blocksIn, type CheckedFile, resolvedOf, settingOf, tokensBefore, touches } from './file.ts';
import { blockSnippet, settingSnippet, statementSnippets } from './snippets.ts';
import type { ListFolder, Suggestion, Suggestions } from './suggestion.ts';

export function complete(file: CheckedFile, offset: number, listFolder: ListFolder): Suggestions {
  const cursor = new Cursor(file, offset, listFolder);
  if (cursor.inComment) return cursor.offer([]);
  const { statement } = cursor;
  if (statement?.kind === 'block' && statement.body && isInside(statement.body, cursor)) {
    return inBody(statement, statement.body, cursor);
  }
  if (!statement || cursor.startsItem) return cursor.offer(statements(cursor));
  return statement.kind === 'block' ? inHeader(statement, cursor) : inStatement(statement, cursor);
}

/** A body that is not closed yet goes on as far as the lines are indented. */
function isInside({ start, end, closed, source }: Body, { offset }: Cursor): boolean {
  return offset > start && (closed ? offset < end : offset <= end || source.columnAt(offset) > 1);
}

function statements(cursor: Cursor): Suggestion[] {
  const { file, endsLine } = cursor;
  const others = blocksIn(file).filter(({ node }) => !touches(node.keyword, cursor.offset));
  const present = new Set(others.map(({ keyword }) => keyword));
  const isRepeatable = ({ target, role }: Keyword): boolean => target !== 'none' || role === 'instrument';
  const allowed = Object.entries(keywords).filter(([, it]) => isRepeatable(it) || !present.has(it));
  const blocks = allowed.map(([label, { doc }]): Suggestion => {
    const only = variantsOf(label).find((part) => !part.variant);
    const snippet = only && endsLine ? blockSnippet(only) : undefined;
    return { label, kind: 'keyword', doc: only ? describePart(only) : doc, snippet };
  });
  const rest = Object.entries(statementKeywords).map(([label, doc]): Suggestion => {
    const snippet = statementSnippets[label as keyof typeof statementSnippets];
    return { label, kind: 'keyword', doc, snippet: endsLine ? snippet : undefined };
  });
  const parts = endsLine ? allowed.flatMap(([keyword]) => fittingVariants(keyword, file)) : [];
  const whole = parts.map((part): Suggestion => {
    return { label: headerOf(part), kind: 'block', doc: describePart(part), snippet: blockSnippet(part) };
  });
  return [...blocks, ...rest, ...whole];
}

/** Leaves out those that refuse this topology. */
function fittingVariants(keyword: string, { compilation: { topology } }: CheckedFile): Part[] {
  const variants = variantsOf(keyword).filter(
    (part) => part.variant && (!topology || (part.fits?.(topology) ?? true)),
  );
  if (keywords[keyword].role !== 'routing' || topology?.subnets !== 1) return variants;
  return variants.filter((part) => {
    if (Object.values(part.settings).some((setting) => setting.required)) return true;
    const block = defaultBlock(part) as RoutingBlock;
    return !block.part.validate(block, topology).some(({ code }) => code === 'incompatible');
  });
}

function inHeader(node: BlockNode, cursor: Cursor): Suggestions {
  const { previous, file } = cursor;
  const resolved = resolvedOf(file, node);
  if (!resolved || previous?.image === 'as' || (node.body && cursor.offset > node.body.start))
    return cursor.offer([]);
  const { target, role } = resolved.keyword;
  const kind = target === 'nodes' || target === 'pair' ? 'node' : 'router';
  const selection = node.at ?? node.target;
  const inSelection = selection !== undefined && selection.start <= cursor.start;
  const sites = (): Suggestions =>
    completeSites(kind, cursor, target === 'links' ? farEnds(node, cursor) : undefined);
  if ((inSelection || previous?.image === 'at') && cursor.expectsOperand)
    return target === 'none' ? cursor.offer([]) : sites();
  if (inSelection && cursor.offset <= selection.end) return sites();

  const words: Suggestion[] = [];
  if (!selection && target !== 'none' && target !== 'pair')
    words.push({ label: 'at', kind: 'keyword', doc: `Applies the block only to some ${kind}s.` });
  if (!node.name && target !== 'none')
    words.push({ label: 'as', kind: 'keyword', doc: 'Names the block, for `--set` and the results.' });
  if (previous?.startOffset !== node.keyword.start) {
    const takesLinks = target === 'links' && !resolved.part?.routersOnly && !selection && !node.name;
    return cursor.offer([...(takesLinks ? sites().items : []), ...words]);
  }

  const variants = fittingVariants(node.keyword.text, file).map((part): Suggestion => {
    const whole = cursor.endsLine && !node.body;
    const snippet = whole ? blockSnippet(part).slice(part.keyword.length + 1) : undefined;
    return { label: part.variant, kind: 'variant', doc: describePart(part), snippet };
  });
  const needsVariant = role === 'instrument' && !resolved.keyword.defaultVariant;
  if (needsVariant) return cursor.offer(variants);
  return cursor.offer([
    ...variants,
    ...(target === 'pair' || target === 'links' ? sites().items : []),
    ...words,
  ]);
}

/** Behind an arrow from one router: the routers that its links lead to. */
function farEnds({ target }: BlockNode, { file, offset }: Cursor): Set<number> | undefined {
  const { topology } = file.compilation;
  if (!topology || target?.kind !== 'connection' || offset <= target.from.end) return undefined;
  const written = textOf(target.from).replace(/[\s"]/g, '');
  const from = topology.routers.findIndex(({ name }, id) => name === written || `${id}` === written);
  return from < 0
    ? undefined
    : new Set(topology.links.flatMap((link) => (link.from === from ? link.to : [])));
}

function inBody(node: BlockNode, body: Body, cursor: Cursor): Suggestions {
  const resolved = resolvedOf(cursor.file, node);
  if (!cursor.startsItem) {
    const written = body.settings.findLast(({ key }) => key.end <= cursor.start);
    const setting = written && settingOf(resolved, written);
    return written?.value && setting && cursor.previous?.startOffset !== written.key.start
      ? completeValue(written.value, setting, cursor)
      : cursor.offer([]);
  }
  const current = body.settings.find(({ key }) => touches(key, cursor.offset));
  const taken = new Set(
    body.settings.filter((it) => it !== current).map(({ key }) => currentKey(node.keyword.text, key.text)),
  );
  const open = Object.entries(resolved?.part?.settings ?? {}).filter(([key]) => !taken.has(key));
  return cursor.offer(
    open
      .sort(([, a], [, b]) => Number(b.required) - Number(a.required))
      .map(([label, setting]) => ({
        label,
        kind: 'setting',
        detail: setting.required ? 'required' : `default: ${describeDefault(setting).replaceAll('`', '')}`,
        doc: describeSetting(setting),
        snippet: current?.value ? undefined : settingSnippet(label, setting),
      })),
  );
}

function inStatement(node: Exclude<Statement, BlockNode>, cursor: Cursor): Suggestions {
  const { compilation } = cursor.file;
  if (node.kind === 'include') return completePath(node.path, cursor, '.noc');
  if (node.kind === 'expect')
    return cursor.from(node.keyword.end, (text) => completeExpectation(text, compilation));
  const equals = tokensBefore(cursor.file.tree, cursor.start).find(({ image }) => image === '=');
  const start = node.kind === 'never' ? node.keyword.end : (equals?.startOffset ?? Infinity) + 1;
  if (start > cursor.offset) return cursor.offer([]);
  if (node.kind === 'param') return completeParam(node, cursor);
  const { at, when } = node.trigger;
  const inSelection = at && at.start <= cursor.offset && !(when && cursor.offset > at.end);
  if (inSelection && (cursor.expectsOperand || cursor.offset < at.end))
    return completeSites('router', cursor);
  return cursor.from(start, (text) => completeTrigger(text, compilation));
}
