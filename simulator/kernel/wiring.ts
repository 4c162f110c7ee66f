// The fixed index tables of a network.
//
// A *channel* is a one-way wire, numbered by its sender: first every router output, then each node's injection
// channel per subnet. A *lane* is one VC of a channel, numbered by its receiver: first every router input, then
// the ejection channels. So the sender's credit count and the receiver's buffer share one index.
import { linkParts } from '../link/index.ts';
import { type LinkBlock, linkSettings, serialisation } from '../link/link.ts';
import type { Model } from '../model.ts';
import { defaultsOf } from '../parts/settings.ts';
import {
  profileOf,
  type RouterBlock,
  type RouterProfile,
  sendDelayOf,
  type VcReuse,
} from '../router/router.ts';
import { inBaseCycles, timingInBaseCycles } from './domains.ts';

/** Cycles from a source sending a flit to its entering the injection channel. */
export const SOURCE_DELAY = 1;
/** And to its reaching the first router. */
export const INJECTION_DELAY = SOURCE_DELAY + 1;

export class Wiring {
  // By router. The first two have one more entry, which ends the last router's range.
  readonly firstOutput: Int32Array;
  readonly firstInputLane: Int32Array;
  /** Like all else here, in cycles of the base clock. */
  readonly profiles: readonly RouterProfile[];
  /** The length of one of its own cycles. It may be a fraction. */
  readonly period: Float64Array;
  /** Its index among the routers that share its block. */
  readonly unit: Int32Array;

  // By channel.
  readonly firstLane: Int32Array;
  /** 0 where nothing is connected. */
  readonly vcs: Int32Array;
  /** Until the last piece of a flit has arrived. */
  readonly latency: Int32Array;
  /** How many flits it carries side by side: one, or one for each lane of a trunk. */
  readonly wires: Int32Array;
  /** The fewest cycles between two flits on one wire. */
  readonly interval: Float64Array;
  /** See `FlowControl`. */
  readonly countsArrivals: Int32Array;
  /** -1 for an injection channel. */
  readonly sender: Int32Array;
  /** Its index in the topology's links, or -1. */
  readonly link: Int32Array;
  /** The node that it leaves or enters, or -1. */
  readonly node: Int32Array;
  readonly blocks: LinkBlock[];

  // By lane.
  /** -1 at an unconnected input. */
  readonly channel: Int32Array;
  /** -1 for an ejection lane. */
  readonly router: Int32Array;
  readonly port: Int32Array;
  readonly depth: Int32Array;
  /** Its sender's credits while it is empty. */
  readonly window: Int32Array;
  /** Cycles from a slot being freed until the sender may use it. */
  readonly feedback: Int32Array;

  readonly firstInjection: number;
  readonly firstEjectionLane: number;
  /** The channel of each of the topology's links. */
  readonly linkChannel: Int32Array;
  readonly maxVcs: number;

  /** By router: its profile before any trunk has widened its inputs. */
  private readonly declared: readonly RouterProfile[];
  private readonly defaultLinks = new Map<string, LinkBlock>();

  constructor(private readonly model: Model) {
    const { routers, nodes, links, subnets } = model.topology;
    const groups = new Map<RouterBlock, { profile: RouterProfile; size: number }>();
    this.unit = new Int32Array(routers.length);
    const profiles = model.routers.map((block, router) => {
      const group = groups.get(block) ?? { profile: profileOf(block), size: 0 };
      groups.set(block, group);
      this.unit[router] = group.size++;
      return group.profile;
    });
    this.declared = [...profiles];
    this.profiles = profiles;
    const { clock } = model.network.settings;
    this.period = Float64Array.from(profiles, ({ timing }) => clock / (timing.clock ?? clock));
    // A router has room for its widest trunk at every input.
    for (const [link, { from, fromPort, to }] of links.entries()) {
      const vcs = model.links[link].settings.channels ?? this.lanesBetween(from, fromPort, to);
      if (vcs > profiles[to].vcs) profiles[to] = { ...profiles[to], vcs };
    }
    this.maxVcs = profiles.reduce((most, { vcs }) => Math.max(most, vcs), 1);
    this.firstOutput = offsets(routers.map(({ ports }) => ports.length));
    this.firstInputLane = offsets(
      routers.map(({ ports }, router) => ports.length * profiles[router].vcs + this.socketsOf(router).length),
    );
    this.firstInjection = this.firstOutput[routers.length];
    this.firstEjectionLane = this.firstInputLane[routers.length];

    const channels = this.firstInjection + nodes.length * subnets;
    const ejectionLanes = nodes.flatMap(({ ejects }) =>
      ejects.map(({ router, port }) => this.lanesBetween(router, port, router)),
    );
    const lanes = ejectionLanes.reduce((sum, vcs) => sum + vcs, this.firstEjectionLane);
    const table = (length: number, fill: number): Int32Array => new Int32Array(length).fill(fill);
    this.firstLane = table(channels, -1);
    this.vcs = table(channels, 0);
    this.latency = table(channels, 0);
    this.interval = new Float64Array(channels).fill(1);
    this.wires = table(channels, 1);
    this.countsArrivals = table(channels, 0);
    this.sender = table(channels, -1);
    this.link = table(channels, -1);
    this.node = table(channels, -1);
    this.blocks = new Array<LinkBlock>(channels);
    this.channel = table(lanes, -1);
    this.router = table(lanes, -1);
    this.port = table(lanes, -1);
    this.depth = table(lanes, 0);
    this.window = table(lanes, 0);
    this.feedback = table(lanes, 0);
    this.linkChannel = table(links.length, -1);

    this.placeRouters();
    this.connectLinks();
    this.connectNodes();
    this.placeSockets();
    this.period.forEach((period, router) => {
      const profile = profiles[router];
      if (period > 1) profiles[router] = { ...profile, timing: timingInBaseCycles(profile.timing, period) };
    });
  }

