import { eventsOf } from '../../../simulator/inspect/scope.ts';
import type { Topology } from '../../../simulator/topology/topology.ts';
import type { ResolvedBlock } from '../check/context.ts';
import { type Expression, expressionsOf, type Statement, statementKeywords } from '../syntax/ast.ts';
import { type Span, textOf } from '../syntax/source.ts';
import { functions } from '../values/arithmetic.ts';
import { formatConstant, type Param, type Reference } from '../values/constant.ts';
import { directoryOf } from '../values/directory.ts';
import { formatQuantity, measures, unitsSpelled } from '../values/units.ts';
import { amountsOf } from './amounts.ts';
import { complete } from './complete.ts';
import { code, count, describePart, describeSetting, headerOf, paragraphs } from './describe.ts';
import { type CheckedFile, expressionsAt, resolvedOf, settingOf, statementAt, touches } from './file.ts';

export interface Hover {
  readonly at: Span;
  readonly markdown: string;
}

const MOST_LISTED = 8;

export function hover(file: CheckedFile, offset: number): Hover | undefined {
  const statement = statementAt(file.tree, offset);
  if (!statement) return undefined;
  const resolved = statement.kind === 'block' ? resolvedOf(file, statement) : undefined;
  const path = expressionsAt(expressionsOf(statement), offset);
  const inner = path.length > 0 ? onExpression(file, path, offset) : undefined;
  const outer = resolved ? onBlock(file, resolved, offset) : onStatement(file, statement, offset);
  const at = (inner ?? outer)?.at;
  return at && { at, markdown: [inner, outer].flatMap((it) => it?.markdown ?? []).join('\n\n---\n\n') };
}

/** The analyses' figures for a span, and what a breakpoint on its line stops on. */
function aboutLine({ compilation, figures = [] }: CheckedFile, { source, start }: Span): string {
  const line = source.lineAt(start);
  const here = figures.filter(({ place }) => place.file === source.path && place.line === line);
  const sentence = compilation.sites.at(source.path, line)?.sentence;
  return paragraphs(...here.map(({ doc }) => doc), sentence && `**Breakpoint on this line:** ${sentence}`);
}

function onStatement(file: CheckedFile, node: Statement, offset: number): Hover | undefined {
  if (node.kind === 'block') return undefined;
  const about = (at: Span, ...text: (string | false)[]): Hover => {
    return { at, markdown: paragraphs(...text, aboutLine(file, at)) };
  };
  if (touches(node.keyword, offset))
    return about(node.keyword, code(node.kind), statementKeywords[node.kind]);
  if (node.kind === 'param' && touches(node.name, offset)) {
    const param = file.compilation.params.get(node.name.text);
    return param && about(node.name, describeParam(param));
  }
  if (node.kind === 'probe' && touches(node.name, offset))
    return about(node.name, code(`probe ${node.name.text}`), statementKeywords.probe);
  if (!('trigger' in node) || !touches(node.trigger.event, offset)) return undefined;
  const { draft } = file.compilation;
  const event = draft && eventsOf(draft).find(({ name }) => name === node.trigger.event.text);
  if (!event) return undefined;
  const details = Object.entries(event.details).map(([key, { doc }]) => `- \`event.${key}\`: ${doc}`);
  return about(node.trigger.event, `${code(event.name)}: when ${event.doc}.`, details.join('\n'));
}

