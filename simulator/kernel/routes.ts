// Route computation, for every router kind: asks the routing relation, has one option selected, and keeps the
// downstream lanes that the head at each input may take.
import {
  ANY_VC,
  RouteOptions,
  type RouteQuery,
  type Routing,
  type Selector,
  vcsOfClass,
} from '../routing/routing.ts';
import type { Emitter } from './bus.ts';
import { CoreEvents } from './events.ts';
import { Holder, Lane, Sender } from './lanes.ts';
import { Pool } from './pool.ts';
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

/** A kept way is a record in `Routes.kept`. */
export const enum Kept {
  /** -1 where there is no such way. */
  Port,
  FirstLane,
  LastLane,
  Needed,
  /** Added to one of its lanes, it gives `port * maxVcs + vc`. */
  OutputOffset,
  NextState,
  Size,
}

/** The output of a head that the routing has no way for. */
export const NO_WAY = -2;

/** For a router that stores its routes: the output for the packet in row `packet`, or -1 for none. */
export type RouteLookUp = (query: Readonly<RouteQuery>, packet: number) => number;

export class Routes {
  /** Ways kept for each input lane: the selected one and, under adaptive routing, the escape. */
  readonly ways: number;
  /** Whether a blocked head selects afresh in every cycle. */
  readonly reroutes: boolean;
  readonly kept: Int32Array;
  readonly selector: Selector;

  /**
   * The rows of `kept`, of `ways` records each. A lane has one only while a packet passes, so that those in use lie
   * together in the cache however large the network is. Row 0 stands for none, and has no ways.
   */
  private readonly rows: Pool;
  private readonly senders: Int32Array;
  private readonly lanes: Int32Array;
  private readonly routing: Routing;
  private readonly query: RouteQuery = { router: 0, inPort: 0, dst: 0, state: 0 };
  private readonly options = new RouteOptions();
  private readonly way = { port: 0, firstLane: 0, lastLane: 0, needed: 0 };
  private readonly routed: Emitter;
  private readonly allocated: Emitter;

  constructor(private readonly simulation: Simulation) {
    const { state, wiring, model } = simulation;
    this.routing = model.routing;
    this.selector = this.routing.selector?.(simulation) ?? new Selection(simulation);
    this.reroutes = this.routing.adaptive && model.routingBlock.settings.reroute === true;
    this.ways = this.routing.adaptive ? 2 : 1;
    this.kept = state.int32((wiring.firstEjectionLane + 1) * this.ways * Kept.Size, -1);
    this.rows = state.add(new Pool());
    this.rows.take();
    this.senders = simulation.senders;
    this.lanes = simulation.lanes;
    this.routed = simulation.emitter(CoreEvents.flitRoute);
    this.allocated = simulation.emitter(CoreEvents.vcAllocate);
  }

  /** Runs before any router moves in a cycle. */
  observe(): void {
    this.selector.observe?.();
  }

  /** Routes `head`, which is at the front of `lane`. Returns false if it cannot go on. */
  compute(lane: number, head: number, lookUp?: RouteLookUp): boolean {
    const { packets, flits, cycle } = this.simulation;
    const packet = flits.packetOf(head);
    if (this.routing.starts?.revise && packets.hops[packet] === 0) this.revise(lane, packet);
    this.simulation.guards?.route(lane, head);
    if (!this.select(lane, packet, lookUp)) {
      this.lanes[(lane << Lane.Shift) | Lane.Output] = NO_WAY;
      return false;
    }
    this.lanes[(lane << Lane.Shift) | Lane.ChangedAt] = cycle;
    if (this.routed.on) this.routed.with(this.outputOf(lane)).atInput(lane, head);
    return true;
  }

  /** Selects among the options for a packet at the front of `lane`, again if it has a route already. */
  readonly select = (lane: number, packet: number, lookUp?: RouteLookUp): boolean => {
    const { options, query } = this;
    if (lookUp) this.offer(lookUp(this.locate(lane, packet), packet));
    else this.ask(lane, packet, options);
    if (options.count === 0) return this.refuse(packet, 'gives no way on');
    if (options.count > 1 && this.simulation.faults) this.avoidOutages();
    const option = options.count === 1 ? 0 : this.selector.choose(query, options, packet);
    const row = (this.lanes[(lane << Lane.Shift) | Lane.Way] ||= this.rows.take());
    const selected = row * this.ways * Kept.Size;
    if (!this.keep(selected, packet, option)) return false;
    this.lanes[(lane << Lane.Shift) | Lane.Output] = options.port[option];
    if (this.ways === 1) return true;
    const escape = selected + Kept.Size;
    this.kept[escape + Kept.Port] = -1;
    return options.escape < 0 || options.escape === option || this.keep(escape, packet, options.escape);
  };

  /** The ports that the relation allows the head at the front of `lane`, until it has a downstream lane. */
  candidates(lane: number): number[] | undefined {
    const { buffers, flits } = this.simulation;
    if (buffers.occupancy(lane) === 0 || this.outputOf(lane) < 0 || buffers.held(lane) >= 0) return undefined;
    const options = new RouteOptions();
    this.ask(lane, flits.packetOf(buffers.front(lane)), options);
    return [...new Set(options.port)];
  }

  /** Where in `kept` the selected way of `lane` is, from `select` until `release`. Its escape follows it. */
  selected(lane: number): number {
    return this.lanes[(lane << Lane.Shift) | Lane.Way] * this.ways * Kept.Size;
  }

  /** Whether the downstream lane `to` can be given to a head that needs so many credits. */
  available(to: number, needed: number): boolean {
    const at = to << Sender.Shift;
    return this.senders[at | Sender.Holder] === Holder.Free && this.senders[at | Sender.Credits] >= needed;
  }

