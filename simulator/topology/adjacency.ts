import type { Topology } from './topology.ts';

/** The links at each router: those of router `r` are `links[start[r]]` up to `links[start[r + 1] - 1]`. */
export interface Adjacency {
  readonly start: Int32Array;
  readonly links: Int32Array;
}

/** The links that leave (`from`) or enter (`to`) each router, in the order of its ports. */
export function adjacency({ routers, links }: Topology, end: 'from' | 'to'): Adjacency {
  const port = end === 'from' ? 'fromPort' : 'toPort';
  const start = new Int32Array(routers.length + 1);
  for (const link of links) start[link[end] + 1]++;
  for (let router = 0; router < routers.length; router++) start[router + 1] += start[router];
  const sorted = Int32Array.from(links.keys()).sort(
    (a, b) => links[a][end] - links[b][end] || links[a][port] - links[b][port],
  );
  return { start, links: sorted };
}
