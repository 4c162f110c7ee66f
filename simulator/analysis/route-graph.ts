// Every route to one destination. A *position* is all that the relation can know of a packet: its router, its
// route state and, where that matters, its input. Routes that meet in a position go on alike, so the cost is that
// of the positions and not of the routes.
import type { Wiring } from '../kernel/wiring.ts';
import { RouteOptions, type RouteQuery, type Routing } from '../routing/routing.ts';

/** In place of a position, for a hop that leaves the network. */
export const OUT = -1;

/** A destination has at most two to the power of this many positions. */
export const POSITION_BITS = 17;

const BUCKETS = 1 << 15;
const STATE_STRIDE = 0x9e3779b1;

/** A position that the relation leaves with no way on, or with a hop that cannot be taken. */
export interface DeadEnd {
  readonly kind: 'no-route' | 'missing-link' | 'wrong-ejection';
  readonly position: number;
  readonly port: number;
}

export class RouteGraph {
  count = 0;
  /** Positions below this are reached by the file's traffic. */
  used = 0;
  readonly deadEnds: DeadEnd[] = [];

  // By position.
  readonly router: number[] = [];
  /** A node whose packets come here. */
  readonly origin: number[] = [];
  /** With one more entry, which ends the last position's hops. */
  readonly firstHop: number[] = [0];
  /** Its escape hop, or -1. */
  readonly escape: number[] = [];
  private readonly inPort: number[] = [];
  private readonly state: number[] = [];
  private readonly bucket: number[] = [];
  private readonly nextInBucket: number[] = [];
  private readonly entering: number[] = [];

  // By hop.
  readonly channel: number[] = [];
  readonly vcClass: number[] = [];
  readonly next: number[] = [];
  /** That a packet in an empty network takes it. */
  readonly chance: number[] = [];

  /** Positions in an order that no hop goes against. Those on or behind a loop are missing. */
  readonly order: number[] = [];

  private explored = 0;
  private stop = -1;
  private readonly buckets = new Int32Array(BUCKETS).fill(-1);
  private readonly query: RouteQuery = { router: 0, inPort: 0, dst: 0, state: 0 };
  private readonly options = new RouteOptions();
  private readonly readsInPort: boolean;

  constructor(
    private readonly routing: Routing,
    private readonly wiring: Wiring,
    private readonly routersPerSubnet: number,
  ) {
    this.readsInPort = routing.readsInPort ?? false;
  }

  get dst(): number {
    return this.query.dst;
  }

  /** Routes end early at the router `stop`, in any subnet. */
  reset(dst: number, stop = -1): void {
    for (let position = 0; position < this.count; position++) this.buckets[this.bucket[position]] = -1;
    this.count = this.used = this.explored = this.deadEnds.length = 0;
    this.query.dst = dst;
    this.stop = stop;
  }

  stopsAt(position: number): boolean {
    return this.stop >= 0 && this.router[position] % this.routersPerSubnet === this.stop;
  }

  /** The position of a packet from `origin` that has just come over `channel`. */
  behind(channel: number, state: number, origin: number): number {
    const lane = this.wiring.firstLane[channel];
    return this.at(this.wiring.router[lane], this.wiring.port[lane], state, origin);
  }

  at(router: number, port: number, state: number, origin: number): number {
    const inPort = this.readsInPort ? port : 0;
    const bucket = (router + Math.imul(state + (inPort << 7), STATE_STRIDE)) & (BUCKETS - 1);
    for (let it = this.buckets[bucket]; it >= 0; it = this.nextInBucket[it]) {
      if (this.router[it] === router && this.state[it] === state && this.inPort[it] === inPort) return it;
    }
    const position = this.count++;
    this.router[position] = router;
    this.inPort[position] = inPort;
    this.state[position] = state;
    this.origin[position] = origin;
    this.entering[position] = 0;
    this.bucket[position] = bucket;
    this.nextInBucket[position] = this.buckets[bucket];
    return (this.buckets[bucket] = position);
  }

  /** Follows the relation from every position so far. It gives up past `limit` positions, and returns false. */
  explore(limit: number): boolean {
    while (this.explored < this.count) {
      if (this.count > limit) return false;
      this.expand(this.explored++);
    }
    return true;
  }

  /** Fills `order`, and returns its length. */
  sort(): number {
    const { order, entering, firstHop, next } = this;
    let end = 0;
    for (let position = 0; position < this.count; position++) {
      if (entering[position] === 0) order[end++] = position;
    }
    for (let at = 0; at < end; at++) {
      for (let hop = firstHop[order[at]]; hop < firstHop[order[at] + 1]; hop++) {
        if (next[hop] !== OUT && --entering[next[hop]] === 0) order[end++] = next[hop];
      }
    }
    return end;
  }

  private expand(position: number): void {
    const { query, options, wiring } = this;
    const router = this.router[position];
    let hop = this.firstHop[position];
    this.escape[position] = -1;
    options.clear();
    if (!this.stopsAt(position)) {
      query.router = router;
      query.inPort = this.inPort[position];
      query.state = this.state[position];
      this.routing.route(query, options);
      if (options.count === 0) this.deadEnds.push({ kind: 'no-route', position, port: -1 });
    }
    const choices = selectable(options);
    let weight = 0;
    for (let option = 0; option < choices; option++) weight += options.weight[option];
    for (let option = 0; option < options.count; option++) {
      const port = options.port[option];
      const channel = wiring.firstOutput[router] + port;
      if (port < 0 || port >= wiring.ports(router) || wiring.vcs[channel] === 0) {
        this.deadEnds.push({ kind: 'missing-link', position, port });
        continue;
      }
      const node = wiring.node[channel];
      if (node >= 0 && node !== query.dst) {
        this.deadEnds.push({ kind: 'wrong-ejection', position, port });
        continue;
      }
      const next = node >= 0 ? OUT : this.behind(channel, options.state[option], this.origin[position]);
      if (next !== OUT) this.entering[next]++;
      if (option === options.escape) this.escape[position] = hop;
      this.channel[hop] = channel;
      this.vcClass[hop] = options.vcClass[option];
      this.chance[hop] = option < choices ? options.weight[option] / weight : 0;
      this.next[hop++] = next;
    }
    this.firstHop[position + 1] = hop;
  }
}

/** How many options a router selects among. The escape is one only where there is no other. */
export function selectable({ count, escape }: RouteOptions): number {
  return escape > 0 ? escape : count;
}
