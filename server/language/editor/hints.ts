// Inlay hints: figures that follow from the text, shown where they follow from.
import type { ResolvedBlock } from '../check/context.ts';
import type { Expression, Statement } from '../syntax/ast.ts';
import { textOf } from '../syntax/source.ts';
import { formatConstant } from '../values/constant.ts';
import { unitsSpelled } from '../values/units.ts';
import { amountsOf } from './amounts.ts';
import { count, paragraphs } from './describe.ts';
import { blocksIn, type CheckedFile, settingOf, tokensBefore } from './file.ts';

export interface Hint {
  readonly offset: number;
  readonly label: string;
  /** In Markdown. */
  readonly doc?: string;
}

const LONGEST_VALUE = 40;

/** Those of the statements that reach between two offsets. */
export function hints(file: CheckedFile, from: number, to: number): Hint[] {
  const shown = ({ start, end }: Statement): boolean => start <= to && end >= from;
  const { source, root } = file.tree;
  const found = [
    ...root.filter(shown).flatMap((node) => ofParam(node, file)),
    ...blocksIn(file).flatMap((it) =>
      shown(it.node) ? [...ofHeader(it, file), ...ofSettings(it, file)] : [],
    ),
  ];
  for (const { place, label, doc } of file.figures ?? []) {
    if (place.file !== source.path) continue;
    const offset = endOfCode(file, place.endLine);
    if (offset >= from && offset <= to) found.push({ offset, label, doc });
  }
  return merged(found);
}

/** Hints at one offset become one, so that they do not run into each other. */
function merged(all: readonly Hint[]): Hint[] {
  const byOffset = new Map<number, Hint>();
  for (const hint of all) {
    const { offset, label, doc } = hint;
    const first = byOffset.get(offset);
    byOffset.set(
      offset,
      first ? { offset, label: `${first.label} · ${label}`, doc: paragraphs(first.doc, doc) } : hint,
    );
  }
  return [...byOffset.values()].sort((a, b) => a.offset - b.offset);
}

/** Before a comment, if the line ends in one. */
function endOfCode({ tree }: CheckedFile, line: number): number {
  const last = tokensBefore(tree, tree.source.offsetAt(line + 1)).at(-1);
  return last ? last.startOffset + last.image.length : 0;
}

function valueHint(value: Expression, text: string | undefined): Hint[] {
  const plain = (it: string): string => it.replace(/\s/g, '');
  if (!text || text.length > LONGEST_VALUE || plain(text) === plain(textOf(value))) return [];
  return [{ offset: value.end, label: `= ${text}` }];
}

function isCalculated(node: Expression, file: CheckedFile): boolean {
  if (node.kind === 'name') return file.compilation.params.has(node.text);
  if (node.kind === 'size') return node.items.some((item) => isCalculated(item, file));
  return ['binary', 'conditional', 'call', 'index', 'group'].includes(node.kind);
}

function ofParam(node: Statement, file: CheckedFile): Hint[] {
  if (node.kind !== 'param' || !isCalculated(node.value, file)) return [];
  const param = file.compilation.params.get(node.name.text);
  return param?.node === node && param.value ? valueHint(node.value, formatConstant(param.value)) : [];
}

function ofHeader(resolved: ResolvedBlock, file: CheckedFile): Hint[] {
  const { node, keyword, links, routers, nodes } = resolved;
  const { topology } = file.compilation;
  if (keyword.role === 'topology' && topology) {
    const sizes = [count(topology.routers.length, 'router'), count(topology.links.length, 'link')];
    if (topology.nodes.length !== topology.routers.length)
      sizes.unshift(count(topology.nodes.length, 'node'));
    const offset = endOfCode(file, node.source.lineAt(node.header.end));
    return [{ offset, label: sizes.join(', '), doc: 'Links are one-way, and run between routers.' }];
  }
  // `at` names routers, and only a `link` block stands for the links that leave them.
  const ofLinks = links && (keyword.role === 'link' || !routers);
  const ids = (ofLinks ? links : routers) ?? nodes ?? [];
  if (!node.at && !links) return [];
  const label = count(ids.length, ofLinks ? 'link' : routers ? 'router' : 'node');
  return ids.length > 1 ? [{ offset: (node.at ?? node.target ?? node.header).end, label }] : [];
}

function ofSettings(resolved: ResolvedBlock, file: CheckedFile): Hint[] {
  return (resolved.node.body?.settings ?? []).flatMap((written) => {
    const { value } = written;
    const setting = settingOf(resolved, written);
    if (!value || !setting) return [];
    const { type } = setting;
    const measure = value.kind === 'number' && value.unit && unitsSpelled(value.unit.text)[0]?.measure;
    const base = type.kind === 'number' ? type.dimension : type.kind;
    const converted = measure && measure !== base && (type.kind === 'number' || type.kind === 'rate');
    if (!converted && !isCalculated(value, file)) return [];
    return valueHint(value, amountsOf(resolved, written, setting, file.compilation)[0]);
  });
}
