// The graph of Duato's condition. An escape channel depends on another directly, or by way of adaptive channels
// that the same packet takes in between. Listing the indirect pairs would take cubic time, so the positions of
// each destination are vertices too, and such a dependency is a path through them.
import type { Wiring } from '../kernel/wiring.ts';
import { Graph } from './graph.ts';
import { OUT, type RouteGraph } from './route-graph.ts';

export class EscapeGraph {
  readonly graph = new Graph();
  readonly escapeClasses = new Set<number>();
  readonly adaptiveClasses = new Set<number>();
  /** Whether every position so far has an escape. */
  everywhere = true;
  private vertices: number;

  constructor(
    wiring: Wiring,
    private readonly classes: number,
  ) {
    this.vertices = wiring.firstInjection * classes;
  }

  addRoutes(routes: RouteGraph): void {
    const { firstHop, escape, next, channel, vcClass } = routes;
    const { graph, vertices: first } = this;
    for (let position = 0; position < routes.count && this.everywhere; position++) {
      for (let hop = firstHop[position]; hop < firstHop[position + 1]; hop++) {
        if (next[hop] === OUT) continue;
        if (hop === escape[position] && vcClass[hop] >= 0) {
          const vertex = channel[hop] * this.classes + vcClass[hop];
          this.escapeClasses.add(vcClass[hop]);
          graph.add(first + position, vertex);
          graph.add(vertex, first + next[hop]);
        } else if (escape[position] < 0 || hop === escape[position]) this.everywhere = false;
        else {
          this.adaptiveClasses.add(vcClass[hop]);
          graph.add(first + position, first + next[hop]);
        }
      }
    }
    this.vertices += routes.count;
  }
}
