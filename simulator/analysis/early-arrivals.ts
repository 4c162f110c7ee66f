// Packets that meet their destination on the way to their waypoint. The first legs are followed as if none did, and
// this adds what such packets do differently. It walks back from the waypoint, so that the legs which pass a position
// are one stretch of a list, and their traffic for its node is summed along one row of the pairs.
import type { Wiring } from '../kernel/wiring.ts';
import { ANY_VC } from '../routing/routing.ts';
import type { Topology } from '../topology/topology.ts';
import type { Dependencies } from './dependencies.ts';
import { Inflow } from './inflow.ts';
import type { RouteGraph } from './route-graph.ts';

export class EarlyArrivals {
  /** The additions so far. */
  steps = 0;
  /** What is ejected early, at `(waypoint's node * subnets + subnet) * nodes + dst`. */
  private readonly ejected: Inflow;
  /** By router of any subnet: its nodes, as a range of `node` and `ejection`. */
  private readonly firstExit: Int32Array;
  private readonly node: Int32Array;
  private readonly ejection: Int32Array;
  /** Lists of the ways into each position. A way is a hop or, past the hops, an entry. */
  private readonly firstWay: number[] = [];
  private readonly nextWay: number[] = [];
  /** By hop: the position that it leaves. */
  private readonly from: number[] = [];
  /** The legs found so far: the inlet of each, and the chance that a packet takes it. */
  private readonly inlet: number[] = [];
  private readonly share: number[] = [];
  private legs = 0;
  private readonly nodes: number;
  private readonly subnets: number;

  /** `pairs` is as in `Offered`, and `passing` is the traffic that enters at each position of `routes`. */
  constructor(
    private readonly ejects: boolean,
    private readonly pairs: Inflow,
    private readonly routes: RouteGraph,
    private readonly passing: Inflow,
    private readonly dependencies: Dependencies,
    private readonly wiring: Wiring,
    { nodes, routers, subnets }: Topology,
  ) {
    this.nodes = nodes.length;
    this.subnets = subnets;
    this.ejected = new Inflow(ejects ? pairs.by.length : 0);
    this.ejection = wiring.node
      .subarray(0, wiring.firstInjection)
      .map((node, channel) => (node < 0 ? -1 : channel))
      .filter((channel) => channel >= 0);
    this.node = this.ejection.map((channel) => wiring.node[channel]);
    this.firstExit = new Int32Array(routers.length + 1);
    for (const channel of this.ejection) this.firstExit[wiring.sender[channel] + 1]++;
    for (let router = 0; router < routers.length; router++)
      this.firstExit[router + 1] += this.firstExit[router];
  }

  /** For the legs to one waypoint, which is drawn with this `chance`. `entries` are as in the survey, up to `end`. */
  follow(entries: readonly number[], end: number, chance: number): void {
    const { firstWay, nextWay, from } = this;
    const { count, firstHop, next } = this.routes;
    for (let position = 0; position < count; position++) firstWay[position] = -1;
    for (let position = 0; position < count; position++) {
      for (let hop = firstHop[position]; hop < firstHop[position + 1]; hop++) {
        from[hop] = position;
        nextWay[hop] = firstWay[next[hop]];
        firstWay[next[hop]] = hop;
      }
    }
    for (let at = 0, way = firstHop[count]; at < end; at += 3, way++) {
      nextWay[way] = firstWay[entries[at + 1]];
      firstWay[entries[at + 1]] = way;
    }
    for (let position = 0; position < count; position++) {
      this.legs = 0;
      if (firstHop[position] === firstHop[position + 1]) this.walkBack(position, chance, entries);
    }
  }

  /** Has the second legs from `position`, a waypoint with this node, carry only what has not arrived yet. */
  deduct(
    node: number,
    subnet: number,
    position: number,
    flows: Pick<Inflow, 'packets' | 'flits'>,
    ejection: number,
  ): void {
    if (!this.ejects) return;
    const at = (node * this.subnets + subnet) * this.nodes + this.routes.dst;
    this.passing.add(position, 0, -this.ejected.packets[at], -this.ejected.flits[at]);
    flows.packets[ejection] += this.ejected.packets[at];
    flows.flits[ejection] += this.ejected.flits[at];
  }

  /** `share` is the chance of the rest of the leg, from `position` on. */
  private walkBack(position: number, share: number, entries: readonly number[]): void {
    const { count, firstHop, chance, channel, vcClass } = this.routes;
    const hops = firstHop[count];
    for (let way = this.firstWay[position]; way >= 0; way = this.nextWay[way]) {
      const first = this.legs;
      const over = way < hops ? channel[way] : entries[3 * (way - hops)];
      if (way < hops) this.walkBack(this.from[way], share * chance[way], entries);
      else {
        this.inlet[first] = over - this.wiring.firstInjection;
        this.share[this.legs++] = share;
      }
      // At the waypoint the leg is over.
      if (firstHop[position] === firstHop[position + 1]) continue;
      const by = this.meet(position, first);
      if (by !== 0) this.depend(over, way < hops ? vcClass[way] : ANY_VC, position, by);
    }
  }

  /** Takes off what leaves the legs from `first` on at a position, and tells who sends to its nodes. */
  private meet(position: number, first: number): number {
    const { pairs, routes, firstExit, inlet, share, legs, nodes, subnets } = this;
    const router = routes.router[position];
    let by = 0;
    for (let exit = firstExit[router]; exit < firstExit[router + 1]; exit++) {
      const row = this.node[exit] * nodes * subnets;
      let packets = 0;
      let flits = 0;
      for (let leg = first; leg < legs; leg++) {
        const pair = row + inlet[leg];
        by |= pairs.by[pair];
        packets += share[leg] * pairs.packets[pair];
        flits += share[leg] * pairs.flits[pair];
      }
      this.steps += legs - first;
      if (!this.ejects) continue;
      const at = (routes.dst * subnets + (inlet[first] % subnets)) * nodes + this.node[exit];
      this.ejected.add(at, 0, packets, flits);
      this.passing.add(position, 0, -packets, -flits);
    }
    return by;
  }

  /** A packet that holds a class of `channel` is at `position`, and at its destination's router. */
  private depend(channel: number, vcClass: number, position: number, by: number): void {
    const { routes, dependencies, firstExit } = this;
    const router = routes.router[position];
    if (this.ejects) {
      for (let exit = firstExit[router]; exit < firstExit[router + 1]; exit++)
        dependencies.addAnyVc(channel, vcClass, this.ejection[exit], by);
      return;
    }
    for (let hop = routes.firstHop[position]; hop < routes.firstHop[position + 1]; hop++) {
      dependencies.addAnyVc(channel, vcClass, routes.channel[hop], by);
      dependencies.add(routes.channel[hop], ANY_VC, routes, routes.next[hop], by);
    }
  }
}
