// A topology as plain JSON, for whatever draws it.
import { wiringOf } from './kernel/wiring.ts';
import type { Model } from './model.ts';
import { profileOf } from './router/router.ts';
import type { Attachment, Position, Topology } from './topology/topology.ts';

export interface Drawing {
  /** A router without a position is placed by the layout. */
  readonly routers: readonly { name: string; ports: readonly string[]; position?: Position }[];
  readonly nodes: readonly { name: string; injects: readonly Attachment[]; ejects: readonly Attachment[] }[];
  /** Ids are those of the topology. Only a trunk has `wires`: the flits that it carries side by side. */
  readonly links: readonly { from: number; fromPort: number; to: number; toPort: number; wires?: number }[];
  readonly subnets: number;
}

/** Stands in for a drawing, and says why there is none. */
export interface NoDrawing {
  readonly reason: string;
}

/** Past these a picture shows nothing that the eye can use, and takes seconds to send. */
const MOST_ROUTERS = 16_384;
const MOST_LINKS = 100_000;
const MOST_NODES = 65_536;

/** By link, for those that are trunks. */
function trunksOf(model: Model | undefined): Map<number, { wires: number }> {
  const trunks = new Map<number, { wires: number }>();
  if (!model || ![...new Set(model.routers)].some((block) => profileOf(block).trunks)) return trunks;
  const { wires, link } = wiringOf(model);
  wires.forEach((count, channel) => count > 1 && trunks.set(link[channel], { wires: count }));
  return trunks;
}

/** Without a `model`, trunks are not known. */
export function drawingOf({ routers, nodes, links, subnets }: Topology, model?: Model): Drawing | NoDrawing {
  const sizes = [
    [routers.length, MOST_ROUTERS, 'routers'],
    [links.length, MOST_LINKS, 'links'],
    [nodes.length, MOST_NODES, 'nodes'],
  ] as const;
  for (const [count, most, things] of sizes) {
    if (count > most) return { reason: `This network has ${count} ${things}. The view draws up to ${most}.` };
  }
  const trunks = trunksOf(model);
  return {
    routers: routers.map(({ name, ports, position }) => ({ name, ports, position })),
    nodes: nodes.map(({ name, injects, ejects }) => ({ name, injects, ejects })),
    links: links.map(({ from, fromPort, to, toPort }, id) => ({
      from,
      fromPort,
      to,
      toPort,
      ...trunks.get(id),
    })),
    subnets,
  };
}
