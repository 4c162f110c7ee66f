// A packet takes links towards the root, then links away from it, and never turns back up.
//
// One-way links need two additions. A link that no cycle passes through is always allowed, so each strongly
// connected part has a root of its own. And where the two-way links do not span such a part, the way to the
// root is not the way back: a link may then serve both up and down, which get a VC class each.
import { choice, optional, router, setting } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import { follow, type Paths } from './paths.ts';
import { defineRouting } from './routing.ts';
import { selectionSettings, selectsAdaptively } from './selection.ts';
import { Digraph, UNREACHED } from './search.ts';
import {
  cheapestPaths,
  checkTies,
  linkMoves,
  metricSetting,
  type Move,
  searchBytes,
  tieChoices,
  type Ties,
} from './table-paths.ts';

const [RISING, FALLING] = [0, 1];

/** The lowest router of each component, but `root` for its own. */
function rootsOf(component: Int32Array, root: number): number[] {
  const roots = new Map([[component[root], root]]);
  component.forEach((label, router) => roots.has(label) || roots.set(label, router));
  return [...roots.values()];
}

export function upDownPaths(
  topology: Topology,
  root = 0,
  ties: Ties = 'first_port',
  costs?: readonly number[],
): Paths {
  const routers = topology.routers.length;
  const links = linkMoves(topology, costs);
  const component = new Digraph(routers, links).components();
  const roots = rootsOf(component, root);
  const cyclic = links
    .filter(({ from, to }) => component[from] === component[to])
    .map((link) => ({ ...link, cost: 1 }));
  const pairs = new Set(cyclic.map(({ from, to }) => from * routers + to));
  const twoWay = new Digraph(
    routers,
    cyclic.filter(({ from, to }) => pairs.has(to * routers + from)),
  );
  const levels = twoWay.distances(roots, 'to');
  const spanned = !levels.includes(UNREACHED);
  const all = spanned ? undefined : new Digraph(routers, cyclic);
  const toRoot = all?.distances(roots, 'from') ?? levels;
  const fromRoot = all?.distances(roots, 'to') ?? levels;
  const above = (level: Int32Array, a: number, b: number): boolean => (level[a] - level[b] || a - b) < 0;

  const moves: Move[] = [];
  for (const link of links) {
    const { from, to } = link;
    const allow = (before: number, after: number): void => {
      moves.push({ ...link, from: 2 * from + before, to: 2 * to + after, vcClass: spanned ? 0 : after });
    };
    if (component[from] !== component[to]) {
      allow(RISING, RISING);
      allow(FALLING, RISING);
      continue;
    }
    if (above(toRoot, to, from)) allow(RISING, RISING);
    if (above(fromRoot, from, to)) {
      allow(RISING, FALLING);
      allow(FALLING, FALLING);
    }
  }
  return cheapestPaths(routers, moves, ties, 2, spanned ? 1 : 2);
}

export const upDown = defineRouting({
  variant: 'up_down',
  doc: 'The shortest path that goes towards a root, then away from it. Free of deadlock on any topology with one VC, or two where it depends on one-way links.',
  settings: {
    root: optional(router, 'the first router', 'The router from which levels are counted.'),
    metric: metricSetting,
    ties: setting(choice(tieChoices), 'first_port', 'Which of several equally short ways a packet takes.'),
    ...selectionSettings,
  },
  heapBytes: searchBytes,
  check: checkTies,
  build({ settings }, topology, latencies) {
    const { root, metric, ties } = settings;
    const paths = upDownPaths(topology, root, ties, metric === 'latency' ? latencies : undefined);
    return follow(topology, paths, ties === 'any' && selectsAdaptively(settings));
  },
});
