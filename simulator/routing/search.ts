// Graph searches for the routings that work from tables.

export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly cost: number;
}

/** `to` follows arcs forwards, and `from` backwards. */
type End = 'from' | 'to';

export const UNREACHED = -1;

/** A binary min-heap. */
class Heap {
  private readonly keys: number[] = [];

  push(key: number): void {
    const { keys } = this;
    let index = keys.length;
    for (; index > 0 && keys[(index - 1) >> 1] > key; index = (index - 1) >> 1)
      keys[index] = keys[(index - 1) >> 1];
    keys[index] = key;
  }

  pop(): number | undefined {
    const { keys } = this;
    const least = keys[0];
    const key = keys.pop();
    if (key === undefined || keys.length === 0) return key;
    let index = 0;
    for (let child = 1; child < keys.length; index = child, child = 2 * child + 1) {
      if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[index] = keys[child];
    }
    keys[index] = key;
    return least;
  }
}

export class Digraph<A extends Arc = Arc> {
  /** For each vertex, in the order given. */
  readonly leaving: A[][];
  readonly entering: A[][];

  constructor(
    readonly vertices: number,
    arcs: readonly A[],
  ) {
    this.leaving = Array.from({ length: vertices }, () => []);
    this.entering = Array.from({ length: vertices }, () => []);
    for (const arc of arcs) {
      this.leaving[arc.from].push(arc);
      this.entering[arc.to].push(arc);
    }
  }

  /**
   * The least cost between each vertex and the nearest origin, by Dijkstra's algorithm. Among equals the lowest
   * vertex is settled first. `improved` sees each arc that makes a cheaper way.
   */
  distances(origins: readonly number[], towards: End, improved?: (arc: A) => void): Int32Array {
    const { vertices } = this;
    const forwards = towards === 'to';
    const arcs = forwards ? this.leaving : this.entering;
    const distance = new Int32Array(vertices).fill(UNREACHED);
    const heap = new Heap();
    for (const origin of origins) {
      distance[origin] = 0;
      heap.push(origin);
    }
    for (let key = heap.pop(); key !== undefined; key = heap.pop()) {
      const vertex = key % vertices;
      if (key !== distance[vertex] * vertices + vertex) continue;
      for (const arc of arcs[vertex]) {
        const next = forwards ? arc.to : arc.from;
        const cost = distance[vertex] + arc.cost;
        if (distance[next] !== UNREACHED && distance[next] <= cost) continue;
        distance[next] = cost;
        heap.push(cost * vertices + next);
        improved?.(arc);
      }
    }
    return distance;
  }

  /** Labels each vertex with one member of its strongly connected component, by Kosaraju's algorithm. */
  components(): Int32Array {
    const label = new Int32Array(this.vertices).fill(UNREACHED);
    for (const root of this.finishingOrder().reverse()) {
      if (label[root] !== UNREACHED) continue;
      label[root] = root;
      const members = [root];
      for (const vertex of members) {
        for (const { from } of this.entering[vertex]) {
          if (label[from] !== UNREACHED) continue;
          label[from] = root;
          members.push(from);
        }
      }
    }
    return label;
  }

  private finishingOrder(): number[] {
    const finished: number[] = [];
    const nextArc = new Int32Array(this.vertices).fill(UNREACHED);
    const stack: number[] = [];
    const visit = (vertex: number): void => {
      if (nextArc[vertex] !== UNREACHED) return;
      nextArc[vertex] = 0;
      stack.push(vertex);
    };
    for (let root = 0; root < this.vertices; root++) {
      for (visit(root); stack.length > 0;) {
        const vertex = stack[stack.length - 1];
        const arc = this.leaving[vertex].at(nextArc[vertex]++);
        if (arc) visit(arc.to);
        else finished.push(...stack.splice(-1));
      }
    }
    return finished;
  }
}
