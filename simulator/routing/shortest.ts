import { adjacency } from '../topology/adjacency.ts';
import { follow } from './paths.ts';
import { defineRouting } from './routing.ts';

export const shortest = defineRouting({
  variant: 'shortest',
  doc: 'A shortest path on any topology, with no deadlock avoidance.',
  settings: {},
  validate: () => [],
  build(_, topology) {
    const { links, routers } = topology;
    const [leaving, entering] = [adjacency(topology, 'from'), adjacency(topology, 'to')];
    const tables = new Map<number, Int32Array>();
    const distancesTo = (target: number): Int32Array => {
      const distance = new Int32Array(routers.length).fill(-1);
      distance[target] = 0;
      const queue = [target];
      for (const router of queue) {
        for (let i = entering.start[router]; i < entering.start[router + 1]; i++) {
          const { from } = links[entering.links[i]];
          if (distance[from] >= 0) continue;
          distance[from] = distance[router] + 1;
          queue.push(from);
        }
      }
      tables.set(target, distance);
      return distance;
    };
    return follow(topology, {
      classes: 1,
      states: 1,
      hops(router, target, _, options) {
        const distance = tables.get(target) ?? distancesTo(target);
        for (let i = leaving.start[router]; i < leaving.start[router + 1]; i++) {
          const { to, fromPort } = links[leaving.links[i]];
          if (distance[to] === distance[router] - 1) return options.add(fromPort, 0, 0);
        }
      },
    });
  },
});
