// The fixed shape of a slotted network: its rings, where slots pass routers, and where packets get on and off.
import type { Simulation } from '../../kernel/simulation.ts';
import { RouteOptions } from '../../routing/routing.ts';
import { BridgedRings } from '../../topology/bridged-rings.ts';
import { Grid } from '../../topology/grid.ts';
import type { Topology } from '../../topology/topology.ts';
import type { Settings } from './settings.ts';

/** Whether it is a tree of rings, on which what enters by port `p` goes on by port `p ^ 1`. */
export function isTreeOfRings({ geometry }: Topology): boolean {
  if (!(geometry instanceof Grid)) return geometry instanceof BridgedRings;
  return geometry.wraps && !geometry.across && (geometry.nested || geometry.dimensions === 1);
}

/** Where one channel of a ring passes a router: an incoming port, then an outgoing port. */
export class Stop {
  /** The same place on the clockwise channel. It stands for the router's place on the ring. */
  clockwise: Stop = this;
  /** The same place on the other channel, if there is one. */
  twin: Stop | undefined;
  next: Stop = this;
  /** The router that joins its ring to the one above; on the top ring, the root. */
  warden = -1;
  /** Whether it is where a bridge sends down. */
  descends = false;
  // Its channel's slots, and how many cycles it is along from the channel's first stop.
  firstSlot = -1;
  slots = 0;
  offset = 0;

  constructor(
    readonly id: number,
    readonly router: number,
    /** The output. */
    readonly port: number,
    /** The lane that it receives on. */
    readonly inLane: number,
    /** The lane that it sends on, and that lane's latency. */
    readonly lane: number,
    readonly latency: number,
    readonly settings: Settings,
  ) {}

  get inPort(): number {
    return this.port ^ 1;
  }
}

/** A ride on one ring. */
export interface Leg {
  readonly from: Stop;
  /** The stop at which the ride ends. */
  readonly to: Stop;
}

export class Rings {
  readonly stops: Stop[] = [];
  /** By router. */
  readonly stopsAt: Stop[][];
  readonly slots: number;
  /** -1 for none. */
  readonly supervisor: number;

  private readonly legs = new Map<number, Leg | null>();
  /** By router. The flits of a packet ask one after another, and a blocked one in every cycle. */
  private readonly latest: { dst: number; leg: Leg | null }[];
  private readonly options = new RouteOptions();

  constructor(private readonly simulation: Simulation) {
    const { model, wiring } = simulation;
    const settings = model.routers.map((block) => block.settings as Settings);
    this.latest = settings.map(() => ({ dst: -1, leg: null }));
    this.supervisor = settings.findIndex(({ device }) => device === 'supervisor');
    this.stopsAt = model.routers.map((_, router) => {
      const first = this.stops.length;
      for (let port = 0; port < wiring.ports(router); port++) {
        const channel = wiring.firstOutput[router] + port;
        if (wiring.link[channel] < 0) continue;
        const [lane, latency] = [wiring.firstLane[channel], wiring.latency[channel]];
        const inLane = wiring.inputLane(router, port ^ 1);
        this.stops.push(new Stop(this.stops.length, router, port, inLane, lane, latency, settings[router]));
      }
      return this.stops.slice(first);
    });
    for (const stop of this.stops) {
      stop.twin = this.stopAt(stop.router, stop.inPort);
      stop.clockwise = stop.port % 2 === 1 && stop.twin ? stop.twin : stop;
      stop.next = this.stopAt(wiring.router[stop.lane], wiring.port[stop.lane] ^ 1) ?? stop;
    }
    this.slots = this.layOut(Math.max(0, this.supervisor));
  }

  stopAt(router: number, port: number): Stop | undefined {
    return this.stopsAt[router].find((stop) => stop.port === port);
  }

  /** The next ride to node `dst`, as the routing has it. Null where the packet leaves the network at `router`. */
  leg(router: number, dst: number): Leg | null {
    const latest = this.latest[router];
    if (latest.dst === dst) return latest.leg;
    const key = dst * this.stopsAt.length + router;
    let leg = this.legs.get(key);
    if (leg === undefined) this.legs.set(key, (leg = this.follow(router, dst)));
    latest.dst = dst;
    return (latest.leg = leg);
  }

  /** The routing picks the channel. Where the ride ends follows from the tree. */
  private follow(router: number, dst: number): Leg | null {
    const { model, wiring } = this.simulation;
    const end = model.topology.nodes[dst].ejects[0].router;
    if (end === router) return null;
    const exit = this.between(router, end);
    const { options } = this;
    options.clear();
    model.routing.route({ router, inPort: wiring.ports(router) - 1, dst, state: 0 }, options);
    const chosen = options.count > 0 ? this.stopAt(router, options.port[0]) : undefined;
    const from = chosen?.clockwise === exit.from ? chosen : exit.from;
    return { from, to: from === exit.from ? exit.to : (exit.to.twin ?? exit.to) };
  }

  /** The first ride, clockwise, on the way from one router to another. */
  between(router: number, end: number): Leg {
    const onRing = (from: Stop, at: number): Stop | undefined =>
      this.stopsAt[at].find(({ firstSlot }) => firstSlot === from.firstSlot);
    const own = this.stopsAt[router].filter((stop) => stop.clockwise === stop);
    // Climbs from the end until it meets one of this router's rings, or the root.
    for (let at = end, below = -1; at !== below; [below, at] = [at, this.upward(at).warden]) {
      for (const from of own) {
        const to = onRing(from, at);
        if (to) return { from, to };
      }
    }
    const from = this.upward(router);
    return { from, to: onRing(from, from.warden) ?? from };
  }

  /** A router's clockwise stop on the highest of its rings. */
  private upward(router: number): Stop {
    return this.stopsAt[router].find((stop) => stop.warden !== router) ?? this.stopsAt[router][0];
  }

  /** Numbers the slots, ring by ring from the root down, and returns how many there are. */
  private layOut(root: number): number {
    let slots = 0;
    const entries = [...this.stopsAt[root]];
    for (const entry of entries) {
      if (entry.firstSlot >= 0) continue;
      const channel = [entry];
      for (let stop = entry.next; stop !== entry; stop = stop.next) channel.push(stop);
      const length = channel.reduce((sum, { latency }) => sum + latency, 0);
      let offset = 0;
      for (const stop of channel) {
        Object.assign(stop, { firstSlot: slots, slots: length, offset, warden: entry.router });
        offset += stop.latency;
        entries.push(...this.stopsAt[stop.router].filter((it) => it.clockwise !== stop.clockwise));
      }
      entry.descends = entry.clockwise !== this.stopsAt[root][0];
      slots += length;
    }
    return slots;
  }
}
