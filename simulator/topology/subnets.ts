import type { Attachment, Link, RouterSite, Topology } from './topology.ts';

/** `subnets` parallel copies of a topology, which share its nodes. */
export function withSubnets(one: Topology, subnets: number): Topology {
  if (subnets === 1) return one;
  const count = one.routers.length;
  const copies = <T>(items: readonly T[], copy: (item: T, subnet: number) => T): T[] =>
    Array.from({ length: subnets }, (_, subnet) => items.map((item) => copy(item, subnet))).flat();
  const router = (site: RouterSite, subnet: number): RouterSite => ({
    ...site,
    name: `${site.name} in subnet ${subnet}`,
  });
  const link = (it: Link, subnet: number): Link => ({
    ...it,
    from: it.from + subnet * count,
    to: it.to + subnet * count,
  });
  const attachment = (it: Attachment, subnet: number): Attachment => ({
    ...it,
    router: it.router + subnet * count,
  });
  return {
    ...one,
    subnets,
    routers: copies(one.routers, router),
    links: copies(one.links, link),
    nodes: one.nodes.map((node) => ({
      ...node,
      injects: copies(node.injects, attachment),
      ejects: copies(node.ejects, attachment),
    })),
  };
}
