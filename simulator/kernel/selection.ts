// Picks one of the options that the routing relation allows.
import { RouteOptions, type RouteQuery } from '../routing/routing.ts';
import { Holder } from './lanes.ts';
import { RandomStreams } from './random.ts';
import type { Simulation } from './simulation.ts';

export class Selection {
  private readonly strategy: unknown;
  /** One stream for each router, so that the order in which routers are visited does not matter. */
  private readonly random: RandomStreams;
  /** By channel: free slots in unheld lanes as the cycle began. Neighbours are judged by this, for that reason. */
  private readonly freeSlots: Int32Array;
  private readonly onward = new RouteOptions();
  private readonly neighbour: RouteQuery = { router: 0, inPort: 0, dst: 0, state: 0 };

  constructor(private readonly simulation: Simulation) {
    const { model, state, seed, wiring } = simulation;
    this.strategy = model.routing.adaptive
      ? (model.routingBlock.settings.selection ?? 'most_credits')
      : 'random';
    this.random = state.add(new RandomStreams(seed, 'routing', model.topology.routers.length));
    this.freeSlots = new Int32Array(this.strategy === 'neighbors_on_path' ? wiring.channels : 0);
  }

  observe(): void {
    if (this.freeSlots.length === 0) return;
    const { wiring, fabric } = this.simulation;
    this.freeSlots.fill(0);
    for (let lane = 0; lane < wiring.lanes; lane++) {
      const channel = wiring.channel[lane];
      if (channel >= 0 && fabric.holder(lane) === Holder.Free)
        this.freeSlots[channel] += fabric.credits(lane);
    }
  }

  /** An index into `options`, which holds two or more. The escape is never selected. */
  choose(query: Readonly<RouteQuery>, options: RouteOptions): number {
    const count = options.escape < 0 ? options.count : options.escape;
    if (count === 1) return 0;
    if (this.strategy === 'random') return this.random.weighted(query.router, options.weight, count);
    if (this.strategy === 'best_of_two') {
      const first = this.random.weighted(query.router, options.weight, count);
      const second = this.random.weighted(query.router, options.weight, count);
      return this.score(query, options, second) > this.score(query, options, first) ? second : first;
    }
    if (this.strategy === 'shortest_queue') return this.shortestQueue(query, options, count);
    let best = 0;
    let bestScore = -Infinity;
    for (let option = 0, ties = 0; option < count; option++) {
      const score = this.score(query, options, option);
      if (score < bestScore) continue;
      ties = score > bestScore ? 1 : ties + 1;
      bestScore = score;
      if (ties === 1 || this.random.below(query.router, ties) === 0) best = option;
    }
    return best;
  }

  private allHeld(channel: number): boolean {
    const { wiring, fabric } = this.simulation;
    for (let vc = 0; vc < wiring.vcs[channel]; vc++) {
      if (fabric.holder(wiring.firstLane[channel] + vc) === Holder.Free) return false;
    }
    return true;
  }

  private shortestQueue(
    { router, inPort }: Readonly<RouteQuery>,
    { port }: RouteOptions,
    count: number,
  ): number {
    const { wiring, fabric, bankOf } = this.simulation;
    let best = 0;
    let fewest = Infinity;
    for (let option = 0; option < count; option++) {
      const flits =
        bankOf[router].queuedFor?.(router, inPort, port[option]) ??
        fabric.outstanding(wiring.firstOutput[router] + port[option]);
      if (flits >= fewest) continue;
      best = option;
      fewest = flits;
    }
    return best;
  }

  private score(query: Readonly<RouteQuery>, options: RouteOptions, option: number): number {
    const { wiring, fabric, model } = this.simulation;
    const channel = wiring.firstOutput[query.router] + options.port[option];
    if (this.strategy === 'most_unheld_credits' && this.allHeld(channel)) return -Infinity;
    if (this.strategy !== 'neighbors_on_path' || wiring.link[channel] < 0)
      return -fabric.outstanding(channel);

    const { neighbour, onward } = this;
    neighbour.router = wiring.router[wiring.firstLane[channel]];
    neighbour.inPort = wiring.port[wiring.firstLane[channel]];
    neighbour.dst = query.dst;
    neighbour.state = options.state[option];
    onward.clear();
    model.routing.route(neighbour, onward);
    let slots = 0;
    for (let next = 0; next < onward.count; next++) {
      if (next !== onward.escape)
        slots += this.freeSlots[wiring.firstOutput[neighbour.router] + onward.port[next]];
    }
    return slots;
  }
}
