// The graph of Duato's condition. An escape channel depends on another directly, or by way of adaptive channels
// that the same packet takes in between. Listing the indirect pairs would take cubic time, so the positions of
// each destination are vertices too, and such a dependency is a path through them.
import type { Wiring } from '../kernel/wiring.ts';
import { OUT, POSITION_BITS, type RouteGraph } from './route-graph.ts';
import type { Work } from './work.ts';

const POSITION_MASK = (1 << POSITION_BITS) - 1;
const STEPS_BETWEEN_PAUSES = 1 << 13;

const enum Seen {
  Never,
  OnPath,
  Done,
}

/**
 * A vertex is `block << POSITION_BITS | position`, with a block for each destination, or the complement of an escape
 * channel's number.
 */
export class EscapeGraph {
  readonly escapeClasses = new Set<number>();
  readonly adaptiveClasses = new Set<number>();
  /** Whether every position so far has an escape. */
  everywhere = true;
  /** Each starts with where every position's successors start in it, and where the last one's end. */
  private readonly blocks: Int32Array[] = [];
  /** By escape channel: the positions behind it. */
  private readonly behind: number[][];

  constructor(
    wiring: Wiring,
    private readonly classes: number,
  ) {
    this.behind = Array.from({ length: wiring.firstInjection * classes }, () => []);
  }

  addRoutes(routes: RouteGraph): void {
    if (!this.everywhere || routes.count === 0) return;
    const { firstHop, escape, next, channel, vcClass, count } = routes;
    const first = this.blocks.length << POSITION_BITS;
    const block = new Int32Array(count + 1 + firstHop[count]);
    this.blocks.push(block);
    let end = count + 1;
    let lastEscape = NaN;
    let lastAdaptive = NaN;
    for (let position = 0; position < count; position++) {
      block[position] = end;
      for (let hop = firstHop[position]; hop < firstHop[position + 1]; hop++) {
        if (next[hop] === OUT) continue;
        if (hop === escape[position] && vcClass[hop] >= 0) {
          const escapeChannel = channel[hop] * this.classes + vcClass[hop];
          if (vcClass[hop] !== lastEscape) this.escapeClasses.add((lastEscape = vcClass[hop]));
          block[end++] = ~escapeChannel;
          this.behind[escapeChannel].push(first + next[hop]);
        } else if (escape[position] < 0 || hop === escape[position]) {
          this.everywhere = false;
          return;
        } else {
          if (vcClass[hop] !== lastAdaptive) this.adaptiveClasses.add((lastAdaptive = vcClass[hop]));
          block[end++] = first + next[hop];
        }
      }
    }
    block[count] = end;
  }

  /** By a depth-first search, from each escape channel and then from each position. */
  *acyclic(): Work<boolean> {
    const search = new Search(this.blocks, this.behind);
    for (;;) {
      const verdict = search.advance();
      if (verdict !== undefined) return verdict;
      yield;
    }
  }
}

class Search {
  /** The vertices of the path, and how many successors of each have been tried. */
  private readonly path: number[] = [];
  private readonly tried: number[] = [];
  private readonly channelSeen: Uint8Array;
  private readonly positionSeen: Uint8Array[];
  private root: number;

  constructor(
    private readonly blocks: readonly Int32Array[],
    private readonly behind: readonly number[][],
  ) {
    this.channelSeen = new Uint8Array(behind.length);
    this.positionSeen = blocks.map((block) => new Uint8Array(block[0] - 1));
    this.root = -behind.length;
  }

  /** Whether the graph is acyclic, or nothing where a pause is due first. */
  advance(): boolean | undefined {
    const { path, tried } = this;
    for (let step = 0; step < STEPS_BETWEEN_PAUSES; step++) {
      const top = path.length - 1;
      const vertex = top < 0 ? this.nextRoot() : this.successor(path[top], tried[top]++);
      if (vertex === undefined) {
        if (top < 0) return true;
        this.mark(path[top], Seen.Done);
        path.pop();
        tried.pop();
        continue;
      }
      const seen: Seen =
        vertex < 0
          ? this.channelSeen[~vertex]
          : this.positionSeen[vertex >> POSITION_BITS][vertex & POSITION_MASK];
      if (seen === Seen.OnPath) return false;
      if (seen === Seen.Done) continue;
      this.mark(vertex, Seen.OnPath);
      path.push(vertex);
      tried.push(0);
    }
    return undefined;
  }

  private nextRoot(): number | undefined {
    const { root, positionSeen } = this;
    const block = root >> POSITION_BITS;
    if (block === positionSeen.length) return undefined;
    const endsBlock = root >= 0 && (root & POSITION_MASK) === positionSeen[block].length - 1;
    this.root = endsBlock ? (block + 1) << POSITION_BITS : root + 1;
    return root;
  }

  private successor(vertex: number, index: number): number | undefined {
    if (vertex < 0) return index < this.behind[~vertex].length ? this.behind[~vertex][index] : undefined;
    const block = this.blocks[vertex >> POSITION_BITS];
    const at = block[vertex & POSITION_MASK] + index;
    return at < block[(vertex & POSITION_MASK) + 1] ? block[at] : undefined;
  }

  private mark(vertex: number, seen: Seen): void {
    if (vertex < 0) this.channelSeen[~vertex] = seen;
    else this.positionSeen[vertex >> POSITION_BITS][vertex & POSITION_MASK] = seen;
  }
}