  get lanes(): number {
    return this.channel.length;
  }

  get channels(): number {
    return this.firstLane.length;
  }

  ports(router: number): number {
    return this.firstOutput[router + 1] - this.firstOutput[router];
  }

  inputLane(router: number, port: number, vc = 0): number {
    return this.firstInputLane[router] + port * this.profiles[router].vcs + vc;
  }

  /** The names of a router's buffers for agents inside it. */
  socketsOf(router: number): readonly string[] {
    return this.profiles[router].nodes?.sockets?.names ?? [];
  }

  socketLane(router: number, socket: number): number {
    return this.inputLane(router, this.ports(router), socket);
  }

  /** Those that a channel feeds, in order. */
  inputLanes(router: number): number[] {
    const lanes = [];
    for (let lane = this.firstInputLane[router]; lane < this.firstInputLane[router + 1]; lane++) {
      if (this.channel[lane] >= 0) lanes.push(lane);
    }
    return lanes;
  }

  injectionChannel(node: number, subnet: number): number {
    return this.firstInjection + node * this.model.topology.subnets + subnet;
  }

  /** The port that a router's channel leaves by. */
  outputPort(channel: number): number {
    return channel - this.firstOutput[this.sender[channel]];
  }

  vcOf(lane: number): number {
    const router = this.router[lane];
    return lane - (router < 0 ? this.firstLane[this.channel[lane]] : this.inputLane(router, this.port[lane]));
  }

  /** The most flits that a channel carries in a cycle. */
  capacity(channel: number): number {
    return this.wires[channel] / this.interval[channel];
  }

  /** That of the router that drives a channel, or whose node does. */
  periodOf(channel: number): number {
    const sender = this.sender[channel];
    return this.period[sender < 0 ? this.router[this.firstLane[channel]] : sender];
  }

  /** A lane's wire, named by the first lane on it. */
  wireOf(lane: number): number {
    const channel = this.channel[lane];
    return this.wires[channel] > 1 ? lane : this.firstLane[channel];
  }

  /** Whether `Fabric.send` will do for all of a router's outputs. */
  hasPlainOutputs(router: number): boolean {
    return this.arePlain(this.firstOutput[router], this.firstOutput[router + 1]);
  }

  /** The same for the channels from `first` until before `end`. */
  arePlain(first: number, end: number): boolean {
    for (let channel = first; channel < end; channel++) {
      if (this.interval[channel] > 1 || this.countsArrivals[channel]) return false;
    }
    return true;
  }

  /** Whether it has no flow control, so that its credits mean nothing. */
  isUnchecked(channel: number): boolean {
    return this.blocks[channel].part.unchecked === true;
  }

  /** The credits that a lane must have before a new packet gets it. */
  creditsNeeded(reuse: VcReuse, lane: number): number {
    return reuse === 'tail_sent' ? 0 : reuse === 'has_credit' ? 1 : this.window[lane];
  }

  private placeRouters(): void {
    this.profiles.forEach(({ vcs, depth }, router) => {
      this.sender.fill(router, this.firstOutput[router], this.firstOutput[router + 1]);
      const first = this.firstInputLane[router];
      for (let lane = first; lane < this.firstInputLane[router + 1]; lane++) {
        this.router[lane] = router;
        this.port[lane] = Math.min(Math.floor((lane - first) / vcs), this.ports(router) - 1);
        this.depth[lane] = depth;
      }
    });
  }

