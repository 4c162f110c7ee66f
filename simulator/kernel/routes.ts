// Route computation, for every router kind: asks the routing relation, has one option selected, and keeps the
// downstream lanes that the head at each input may take.
import { ANY_VC, RouteOptions, type RouteQuery, type Routing } from '../routing/routing.ts';
import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import { FREE } from './fabric.ts';
import { Selection } from './selection.ts';
import type { Simulation } from './simulation.ts';

/** The lanes of one output that a head may take. */
export interface Way {
  readonly port: number;
  readonly firstLane: number;
  readonly lastLane: number;
  /** The credits that a lane must have. */
  readonly needed: number;
}

export class Routes {
  /** Ways kept for each input lane: the selected one and, under adaptive routing, the escape. */
  readonly ways: number;
  /** Whether a blocked head selects afresh in every cycle. */
  readonly reroutes: boolean;
  // By `lane * ways + way`.
  /** -1 where there is no such way, or no route yet. */
  readonly port: Int32Array;
  readonly firstLane: Int32Array;
  readonly lastLane: Int32Array;
  readonly needed: Int32Array;
  private readonly nextState: Int32Array;

  private readonly routing: Routing;
  private readonly selection: Selection;
  private readonly query: RouteQuery = { router: 0, inPort: 0, dst: 0, state: 0 };
  private readonly options = new RouteOptions();
  private readonly way = { port: 0, firstLane: 0, lastLane: 0, needed: 0 };
  private readonly routed: Emitter;
  private readonly allocated: Emitter;

  constructor(private readonly simulation: Simulation) {
    const { state, wiring, model } = simulation;
    this.routing = model.routing;
    this.selection = new Selection(simulation);
    this.reroutes = this.routing.adaptive && model.routingBlock.settings.reroute === true;
    this.ways = this.routing.adaptive ? 2 : 1;
    const length = wiring.firstEjectionLane * this.ways;
    this.port = state.int32(length, -1);
    this.firstLane = state.int32(length);
    this.lastLane = state.int32(length);
    this.needed = state.int32(length);
    this.nextState = state.int32(length);
    this.routed = simulation.emitter(CoreEvents.flitRoute);
    this.allocated = simulation.emitter(CoreEvents.vcAllocate);
  }

  /** Runs before any router moves in a cycle. */
  observe(): void {
    this.selection.observe();
  }

  /** Routes `head`, which is at the front of `lane`. Returns false if it cannot go on, which ends the run. */
  compute(lane: number, head: number): boolean {
    const { packets, flits, buffers, cycle } = this.simulation;
    const packet = flits.packetOf(head);
    if (packets.hops[packet] === 0 && this.routing.starts?.revise) this.revise(lane, packet);
    if (!this.select(lane, packet)) return false;
    buffers.changedAt[lane] = cycle;
    if (this.routed.on) this.routed.with(this.port[lane * this.ways]).atInput(lane, head);
    return true;
  }

  /** Selects among the options for a packet at the front of `lane`, again if it has a route already. */
  select(lane: number, packet: number): boolean {
    const { options, query } = this;
    this.ask(lane, packet, options);
    if (options.count === 0) return this.refuse(packet, 'gives no way on');
    const option = options.count === 1 ? 0 : this.selection.choose(query, options);
    const index = lane * this.ways;
    if (!this.keep(index, packet, option)) return false;
    if (this.ways === 1) return true;
    this.port[index + 1] = -1;
    return options.escape < 0 || options.escape === option || this.keep(index + 1, packet, options.escape);
  }

  /** Whether the downstream lane `to` can be given to a head that needs so many credits. */
  available(to: number, needed: number): boolean {
    const { holder, credits } = this.simulation.fabric;
    return holder[to] === FREE && credits[to] >= needed;
  }

  /** Gives the downstream lane `to` to the packet of `head`, at the front of `lane`. */
  acquire(lane: number, head: number, to: number): void {
    const { fabric, buffers, packets, flits, wiring, cycle } = this.simulation;
    const selected = lane * this.ways;
    const index = to >= this.firstLane[selected] && to <= this.lastLane[selected] ? selected : selected + 1;
    const packet = flits.packetOf(head);
    fabric.holder[to] = lane;
    fabric.holdingPacket[to] = packet;
    buffers.held[lane] = to;
    buffers.changedAt[lane] = cycle;
    packets.routeState[packet] = this.nextState[index];
    this.port[selected] = this.port[index];
    if (this.allocated.on) this.allocated.with(this.port[index], wiring.vcOf(to)).atInput(lane, head);
  }