  /** The opposite of `available`, as 1 or 0 and with no branch. */
  busy(to: number, needed: number): number {
    const at = to << Sender.Shift;
    const held = this.senders[at | Sender.Holder] ^ Holder.Free;
    return (held | (0 - held) | (this.senders[at | Sender.Credits] - needed)) >>> 31;
  }

  /** Gives the downstream lane `to` to the packet of `head`, at the front of `lane`. */
  acquire(lane: number, head: number, to: number): void {
    const { lanes, kept } = this;
    const { fabric, packets, flits, wiring, cycle } = this.simulation;
    const packet = flits.packetOf(head);
    const at = lane << Lane.Shift;
    let way = this.selected(lane);
    if (to < kept[way + Kept.FirstLane] || to > kept[way + Kept.LastLane]) way += Kept.Size;
    fabric.hold(to, lane, packet);
    lanes[at | Lane.Held] = to;
    lanes[at | Lane.Output] = kept[way + Kept.Port];
    lanes[at | Lane.ChangedAt] = cycle;
    packets.routeState[packet] = kept[way + Kept.NextState];
    if (this.allocated.on) this.allocated.with(this.outputOf(lane), wiring.vcOf(to)).atInput(lane, head);
  }

  /** The tail has left `lane`. */
  release(lane: number): void {
    const { lanes } = this;
    const at = lane << Lane.Shift;
    this.simulation.fabric.free(lanes[at | Lane.Held]);
    lanes[at | Lane.Held] = lanes[at | Lane.Output] = -1;
    this.rows.release(lanes[at | Lane.Way]);
    lanes[at | Lane.Way] = 0;
  }

  /** The head at the front of `lane`, which holds nothing, is gone. */
  forget(lane: number): void {
    this.lanes[(lane << Lane.Shift) | Lane.Output] = -1;
  }

  /** The output of the packet at the front of `lane`; negative while it has none. */
  outputOf(lane: number): number {
    return this.lanes[(lane << Lane.Shift) | Lane.Output];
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
    const { kept } = this;
    return Array.from({ length: this.ways }, (_, way) => this.selected(lane) + way * Kept.Size)
      .filter((way) => kept[way + Kept.Port] >= 0)
      .map((way) => ({
        port: kept[way + Kept.Port],
        firstLane: kept[way + Kept.FirstLane],
        lastLane: kept[way + Kept.LastLane],
        needed: kept[way + Kept.Needed],
      }));
  }

  private locate(lane: number, packet: number): RouteQuery {
    const { query, lanes } = this;
    const { packets, wiring } = this.simulation;
    query.router = wiring.router[lane];
    query.inPort = lanes[(lane << Lane.Shift) | Lane.Port];
    query.dst = packets.heading[packet];
    query.state = packets.routeState[packet];
    return query;
  }

  private ask(lane: number, packet: number, options: RouteOptions): void {
    options.clear();
    this.routing.route(this.locate(lane, packet), options);
  }

  private offer(port: number): void {
    this.options.clear();
    if (port >= 0) this.options.add(port, ANY_VC, 0);
  }

  /** Takes the options that are down out of a choice, while any other is left. */
  private avoidOutages(): void {
    const { options, query } = this;
    const { faults, wiring } = this.simulation;
    const choices = options.escape < 0 ? options.count : options.escape;
    const up = (option: number): boolean =>
      !faults?.outages.isDown(wiring.firstOutput[query.router] + options.port[option]);
    if (!options.port.slice(0, choices).some((_, option) => up(option))) return;
    const { count, escape, port, vcClass, state, weight } = options;
    options.clear();
    for (let i = 0; i < count; i++) {
      if (i === escape) options.addEscape(port[i], vcClass[i], state[i]);
      else if (up(i)) options.add(port[i], vcClass[i], state[i], weight[i]);
    }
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
    const allowed = { firstVc: packets.firstVc[packet], lastVc: packets.lastVc[packet] };
    const { firstVc, lastVc } = vcsOfClass(classes, vcClass, allowed, wiring.vcs[channel]);
    way.port = options.port[option];
    way.firstLane = wiring.firstLane[channel] + firstVc;
    way.lastLane = wiring.firstLane[channel] + lastVc;
    const exclusive = vcClass !== ANY_VC && classes.exclusive?.(vcClass);
    const reuse = exclusive ? 'empty' : wiring.profiles[query.router].vcReuse;
    way.needed = wiring.creditsNeeded(reuse, way.firstLane);
    return way;
  }

  private readonly keep = (index: number, packet: number, option: number): boolean => {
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
    const { kept } = this;
    kept[index + Kept.Port] = port;
    kept[index + Kept.FirstLane] = way.firstLane;
    kept[index + Kept.LastLane] = way.lastLane;
    kept[index + Kept.Needed] = way.needed;
    kept[index + Kept.OutputOffset] = port * wiring.maxVcs - wiring.firstLane[channel];
    kept[index + Kept.NextState] = this.options.state[option];
    return true;
  };

  private refuse(packet: number, fault: string): false {
    const { model, packets, monitors } = this.simulation;
    // A damaged head may ask for what no sound one would. It is stranded, and the routing is not to blame.
    if (packets.heading[packet] !== packets.dst[packet]) return false;
    const { routers, nodes } = model.topology;
    const journey = `from ${nodes[packets.src[packet]].name} to ${nodes[packets.dst[packet]].name}`;
    const where = `At router ${routers[this.query.router].name}`;
    const message = `${where}, the routing ${fault} for packet ${packets.id[packet]} ${journey}`;
    monitors.fail('route', message, model.routingBlock.place);
    return false;
  }
}
