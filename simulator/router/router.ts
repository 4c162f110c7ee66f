import type { Fields } from '../inspect/values.ts';
import type { Measuring } from '../kernel/measuring.ts';
import type { Queue } from '../kernel/queue.ts';
import type { WireFault } from '../kernel/signals.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import type { Block, Part } from '../parts/part.ts';
import type { Settings } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';

/** What links, sources and the static analyses need to know of a router. */
export interface RouterProfile {
  /** Per input. Each is a lane of the channel that feeds it. */
  readonly vcs: number;
  /** Flits per VC. */
  readonly depth: number;
  /** The credits that a downstream VC must have before a new packet gets it. */
  readonly vcReuse: VcReuse;
  /** The variant of its links, where the file names none. A channel follows the router that it enters. */
  readonly link: string;
  readonly timing: RouterTiming;
  /**
   * What a blocked packet keeps from the others, where that is more than its VC: its whole `output` until its tail
   * has passed, or the whole `router`, which then serves no input.
   */
  readonly holds?: 'output' | 'router';
  /** Where all its ports share one. */
  readonly datapath?: SharedDatapath;
  /**
   * Where each VC has wires of its own, to routers that have trunks too. A node then injects on one and ejects from
   * all. Trunks are all `vcs` wide, or differ in width.
   */
  readonly trunks?: 'equal' | TrunkWidth;
  readonly nodes?: NodeInterface;
  /** Whether it copies a multicast packet to several outputs. */
  readonly forks?: boolean;
  /** Whether it discards or passes on what it has no room for, and so needs no flow control. */
  readonly drops?: boolean;
}

/** How a packet that meets no other passes through, in cycles. */
export interface RouterTiming {
  /** From the head's arrival to its entering the link. */
  readonly head: number;
  /** Likewise for a body flit. */
  readonly body: number;
  /** In place of `head`, for one that goes straight on. */
  readonly straight?: number;
  /** The end of `body` that follows the spending of a credit, where a queue past the inputs takes the rest. */
  readonly send?: number;
  /** Added to the return of a credit to one of its outputs. */
  readonly credit?: number;
  /** Whether a head waits for its tail, on top of `head`. */
  readonly storesPackets?: boolean;
  /** Whether a flit that it has decided to send can still wait for its link. */
  readonly queuesAtOutputs?: boolean;
  /** In Hz, where these are cycles of a clock of its own. See `kernel/domains.ts`. */
  readonly clock?: number;
  /** Whether these tell the whole of it: no stage works in batches or on a faster clock. */
  readonly exact: boolean;
}

export interface SharedDatapath {
  /** The most flits that it forwards in a cycle. */
  readonly rate: number;
  /** Whether it keeps up that rate while it has flits that can go, and takes them in order of arrival. */
  readonly inOrder?: boolean;
}

/** The lanes of an output to a router of the same kind, or to a node. Other channels have one. */
export type TrunkWidth = (topology: Topology, router: number, port: number) => number;

/** How its nodes send and receive, where that is not as a neighbouring router would. */
export interface NodeInterface {
  /** Flits that a node may have outstanding. */
  readonly depth?: number;
  /** The variants of the channels from and to a node. */
  readonly links?: { readonly injection: string; readonly ejection: string };
  /** Whether the oldest packet of a node's queues goes first. */
  readonly byAge?: boolean;
  /** Whether a packet draws one VC, and keeps that number all the way. */
  readonly keepsVc?: boolean;
  /** Further input buffers, which agents inside it write to. Their lanes come after those of its ports. */
  readonly sockets?: { readonly names: readonly string[]; readonly depth: number };
}

export type VcReuse = 'tail_sent' | 'has_credit' | 'empty';

/** All routers that one block configures. They share arrays, and only those with work are visited. */
export interface RouterBank extends Measuring {
  /** A flit comes off a link. It is called before `step`, and must emit `flit.arrive`. */
  receive(lane: number, flit: number): void;
  /** One cycle. It must cost next to nothing for routers with no work. */
  step(): void;
  /** While the whole network is idle, cycles are skipped. */
  idle(): boolean;
  /** The buffer behind a lane that enters one of its routers. */
  input(lane: number): Queue;
  /** A router's buffers: the inputs in order, then any others. Unless `all`, a kind with very many may skip empty ones. */
  queues(router: number, all?: boolean): Queue[];
  /** Those of them that are not the kernel's buffers behind its channels. */
  furtherQueues?(router: number, all?: boolean): Queue[];
  /** The routers that hold flits. */
  occupied(): Iterable<number>;
  /** `source` has just created a packet. Returns whether it is an agent inside a router, which will take it. */
  adopt?(source: number): boolean;
  /** The flits that a head at the port `input` would queue behind for `output`, where it has such queues. */
  queuedFor?(router: number, input: number, output: number): number;
  /** A fault begins on a control line of an output. A kind that stores that line's value has it changed. */
  upset?(router: number, output: number, fault: WireFault): void;
}

/** A place in a router. `port` and `vc` are -1 above their level. */
export interface Site<B> {
  readonly bank: B;
  readonly router: number;
  readonly port: number;
  readonly vc: number;
}

/** The place of a site's router in its bank. */
export function unitOf({ bank, router }: Site<{ readonly simulation: Simulation }>): number {
  return bank.simulation.wiring.unit[router];
}

/** Fields that a kind adds to those that every router has, at each level of `router.in.west.vc[0]`. */
export type RouterFields<B> = Partial<
  Record<'router' | 'input' | 'inputVc' | 'output' | 'outputVc', Fields<Site<B>>>
>;

export interface RouterPart<
  S extends Settings = Settings,
  B extends RouterBank = RouterBank,
> extends Part<S> {
  readonly keyword: 'router';
  readonly fields: RouterFields<B>;
  /** Whether one bank has the routers of all its blocks, because they act on each other within a cycle. */
  readonly oneBank?: boolean;
  /** The control lines of each output that a fault can strike, with their widths, in a router of so many ports. */
  controlLines?(ports: number): Readonly<Record<string, number>>;
  profile(block: Block<S>): RouterProfile;
  /** `routers` are in ascending order. */
  create(block: Block<S>, routers: readonly number[], simulation: Simulation): B;
}

export type RouterBlock = Block<Settings, RouterPart>;

export function defineRouter<S extends Settings, B extends RouterBank>(
  part: Omit<RouterPart<S, B>, 'keyword'>,
): RouterPart<S, B> {
  return { keyword: 'router', ...part };
}

export function sendDelayOf({ timing }: RouterProfile): number {
  return timing.send ?? timing.body;
}

export function profileOf(block: RouterBlock): RouterProfile {
  return block.part.profile(block);
}

/** One for each block that is in force at some router. */
export function profilesOf({ routers }: Model): RouterProfile[] {
  return [...new Set(routers)].map(profileOf);
}
