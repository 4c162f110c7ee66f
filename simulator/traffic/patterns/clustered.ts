import type { RandomStreams } from '../../kernel/random.ts';
import { choice, fraction, required, setting } from '../../parts/settings.ts';
import type { Topology } from '../../topology/topology.ts';
import type { Pattern } from '../offer.ts';
import { definePattern } from '../synthetic.ts';

/** Gives the other nodes of a node's cluster, in ascending order. */
type Clusters = (node: number) => number[];

function nearest({ nodes, routers, links }: Topology): Clusters {
  const attached = routers.map((): number[] => []);
  const neighbours = routers.map(() => new Set<number>());
  nodes.forEach(({ ejects }, node) => attached[ejects[0].router].push(node));
  for (const { from, to } of links) neighbours[from].add(to);
  return (node) => {
    const othersAt = (router: number): number[] => attached[router].filter((it) => it !== node);
    const { router } = nodes[node].ejects[0];
    const beside = othersAt(router);
    return beside.length > 0 ? beside : [...neighbours[router]].flatMap(othersAt).sort((a, b) => a - b);
  };
}

function rows({ nodeSides: [side] }: Topology): Clusters {
  return (node) =>
    Array.from({ length: side }, (_, x) => node - (node % side) + x).filter((it) => it !== node);
}

class Clustered implements Pattern {
  private readonly known: (number[] | undefined)[] = [];

  constructor(
    private readonly nodes: number,
    private readonly clusters: Clusters,
    private readonly locality: number,
  ) {}

  sends(): boolean {
    return this.nodes > 1;
  }

  draw(src: number, random: RandomStreams, stream: number): number {
    const cluster = this.clusterOf(src);
    if (random.next(stream) < this.share(cluster)) return cluster[random.below(stream, cluster.length)];
    let dst = random.below(stream, this.nodes - 1 - cluster.length);
    for (const skipped of [...cluster, src].sort((a, b) => a - b)) if (dst >= skipped) dst++;
    return dst;
  }

  chance(src: number, dst: number): number {
    if (src === dst) return 0;
    const cluster = this.clusterOf(src);
    const share = this.share(cluster);
    return cluster.includes(dst) ? share / cluster.length : (1 - share) / (this.nodes - 1 - cluster.length);
  }

  /** Where there is no one inside the cluster, or no one outside, the others get everything. */
  private share({ length }: readonly number[]): number {
    return length === 0 ? 0 : length === this.nodes - 1 ? 1 : this.locality;
  }

  private clusterOf(node: number): number[] {
    return (this.known[node] ??= this.clusters(node));
  }
}

export const clustered = definePattern({
  variant: 'clustered',
  doc: "A share of the packets stays in the source's cluster, and the rest spreads evenly over the nodes outside it.",
  settings: {
    share: required(fraction, 'The share of the packets that stays in the cluster.'),
    cluster: setting(
      choice({
        nearest: 'The other nodes of its router, or where there are none, those one link away.',
        row: 'The nodes that differ from it only in the first coordinate: its row, or its lowest ring.',
      }),
      'nearest',
      "What a node's cluster is.",
    ),
  },
  pattern: ({ settings }, topology) =>
    new Clustered(
      topology.nodes.length,
      (settings.cluster === 'row' ? rows : nearest)(topology),
      settings.share,
    ),
});
