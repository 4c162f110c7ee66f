import { Pace, type Work } from './work.ts';

/** A directed graph over whole numbers, for finding cycles. It holds millions of edges. */
export class Graph {
  private vertices = 0;
  private edges = 0;
  /** By vertex: its latest edge. Edges count from 1, and 0 ends a list. */
  private latest: Int32Array = new Int32Array(64);
  private entering: Int32Array = new Int32Array(64);
  // By edge.
  private earlier: Int32Array = new Int32Array(64);
  private target: Int32Array = new Int32Array(64);

  add(from: number, to: number): void {
    this.vertices = Math.max(this.vertices, from + 1, to + 1);
    if (this.vertices > this.latest.length) {
      this.latest = grown(this.latest, this.vertices);
      this.entering = grown(this.entering, this.vertices);
    }
    const edge = ++this.edges;
    if (edge === this.target.length) {
      this.earlier = grown(this.earlier, edge);
      this.target = grown(this.target, edge);
    }
    this.earlier[edge] = this.latest[from];
    this.target[edge] = to;
    this.latest[from] = edge;
    this.entering[to]++;
  }

  *acyclic(): Work<boolean> {
    return (yield* this.peel()).left === 0;
  }

  /** Its vertices in order, from the lowest. Nothing where the graph is acyclic. */
  *shortestCycle(): Work<number[] | undefined> {
    const { vertices, latest, earlier, target } = this;
    const { entering, left } = yield* this.peel();
    if (left === 0) return undefined;
    const pace = new Pace();
    const seenFrom = new Int32Array(vertices).fill(-1);
    const [queue, previous, length] = [0, 1, 2].map(() => new Int32Array(vertices));
    let best: number[] | undefined;
    for (let root = 0; root < vertices; root++) {
      if (entering[root] === 0) continue;
      queue[0] = root;
      length[root] = 1;
      let end = 1;
      for (let at = 0; at < end && length[queue[at]] < (best?.length ?? Infinity); at++) {
        const from = queue[at];
        for (let edge = latest[from]; edge !== 0; edge = earlier[edge]) {
          const to = target[edge];
          if (to === root) best = pathTo(from, root, previous);
          // A cycle through a lower vertex has been tried from there.
          if (to <= root || seenFrom[to] === root) continue;
          seenFrom[to] = root;
          previous[to] = from;
          length[to] = length[from] + 1;
          queue[end++] = to;
        }
      }
      if (pace.due(end)) yield;
    }
    return best;
  }

  /** Removes vertices that nothing enters, until only cycles and what lies behind them are left. */
  private *peel(): Work<{ entering: Int32Array; left: number }> {
    const entering = this.entering.slice(0, this.vertices);
    const free = new Int32Array(this.vertices);
    let end = 0;
    for (let vertex = 0; vertex < entering.length; vertex++) if (entering[vertex] === 0) free[end++] = vertex;
    for (let at = 0; at < end; at++) {
      for (let edge = this.latest[free[at]]; edge !== 0; edge = this.earlier[edge]) {
        if (--entering[this.target[edge]] === 0) free[end++] = this.target[edge];
      }
      if ((at & 0x3fff) === 0x3fff) yield;
    }
    return { entering, left: this.vertices - end };
  }
}

function grown(old: Int32Array, needed: number): Int32Array {
  const array = new Int32Array(2 * needed);
  array.set(old);
  return array;
}

function pathTo(last: number, first: number, previous: Int32Array): number[] {
  const path = [last];
  for (let at = last; at !== first; at = previous[at]) path.push(previous[at]);
  return path.reverse();
}