  /** The tail has left `lane`. */
  release(lane: number): void {
    const { fabric, buffers } = this.simulation;
    fabric.holder[buffers.held[lane]] = FREE;
    buffers.held[lane] = -1;
    this.port[lane * this.ways] = -1;
  }

  /** The output of the packet at the front of `lane`, or -1. */
  outputOf(lane: number): number {
    return this.port[lane * this.ways];
  }

  /** All that the relation allows a head at the front of `lane` that holds no VC yet. */
  allowed(lane: number, packet: number): Way[] {
    const options = new RouteOptions();
    this.ask(lane, packet, options);
    return Array.from({ length: options.count }, (_, option) => ({
      ...this.resolve(packet, options, option),
    }));
  }

  /** Every way by which the routed head at the front of `lane` could leave. */
  open(lane: number, packet: number): Way[] {
    if (this.reroutes) return this.allowed(lane, packet);
    const kept = Array.from({ length: this.ways }, (_, way) => lane * this.ways + way);
    return kept
      .filter((index) => this.port[index] >= 0)
      .map((index) => ({
        port: this.port[index],
        firstLane: this.firstLane[index],
        lastLane: this.lastLane[index],
        needed: this.needed[index],
      }));
  }

  private locate(lane: number, packet: number): RouteQuery {
    const { query } = this;
    const { wiring, packets } = this.simulation;
    query.router = wiring.router[lane];
    query.inPort = wiring.port[lane];
    query.dst = packets.dst[packet];
    query.state = packets.routeState[packet];
    return query;
  }

  private ask(lane: number, packet: number, options: RouteOptions): void {
    options.clear();
    this.routing.route(this.locate(lane, packet), options);
  }

  private revise(lane: number, packet: number): void {
    const { packets, wiring, fabric } = this.simulation;
    const query = this.locate(lane, packet);
    const load = (port: number): number => fabric.outstanding(wiring.firstOutput[query.router] + port);
    packets.routeState[packet] =
      this.routing.starts?.revise?.(query, packets.src[packet], load) ?? query.state;
  }

  private resolve(packet: number, options: RouteOptions, option: number): Way {
    const { wiring, packets } = this.simulation;
    const { way, query } = this;
    const { classes } = this.routing;
    const channel = wiring.firstOutput[query.router] + options.port[option];
    const vcClass = options.vcClass[option];
    const top = wiring.vcs[channel] - 1;
    const firstVc = Math.min(packets.firstVc[packet], top);
    const vcs = Math.min(packets.lastVc[packet], top) - firstVc + 1;
    const first = wiring.firstLane[channel] + firstVc;
    const any = vcClass === ANY_VC;
    way.port = options.port[option];
    way.firstLane = any ? first : first + classes.first(vcClass, vcs);
    way.lastLane = first + (any ? vcs - 1 : classes.last(vcClass, vcs));
    const reuse = !any && classes.exclusive?.(vcClass) ? 'empty' : wiring.profiles[query.router].vcReuse;
    way.needed = wiring.creditsNeeded(reuse, first);
    return way;
  }

  private keep(index: number, packet: number, option: number): boolean {
    const { wiring } = this.simulation;
    const { router, dst } = this.query;
    const port = this.options.port[option];
    const channel = wiring.firstOutput[router] + port;
    if (port < 0 || port >= wiring.ports(router) || wiring.vcs[channel] === 0) {
      return this.refuse(packet, 'gives a port that leads nowhere');
    }
    if (wiring.node[channel] >= 0 && wiring.node[channel] !== dst)
      return this.refuse(packet, 'ejects at another node');
    const way = this.resolve(packet, this.options, option);
    this.port[index] = port;
    this.firstLane[index] = way.firstLane;
    this.lastLane[index] = way.lastLane;
    this.needed[index] = way.needed;
    this.nextState[index] = this.options.state[option];
    return true;
  }

  private refuse(packet: number, fault: string): false {
    const { model, packets, monitors } = this.simulation;
    const { routers, nodes } = model.topology;
    const journey = `from ${nodes[packets.src[packet]].name} to ${nodes[packets.dst[packet]].name}`;
    const where = `At router ${routers[this.query.router].name}`;
    const message = `${where}, the routing ${fault} for packet ${packets.id[packet]} ${journey}`;
    monitors.fail('route', message, model.routingBlock.place);
    return false;
  }
}
