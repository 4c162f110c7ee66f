// Routes in two legs would have a position for each destination, waypoint and router. So second legs are followed
// for each destination, and first legs afterwards for each waypoint. This keeps the account between the two.
import type { Legs } from '../routing/routing.ts';

/** Traffic per cycle, and who sends it as `By` bits, at each of some places. */
export class Inflow {
  readonly packets: Float64Array;
  readonly flits: Float64Array;
  readonly by: Uint8Array;

  constructor(places: number) {
    this.packets = new Float64Array(places);
    this.flits = new Float64Array(places);
    this.by = new Uint8Array(places);
  }

  add(place: number, by: number, packets: number, flits: number): void {
    this.by[place] |= by;
    this.packets[place] += packets;
    this.flits[place] += flits;
  }

  /** Adds the same at `offset` plus each of the first `count` of `places`. */
  addAll(
    places: Int32Array,
    count: number,
    offset: number,
    by: number,
    packets: number,
    flits: number,
  ): void {
    const { by: allBy, packets: allPackets, flits: allFlits } = this;
    for (let index = 0; index < count; index++) {
      const place = offset + places[index];
      allBy[place] |= by;
      allPackets[place] += packets;
      allFlits[place] += flits;
    }
  }

  clear(places = this.by.length): void {
    for (const column of [this.packets, this.flits, this.by]) column.fill(0, 0, places);
  }
}

export type Departure = (place: number, node: number, packets: number, flits: number) => void;

export class FirstLegs {
  /** By waypoint: the destination of some packet that goes there, or -1. */
  readonly dst: Int32Array;
  /** By inlet and waypoint. With shared waypoints, one place stands for each of them. */
  private readonly boarded: Inflow;
  private readonly columns: number;
  /** By router: what goes on from there to the destination in hand, and a node that it comes from. */
  private readonly arrived: Inflow;
  private readonly origin: Int32Array;
  private readonly list: Int32Array;

  /** An *inlet* is `node * subnets + subnet`. Without `loaded`, no traffic takes a detour. */
  constructor(
    private readonly legs: Legs,
    private readonly inlets: number,
    private readonly subnets: number,
    private readonly routersPerSubnet: number,
    private readonly loaded: boolean,
  ) {
    this.dst = new Int32Array(routersPerSubnet).fill(-1);
    this.columns = legs.shared ? 1 : routersPerSubnet;
    this.boarded = new Inflow(inlets * this.columns);
    this.arrived = new Inflow(routersPerSubnet * subnets);
    this.origin = new Int32Array(routersPerSubnet * subnets);
    this.list = new Int32Array(routersPerSubnet);
  }

  /**
   * Books the first legs of the inlets whose traffic to `dst` is sent `by` these, and has `resume` start the
   * second legs at their routers. It returns how many waypoints it went through.
   */
  book(dst: number, inflow: Inflow, by: number, resume: Departure): number {
    const { arrived } = this;
    let steps = 0;
    for (let subnet = 0; subnet < this.subnets; subnet++) {
      steps += this.legs.shared
        ? this.bookShared(dst, inflow, by, subnet)
        : this.bookEach(dst, inflow, by, subnet);
    }
    for (let router = 0; router < arrived.by.length; router++) {
      if (arrived.by[router] === 0) continue;
      this.dst[router % this.routersPerSubnet] = dst;
      resume(router, this.origin[router], arrived.packets[router], arrived.flits[router]);
    }
    arrived.clear();
    return steps;
  }

  /** Has `enter` start, at their inlets, the first legs to `waypoint` that are taken `by` these. */
  depart(waypoint: number, by: number, enter: Departure): void {
    const { boarded, columns } = this;
    for (let inlet = 0, at = waypoint % columns; inlet < this.inlets; inlet++, at += columns) {
      if (boarded.by[at] === by)
        enter(inlet, Math.floor(inlet / this.subnets), boarded.packets[at], boarded.flits[at]);
    }
  }

  private bookEach(dst: number, inflow: Inflow, by: number, subnet: number): number {
    const { list, boarded } = this;
    let steps = 0;
    for (let inlet = subnet, src = 0; inlet < this.inlets; inlet += this.subnets, src++) {
      if (inflow.by[inlet] !== by) continue;
      const count = this.legs.waypoints(src, dst, list);
      const share = Number(this.loaded) / count;
      const packets = share * inflow.packets[inlet];
      const flits = share * inflow.flits[inlet];
      boarded.addAll(list, count, inlet * this.columns, by, packets, flits);
      this.arrive(count, subnet, src, by, packets, flits);
      steps += count;
    }
    return steps;
  }

  private bookShared(dst: number, inflow: Inflow, by: number, subnet: number): number {
    const count = this.legs.waypoints(dst, dst, this.list);
    const share = Number(this.loaded) / count;
    let [packets, flits, origin] = [0, 0, -1];
    for (let inlet = subnet, src = 0; inlet < this.inlets; inlet += this.subnets, src++) {
      if (inflow.by[inlet] !== by) continue;
      this.boarded.add(inlet, by, share * inflow.packets[inlet], share * inflow.flits[inlet]);
      packets += share * inflow.packets[inlet];
      flits += share * inflow.flits[inlet];
      if (origin < 0 || src !== dst) origin = src;
    }
    if (origin >= 0) this.arrive(count, subnet, origin, by, packets, flits);
    return count;
  }

  /** At each of the waypoints that are listed. */
  private arrive(
    count: number,
    subnet: number,
    src: number,
    by: number,
    packets: number,
    flits: number,
  ): void {
    const { list, arrived, origin } = this;
    const first = subnet * this.routersPerSubnet;
    arrived.addAll(list, count, first, by, packets, flits);
    for (let index = 0; index < count; index++) origin[first + list[index]] = src;
  }
}
