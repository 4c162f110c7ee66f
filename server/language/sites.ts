// What a breakpoint in the gutter stops on: the event that its line is about, where the line applies.
import type { Model, Trigger } from '../../simulator/model.ts';
import type { Checked } from './check/check.ts';
import type { ResolvedBlock } from './check/context.ts';
import { inOrderOfEffect } from './check/refinement.ts';
import { currentKey } from './former-names.ts';
import type { SettingNode } from './syntax/ast.ts';
import { type Span, textOf } from './syntax/source.ts';
import { maskOf } from './values/selection.ts';

export interface Site {
  readonly trigger: Trigger;
  /** "Stops when a flit is written to a router's input buffer, at (3..4, 3..4)." */
  readonly sentence: string;
}

/** Sites are made when asked for: a file may have 100,000 lines, and each site a mask of the network. */
export class Sites {
  constructor(
    private readonly blocks: readonly ResolvedBlock[],
    private readonly checked: Checked,
  ) {}

  /** Lines count from 1. */
  at(file: string, line: number): Site | undefined {
    const covers = ({ source, start, end }: Span): boolean =>
      source.path === file && start < source.offsetAt(line + 1) && end > source.offsetAt(line);
    const { draft, triggers } = this.checked;
    for (const [node, trigger] of triggers) {
      if (!covers(node)) continue;
      const { at, when } = node.trigger;
      const condition = when ? `, if \`${textOf(when).replace(/\s+/g, ' ')}\`` : '';
      return {
        trigger,
        sentence: `Stops when ${trigger.event.doc}${at ? `, at ${textOf(at)}` : ''}${condition}.`,
      };
    }
    if (!draft) return undefined;
    for (const resolved of this.blocks) {
      if (!covers(resolved.node)) continue;
      const setting = covers(resolved.node.header) ? undefined : resolved.node.body?.settings.find(covers);
      const site = this.inBlock(resolved, setting, draft);
      if (site) return site;
    }
    return undefined;
  }

  private inBlock(resolved: ResolvedBlock, setting: SettingNode | undefined, model: Model): Site | undefined {
    const { node, keyword, part } = resolved;
    const key = currentKey(node.keyword.text, setting?.key.text ?? '');
    const own = part && Object.hasOwn(part.settings, key) ? part.settings[key].breakOn : undefined;
    const event = own ?? part?.breakOn ?? keyword.breakOn;
    if (!event || !part) return undefined;
    const selection = node.at ?? node.target;
    const where = selection ? textOf(selection).replace(/\s+/g, ' ') : '';

    if (keyword.role === 'traffic') {
      if (resolved.traffic === undefined) return undefined;
      const injected = event === keyword.breakOn;
      const when: Trigger['when'] = injected ? (scope) => scope.event?.flit?.head === true : undefined;
      const what = injected
        ? `a packet of this \`${node.keyword.text}\` is injected`
        : `${event.doc}, for this traffic`;
      return {
        trigger: { text: event.name, event, traffic: resolved.traffic, when },
        sentence: `Stops when ${what}.`,
      };
    }

    const text = where ? `${event.name} at ${where}` : event.name;
    const onLinks = keyword.target === 'links';
    const size = (onLinks ? model.topology.links : model.topology.routers).length;
    const idsOf = (it: ResolvedBlock): readonly number[] | undefined => (onLinks ? it.links : it.routers);
    const mask = maskOf(idsOf(resolved) ?? Array(size).keys(), size);
    const later =
      setting && (keyword.role === 'router' || keyword.role === 'link') ? this.overriding(resolved, key) : [];
    for (const other of later) for (const id of idsOf(other) ?? mask.keys()) mask[id] = 0;
    const except = later.length > 0 ? `, except where a later block replaces \`${key}\`` : '';
    const limited = where !== '' || later.length > 0;
    const trigger = onLinks
      ? { text, event, links: mask }
      : { text, event, routers: limited ? mask : undefined };
    const preposition = node.target ? 'on' : onLinks ? 'on the links from' : 'at';
    return { trigger, sentence: `Stops when ${event.doc}${where && `, ${preposition} ${where}`}${except}.` };
  }

  /** The blocks that take effect after this one, and replace a setting of it. */
  private overriding(resolved: ResolvedBlock, key: string): ResolvedBlock[] {
    const ordered = inOrderOfEffect(this.blocks.filter((other) => other.keyword === resolved.keyword));
    return ordered
      .slice(ordered.indexOf(resolved) + 1)
      .filter(
        ({ node, part }) =>
          part?.settings[key] !== resolved.part?.settings[key] ||
          node.body?.settings.some((it) => currentKey(node.keyword.text, it.key.text) === key),
      );
  }
}