  /** No channel feeds a socket. To the routing, it is the port of its router's node. */
  private placeSockets(): void {
    for (const { router, port } of this.model.topology.nodes.flatMap(({ injects }) => injects)) {
      const sockets = this.profiles[router].nodes?.sockets;
      if (!sockets) continue;
      const range = [this.socketLane(router, 0), this.firstInputLane[router + 1]] as const;
      this.port.fill(port, ...range);
      this.depth.fill(sockets.depth, ...range);
    }
  }

  private connectLinks(): void {
    this.model.topology.links.forEach(({ from, fromPort, to, toPort, latency }, link) => {
      const channel = this.firstOutput[from] + fromPort;
      const block = this.model.links[link];
      this.link[channel] = link;
      this.linkChannel[link] = channel;
      this.connect(channel, this.inputLane(to, toPort), to, block, block.settings.latency ?? latency);
    });
  }

  private connectNodes(): void {
    let ejectionLane = this.firstEjectionLane;
    this.model.topology.nodes.forEach(({ injects, ejects }, node) => {
      injects.forEach(({ router, port }, subnet) => {
        const channel = this.injectionChannel(node, subnet);
        this.node[channel] = node;
        this.connect(channel, this.inputLane(router, port), router, this.defaultLink(router, 'injection'), 1);
      });
      for (const { router, port } of ejects) {
        const channel = this.firstOutput[router] + port;
        this.node[channel] = node;
        this.connect(channel, ejectionLane, router, this.defaultLink(router, 'ejection'), 1);
        ejectionLane += this.vcs[channel];
      }
    });
  }

  /** The lanes of a router's output that leads to the router `like`, or to a node of its own. */
  private lanesBetween(router: number, port: number, like: number): number {
    const { trunks, vcs } = this.declared[like];
    if (typeof trunks !== 'function') return vcs;
    const width = this.profiles[router].trunks;
    return typeof width === 'function' ? width(this.model.topology, router, port) : 1;
  }

  /** The channel gets the VCs and depth of the router `like`. */
  private connect(channel: number, firstLane: number, like: number, block: LinkBlock, latency: number): void {
    const { trunks, nodes } = this.profiles[like];
    const sender = this.sender[channel] < 0 ? undefined : this.profiles[this.sender[channel]];
    const depth = (sender ? undefined : nodes?.depth) ?? this.profiles[like].depth;
    const injected = trunks ? 1 : this.profiles[like].vcs;
    const vcs = sender
      ? (block.settings.channels ?? this.lanesBetween(this.sender[channel], this.outputPort(channel), like))
      : injected;
    const ends = { latency, sender, sendDelay: sender ? sendDelayOf(sender) : SOURCE_DELAY, depth };
    const { window, feedback, countsArrivals, interval = 1 } = block.part.flowControl(block, ends);
    this.firstLane[channel] = firstLane;
    const period = this.periodOf(channel);
    const cycles = serialisation(block, this.model, period);
    this.vcs[channel] = vcs;
    this.wires[channel] = trunks && sender?.trunks ? vcs : 1;
    this.latency[channel] = inBaseCycles(latency + Math.ceil(cycles) - 1, period);
    this.interval[channel] = Math.max(interval, cycles) * period;
    this.countsArrivals[channel] = countsArrivals ? 1 : 0;
    this.blocks[channel] = block;
    for (let lane = firstLane; lane < firstLane + vcs; lane++) {
      this.channel[lane] = channel;
      this.depth[lane] = depth;
      this.window[lane] = window;
      this.feedback[lane] = inBaseCycles(feedback, this.period[like]);
    }
  }

  /** A node is joined to its router by that router's own kind of link. */
  private defaultLink(router: number, end: 'injection' | 'ejection'): LinkBlock {
    const variant = this.profiles[router].nodes?.links?.[end] ?? this.profiles[router].link;
    let block = this.defaultLinks.get(variant);
    if (!block) {
      const part = linkParts.find((it) => it.variant === variant);
      if (!part) throw new Error(`No link kind is registered as ${variant}`);
      block = {
        part,
        settings: { ...defaultsOf(linkSettings), ...defaultsOf(part.settings) },
        written: new Map(),
      };
      this.defaultLinks.set(variant, block);
    }
    return block;
  }
}

/** Where each of `sizes` starts when they are laid end to end, and where the last one ends. */
export function offsets(sizes: readonly number[] | Int32Array): Int32Array {
  const starts = new Int32Array(sizes.length + 1);
  sizes.forEach((size, index) => (starts[index + 1] = starts[index] + size));
  return starts;
}

const wirings = new WeakMap<Model, Wiring>();

/** Made once for each model. */
export function wiringOf(model: Model): Wiring {
  const wiring = wirings.get(model) ?? new Wiring(model);
  wirings.set(model, wiring);
  return wiring;
}
