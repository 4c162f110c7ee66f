// The latency of a packet that meets no other. Its head's delay adds up channel by channel, so the mean follows
// from the flows. Only the wait for credits depends on the route as a whole.
import { RandomStreams } from '../kernel/random.ts';
import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { profileOf } from '../router/router.ts';
import { RouteOptions } from '../routing/routing.ts';
import { straightOn } from '../topology/straight.ts';
import { arrivalsAlong, longestUnhindered, senderDelay } from './timing.ts';
import { eachPair, longestPacket, type Offered, type PlacedStream, type Volume } from './offered.ts';
import { selectable } from './route-graph.ts';
import { type Flows, stateWhenIdle } from './survey.ts';
import { Pace, type Work } from './work.ts';

/** Up to so many pairs, the stalls are worked out for each. Past that, they are those of a sample. */
const ALL_PAIRS = 4096;
const SAMPLE = 512;
/** Long packets make both numbers smaller, so that they have about so many flits in all. */
const FLITS_FOLLOWED = 1 << 18;

/** Means over the packets of the traffic. */
export interface ZeroLoad {
  readonly hops: number;
  /** From creation to the tail's delivery. It is the sum of the next three. */
  readonly latency: number;
  readonly head: number;
  readonly serialization: number;
  /** What the tail loses to flow control, slow links and slow routers. */
  readonly stalls: number;
  /** False where the stalls are those of a sample of unlike routes, or a router's profile is approximate. */
  readonly exact: boolean;
}

export function* zeroLoad(model: Model, offered: Offered, flows: Flows): Work<ZeroLoad> {
  const wiring = wiringOf(model);
  let hops = 0;
  let head = 0;
  flows.packets.forEach((packets, channel) => {
    const share = packets / offered.packets;
    if (wiring.link[channel] >= 0) hops += share;
    head += share * (senderDelay(wiring, channel, 'head') + wiring.latency[channel]);
    if (wiring.sender[channel] >= 0 && wiring.profiles[wiring.sender[channel]].timing.storesPackets)
      head += (flows.flits[channel] - packets) / offered.packets;
  });
  const unhindered = longestUnhindered(wiring);
  const bypasses = hasBypasses(model);
  let stalls = 0;
  let exact = wiring.profiles.every(({ timing }) => timing.exact);
  for (const block of model.instruments) {
    const delay = block.part.delay?.(block);
    head += delay?.cycles ?? 0;
    exact &&= !delay?.varies;
  }
  for (const placed of offered.streams) {
    const volume = offered.volumes.get(placed.stream);
    if (!volume || (longestPacket(placed.stream) <= unhindered && !bypasses)) continue;
    const own = yield* stallsOf(model, placed, volume);
    stalls += (own.mean * volume.packets) / offered.packets;
    head -= (own.saved * volume.packets) / offered.packets;
    exact &&= own.exact;
    yield;
  }
  const serialization = offered.flits / offered.packets - 1;
  return { hops, latency: head + serialization + stalls, head, serialization, stalls, exact };
}

function* stallsOf(
  model: Model,
  { stream, block }: PlacedStream,
  all: Volume,
): Work<{ mean: number; saved: number; exact: boolean }> {
  const nodes = model.topology.nodes.length;
  const flits = longestPacket(stream);
  const room = Math.max(16, FLITS_FOLLOWED / flits);
  // A pair below this rate is taken with a chance in proportion, and then stands for this much.
  const quantum = all.pairs > Math.min(room, ALL_PAIRS) ? all.packets / Math.min(room, SAMPLE) : 0;
  const walker = new Walker(model);
  const sample: { src: number; dst: number; weight: number }[] = [];
  // The traffic that is still to be passed over before a pair is taken. Random gaps avoid the pattern's own period.
  let gap = quantum * walker.random.next(0);
  yield* eachPair(block, nodes, (node, others, back) => {
    let left = gap;
    for (let index = 0; index < others.length; index++) {
      const src = back ? node : others[index];
      const dst = back ? others[index] : node;
      const rate = stream.packets(src, dst);
      if (rate === 0) continue;
      if (rate >= quantum) sample.push({ src, dst, weight: rate });
      else {
        for (left -= rate; left < 0; left += 2 * quantum * walker.random.next(0))
          sample.push({ src, dst, weight: quantum });
      }
    }
    gap = left;
  });

  const pace = new Pace();
  const bypasses = hasBypasses(model);
  const seen = new Set<number>();
  let [sum, saved, weights] = [0, 0, 0];
  for (const { src, dst, weight } of sample) {
    const route = walker.route(src, dst, stream.subnet);
    const arrivals = arrivalsAlong(wiringOf(model), route, flits);
    let stall = 0;
    for (const { flits: size, share } of stream.sizes) {
      if (share > 0) stall += share * (arrivals[size - 1] - arrivals[0] - (size - 1));
    }
    seen.add(stall);
    sum += weight * stall;
    if (bypasses) saved += weight * savedGoingStraight(model, route);
    weights += weight;
    if (pace.due((route.length * flits) >> 1)) yield;
  }
  const exact = seen.size <= 1 || (quantum === 0 && !walker.chose);
  return {
    mean: weights > 0 ? sum / weights : 0,
    saved: weights > 0 ? saved / weights : 0,
    exact,
  };
}

function hasBypasses(model: Model): boolean {
  return [...new Set(model.routers)].some((block) => profileOf(block).timing.straight !== undefined);
}

/** The cycles that a head gains in routers that are quicker straight on. */
function savedGoingStraight(model: Model, route: readonly number[]): number {
  const wiring = wiringOf(model);
  return route.slice(1).reduce((sum, channel, before) => {
    const router = wiring.sender[channel];
    const { timing } = wiring.profiles[router];
    if (timing.straight === undefined) return sum;
    const straight = straightOn(model.topology.routers[router], wiring.port[wiring.firstLane[route[before]]]);
    return straight === wiring.outputPort(channel) ? sum + timing.head - timing.straight : sum;
  }, 0);
}

/** Draws routes as an empty network would. Every route must arrive. */
class Walker {
  readonly random = new RandomStreams(1, 'analysis', 1);
  /** Whether chance has had a say. */
  chose = false;
  private readonly options = new RouteOptions();

  constructor(private readonly model: Model) {}

  route(src: number, dst: number, fixedSubnet: number): number[] {
    const { model, options } = this;
    const { routing, topology } = model;
    const wiring = wiringOf(model);
    const subnet = fixedSubnet < 0 ? this.below(topology.subnets) : fixedSubnet;
    const drawn = routing.starts?.state(src, dst, this.below(routing.starts.count(src, dst))) ?? 0;
    let state = stateWhenIdle(model, src, subnet, dst, drawn);
    const route = [wiring.injectionChannel(src, subnet)];
    for (let lane = wiring.firstLane[route[0]]; wiring.router[lane] >= 0;) {
      const router = wiring.router[lane];
      options.clear();
      routing.route({ router, inPort: wiring.port[lane], dst, state }, options);
      const option = this.select();
      const channel = wiring.firstOutput[router] + options.port[option];
      route.push(channel);
      state = options.state[option];
      lane = wiring.firstLane[channel];
    }
    return route;
  }

  private below(count: number): number {
    this.chose ||= count > 1;
    return this.random.below(0, count);
  }

  private select(): number {
    if (selectable(this.options) === 1) return 0;
    const weights = this.options.weight.slice(0, selectable(this.options));
    this.chose = true;
    let rest = this.random.next(0) * weights.reduce((a, b) => a + b);
    return Math.max(
      0,
      weights.findIndex((weight) => (rest -= weight) < 0),
    );
  }
}
