import { limits } from '../limits.ts';
import { refuse } from '../parts/part.ts';
import { integer, optional, required, setting, type ValuesOf } from '../parts/settings.ts';
import { localPorts, numbered, rankWithout, TopologyBuilder } from './builder.ts';
import { onNestedCircles } from './layout.ts';
import { defineTopology } from './topology.ts';

/** Ports lead to the nodes, then to the rest of the group, then to other groups. */
export class Dragonfly {
  constructor(
    readonly concentration: number,
    readonly groupSize: number,
    readonly globalLinks: number,
    readonly groups: number,
  ) {}

  group(router: number): number {
    return Math.floor(router / this.groupSize);
  }

  /** The port between two routers of one group. */
  peerPort(router: number, peer: number): number {
    return this.concentration + (rankWithout(router, peer) - this.group(router) * this.groupSize);
  }

  /** The router of `group` that has the link to `other`. */
  gateway(group: number, other: number): number {
    return group * this.groupSize + Math.floor(rankWithout(group, other) / this.globalLinks);
  }

  isGlobal(port: number): boolean {
    return port >= this.concentration + this.groupSize - 1;
  }

  globalPort(group: number, other: number): number {
    return this.concentration + this.groupSize - 1 + (rankWithout(group, other) % this.globalLinks);
  }
}

const latency = integer('cycles', 1, limits.delay);
const settings = {
  concentration: required(integer('count', 1), 'Nodes on each router.'),
  routers_per_group: optional(integer('count', 1), 'twice `concentration`', 'Routers in each group.'),
  global_links: optional(
    integer('count', 1),
    'as many as `concentration`',
    'Links from each router to other groups.',
  ),
  groups: optional(
    integer('count', 2),
    'as many as the global links can join',
    'The number of groups. With fewer than the most, the last global ports of each group stay unused.',
  ),
  local_latency: setting(latency, 1, 'Cycles on a link within a group.'),
  global_latency: setting(latency, 1, 'Cycles on a link between groups.'),
};

function geometryOf({
  concentration,
  routers_per_group = 2 * concentration,
  global_links = concentration,
  groups = routers_per_group * global_links + 1,
}: ValuesOf<typeof settings>): Dragonfly {
  return new Dragonfly(concentration, routers_per_group, global_links, groups);
}

export const dragonfly = defineTopology({
  variant: 'dragonfly',
  doc: 'Fully connected groups of routers, with one global link between every two groups.',
  settings,
  extent(block) {
    const { concentration, groupSize, globalLinks, groups } = geometryOf(block.settings);
    const routers = groups * groupSize;
    const ports = concentration + groupSize - 1 + globalLinks;
    const links = routers * (groupSize - 1) + groups * (groups - 1);
    return { routers, nodes: routers * concentration, ports, links, setting: 'concentration' };
  },
  validate(block) {
    const { groupSize, globalLinks, groups } = geometryOf(block.settings);
    const reach = groupSize * globalLinks;
    if (groups <= reach + 1) return [];
    const message = `A group has ${reach} global links, so there can be at most ${reach + 1} groups. Lower \`groups\`, or raise \`global_links\`.`;
    return [refuse('bad-topology', message, 'groups')];
  },
  build({ settings }) {
    const fly = geometryOf(settings);
    const { concentration, groupSize, globalLinks, groups } = fly;
    const [locals, peers] = [localPorts(concentration), numbered('peer', groupSize)];
    const ports = peers.map((_, index) => [
      ...locals,
      ...peers.toSpliced(index, 1),
      ...numbered('global', globalLinks),
    ]);
    const builder = new TopologyBuilder();
    for (let group = 0; group < groups; group++) {
      const first = group * groupSize;
      for (let router = first; router < first + groupSize; router++) {
        const coordinates = [router - first, group];
        builder.router(coordinates, ports[router - first], onNestedCircles(coordinates, [groupSize, groups]));
        for (let port = 0; port < concentration; port++)
          builder.node([router * concentration + port], { router, port });
        for (let peer = first; peer < first + groupSize; peer++) {
          if (peer === router) continue;
          builder.link(
            router,
            fly.peerPort(router, peer),
            peer,
            fly.peerPort(peer, router),
            settings.local_latency,
          );
        }
      }
      for (let other = 0; other < groups; other++) {
        if (other === group) continue;
        const [from, to] = [fly.gateway(group, other), fly.gateway(other, group)];
        builder.link(
          from,
          fly.globalPort(group, other),
          to,
          fly.globalPort(other, group),
          settings.global_latency,
        );
      }
    }
    return builder.finish(undefined, fly);
  },
  defaultRouting: () => 'dragonfly_minimal',
});
