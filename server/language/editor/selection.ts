// What the block or statement on a line applies to, for the network view to light up.
import { blocksIn, type CheckedFile } from './file.ts';
import type { Span } from '../syntax/source.ts';

export type Selected = Readonly<Record<'routers' | 'links' | 'sources' | 'destinations', readonly number[]>>;

/** Lines count from 1. A block that holds everywhere selects nothing, since there is nothing to tell apart. */
export function selectedOn(file: CheckedFile, line: number): Selected | undefined {
  const { source } = file.tree;
  const { references, sites } = file.compilation;
  const onLine = (span: Span): boolean =>
    span.source === source && span.start < source.offsetAt(line + 1) && span.end > source.offsetAt(line);
  const named = (kind: string): number[] => [
    ...new Set(references.filter((it) => it.kind === kind && onLine(it.at)).flatMap(({ ids }) => ids)),
  ];
  const block = blocksIn(file).find(({ node }) => onLine(node));
  const linkMask = block ? undefined : sites.at(source.path, line)?.trigger.links;
  const links = block?.links ?? [...(linkMask?.keys() ?? [])].filter((link) => linkMask?.[link]);
  const selected = {
    routers: block?.routers ?? (links.length > 0 ? [] : named('router')),
    links,
    sources: block?.nodes ?? (block ? [] : named('node')),
    destinations: block?.to ?? (block ? named('node').filter((id) => !block.nodes?.includes(id)) : []),
  };
  return Object.values(selected).some((ids) => ids.length > 0) ? selected : undefined;
}
