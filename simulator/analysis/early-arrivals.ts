// Packets that meet their destination on the way to their waypoint. The first legs are followed as if none did, and
// this walks each source's leg to add what such packets do differently.
import type { Wiring } from '../kernel/wiring.ts';
import { ANY_VC } from '../routing/routing.ts';
import type { Topology } from '../topology/topology.ts';
import type { Dependencies } from './dependencies.ts';
import { Inflow } from './inflow.ts';
import type { RouteGraph } from './route-graph.ts';

export class EarlyArrivals {
  /** The routers that the walks have passed so far. */
  steps = 0;
  /** What is ejected early, at `(waypoint's node * subnets + subnet) * nodes + dst`. */
  private readonly ejected: Inflow;
  /** By router of any subnet: its nodes, as a range of `node` and `ejection`. */
  private readonly firstExit: Int32Array;
  private readonly node: Int32Array;
  private readonly ejection: Int32Array;
  /** By hop: the `By` bits of the packets known to meet their destination behind it. */
  private met = new Uint8Array(0);
  private readonly nodes: number;
  private readonly subnets: number;
  private inlet = 0;
  private row = 0;

  /** `pairs` is as in `Offered`, and `passing` is the traffic that enters at each position of `routes`. */
  constructor(
    private readonly ejects: boolean,
    private readonly pairs: Inflow,
    private readonly routes: RouteGraph,
    private readonly passing: Inflow,
    private readonly dependencies: Dependencies,
    wiring: Wiring,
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

  /** The routes now lead to another waypoint. */
  restart(): void {
    this.met = new Uint8Array(this.routes.firstHop[this.routes.count]);
  }

  /** For a leg that is drawn with this `chance`, and enters over `channel` at `position`. */
  follow(inlet: number, channel: number, position: number, chance: number): void {
    this.inlet = inlet;
    this.row = (this.routes.dst * this.subnets + (inlet % this.subnets)) * this.nodes;
    const by = this.meet(position, chance);
    if (by !== 0) this.depend(channel, ANY_VC, position, by);
    this.walk(position, chance);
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

  private walk(start: number, startChance: number): void {
    const { met } = this;
    const { firstHop, next, chance, channel, vcClass } = this.routes;
    for (let position = start, share = startChance; firstHop[position] < firstHop[position + 1];) {
      const last = firstHop[position + 1] - 1;
      for (let hop = firstHop[position]; hop <= last; hop++) {
        const by = this.meet(next[hop], share * chance[hop]);
        if ((by & ~met[hop]) !== 0) this.depend(channel[hop], vcClass[hop], next[hop], (met[hop] |= by));
        if (hop < last) this.walk(next[hop], share * chance[hop]);
      }
      share *= chance[last];
      position = next[last];
    }
  }

  /** Takes off what leaves at a position, and tells who sends to its nodes. */
  private meet(position: number, share: number): number {
    const { pairs, routes, firstExit } = this;
    // At the waypoint the leg is over.
    if (routes.firstHop[position] === routes.firstHop[position + 1]) return 0;
    const router = routes.router[position];
    let by = 0;
    this.steps++;
    for (let exit = firstExit[router]; exit < firstExit[router + 1]; exit++) {
      const pair = this.node[exit] * this.nodes * this.subnets + this.inlet;
      by |= pairs.by[pair];
      if (!this.ejects) continue;
      const packets = share * pairs.packets[pair];
      const flits = share * pairs.flits[pair];
      this.ejected.packets[this.row + this.node[exit]] += packets;
      this.ejected.flits[this.row + this.node[exit]] += flits;
      this.passing.packets[position] -= packets;
      this.passing.flits[position] -= flits;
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