function onBlock(file: CheckedFile, resolved: ResolvedBlock, offset: number): Hover | undefined {
  const { node, part, keyword } = resolved;
  const word = [node.keyword, node.variant, node.name].find((it) => touches(it, offset));
  if (word) {
    const title = code(part ? headerOf(part) : node.keyword.text);
    const general = (word === node.keyword && Boolean(part?.variant)) || !part;
    const markdown = paragraphs(
      title,
      general && keyword.doc,
      part && describePart(part),
      aboutLine(file, word),
    );
    return { at: word, markdown };
  }
  const written = node.body?.settings.find((it) => touches(it, offset));
  const setting = written && settingOf(resolved, written);
  if (!written || !setting) return undefined;
  const amounts = amountsOf(resolved, written, setting, file.compilation).map(code).join(' = ');
  const perSource =
    setting.type.kind === 'rate' && resolved.keyword.role === 'traffic' ? ' from each source' : '';
  const title = `**${written.key.text}**${amounts && `: ${amounts}${perSource}`}`;
  const at = touches(written.key, offset) ? written.key : (written.value ?? written);
  return { at, markdown: paragraphs(title, describeSetting(setting), aboutLine(file, written)) };
}

function onExpression(file: CheckedFile, path: readonly Expression[], offset: number): Hover | undefined {
  const { params, references, topology } = file.compilation;
  const node = path[path.length - 1];
  const param = node.kind === 'name' ? params.get(node.text) : undefined;
  const reference = references.find(({ at }) => at.source === node.source && touches(at, offset));
  const sites = reference && topology && describeSites(reference, topology);
  if (param?.uses.includes(node)) return { at: node, markdown: paragraphs(describeParam(param), sites) };
  if (sites) return { at: reference.at, markdown: sites };
  if (node.kind === 'number') {
    const [unit] = node.unit && touches(node.unit, offset) ? unitsSpelled(node.unit.text) : [];
    if (!unit || unit.factor === 1 || unit.measure === 'fraction') return undefined;
    const base = formatQuantity(node.value * unit.factor, unit.measure);
    const { noun } = measures[unit.measure];
    return base === textOf(node) ? undefined : { at: node, markdown: `${code(base)}, ${noun}.` };
  }
  const word = node.kind === 'member' ? node.field : node.kind === 'call' ? node.callee : node;
  if (!('text' in word) || !touches(word, offset)) return undefined;
  // What completion would offer in the word's place is what the word means.
  const meaning = complete(file, word.end, () => []).items.find(({ label }) => label === word.text);
  const doc = meaning?.doc ?? (Object.hasOwn(functions, word.text) ? functions[word.text].doc : undefined);
  const detail = meaning?.kind === 'field' ? `: ${meaning.detail}` : '';
  return doc ? { at: word, markdown: paragraphs(code(textOf(node)) + detail, doc) } : undefined;
}

function describeParam({ node, value }: Param): string {
  const name = node.name.text;
  return paragraphs(
    code(`param ${name} = ${value ? formatConstant(value) : textOf(node.value)}`),
    `Change it for one run with ${code(`--set ${name}=...`)}.`,
  );
}

function describeSites({ kind, ids }: Reference, topology: Topology): string {
  const { all } = directoryOf(topology).sites[kind];
  if (ids.length !== 1) {
    const listed = ids.slice(0, MOST_LISTED).map((id) => code(all[id].name) + idNote(all[id].name, id));
    return `**${count(ids.length, kind)}**: ${listed.join(', ')}${ids.length > MOST_LISTED ? ', ...' : ''}`;
  }
  const [id] = ids;
  const { name, coordinates } = all[id];
  const place = coordinates.length > 1 ? `(${coordinates.join(',')})` : undefined;
  const called = name === place || name === `${id}` ? '' : `, ${code(name)},`;
  const title = `**${kind === 'node' ? 'Node' : 'Router'} ${id}**${called}${place ? ` at ${place}` : ''}`;
  const routers = topology.nodes[id]?.injects.map(({ router }) => code(topology.routers[router].name));
  const ports = topology.routers[id]?.ports;
  return paragraphs(
    title.replace(/,$/, ''),
    kind === 'node'
      ? `Attached to router ${routers.join(' and ')}.`
      : `Ports: ${ports
          .slice(0, 2 * MOST_LISTED)
          .map(code)
          .join(', ')}${ports.length > 2 * MOST_LISTED ? ', ...' : '.'}`,
  );
}

function idNote(name: string, id: number): string {
  return name === `${id}` ? '' : ` (id ${id})`;
}
