import type { Fields } from '../inspect/values.ts';
import type { PacketFacts } from '../kernel/facts.ts';
import type { Measuring } from '../kernel/measuring.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import type { Block, Part } from '../parts/part.ts';
import { integer, name, optional, range, setting, type Settings } from '../parts/settings.ts';

export const vcRange = range(integer('count', 0, limits.vcs - 1));

/** Spread into the settings of every traffic part. */
export const classSettings = {
  class: optional(
    name,
    'one class for all',
    'Blocks share a queue at each node while they agree in class, priority and VCs.',
  ),
  priority: setting(integer('count', 0, 255), 0, 'Higher priorities win at sources and in allocators.'),
  vcs: optional(vcRange, 'all of them', 'The virtual channels that its packets may use, such as `0..1`.'),
  subnet: optional(integer('count', 0), 'one drawn for each packet', 'The subnet that its packets take.'),
};

/** A packet before it enters the network. One object is reused, and arrives filled from `classSettings`. */
export interface PacketSpec {
  createdAt: number;
  dst: number;
  /** Makes it a multicast, to two nodes or more. `dst` is the first. See `checkDelivery`. */
  destinations?: readonly number[];
  /** The `origin` of the packet that it answers or passes on. The workload must then have `owes`. */
  origin?: number;
  size: number;
  /** An index into the part's `packetKinds`. */
  kind: number;
  /** The workload's own number, handed back on delivery. */
  tag: number;
  firstVc: number;
  lastVc: number;
  /** -1 has one drawn. */
  subnet: number;
}

export function blankSpec(): PacketSpec {
  return {
    createdAt: 0,
    dst: 0,
    size: 1,
    kind: 0,
    tag: 0,
    firstVc: 0,
    lastVc: 0,
    subnet: -1,
    origin: undefined,
    destinations: undefined,
  };
}

/** What a packet does at a memory. */
export interface Access {
  readonly command: 'write' | 'read' | 'completion';
  /** Of its first word. */
  readonly address: number;
  /** A read is answered by a completion for each. */
  readonly words: number;
  /** Where its first word goes in the requester's completion buffer. Missing where none was claimed. */
  readonly entry?: number;
}

/** What multicast tables have an entry for. It is one object for all its packets, and belongs to one source. */
export interface Tree {
  /** Which of its source's values it carries, where they do not all go the same way. */
  readonly value?: number;
  readonly destinations: readonly number[];
}

export interface Multicasts {
  trees(source: number): readonly Tree[];
  /** That of the packet after the source's first `sequence`, if it is a multicast. */
  treeOf(source: number, sequence: number): Tree | undefined;
}

/** A place for an agent inside a router. */
export type Socket = 'directory' | 'memory';

/** A workload's agents that sit inside routers which have their socket. Elsewhere they are at their nodes. */
export interface Residents {
  /** Nothing for a source that is always at its node. */
  sender(source: number): Socket | undefined;
  /** Who takes the packets of a kind. */
  receiver(kind: number): Socket | undefined;
  /** Comes before `delivered`, with the port by which the packet entered the router. */
  collected(tag: number, input: number): void;
}

/** A running traffic block: a set of sources, numbered from 0, each a first-in first-out queue at one node. */
export interface Workload extends Measuring {
  /** The node of each source. */
  readonly nodes: readonly number[];
  readonly residents?: Residents;
  readonly multicasts?: Multicasts;
  /**
   * The cycle of the source's next packet, after the `created` so far; Infinity for none. When that moves
   * earlier, call `simulation.sources.wake`.
   */
  due(source: number, created: number): number;
  /** For a source that can be due just to read on: whether it has a packet now. If not, `due` must have moved. */
  ready?(source: number): boolean;
  /** The packet that is due joins the source's queue. */
  create(source: number, packet: PacketSpec): void;
  /** Describes a waiting packet; position 0 is the oldest. */
  peek(source: number, position: number, packet: PacketSpec): void;
  /** The oldest packet leaves the queue. */
  take(source: number, packet: PacketSpec): void;
  /** Where its sources have bursts: the packets that one creates in the first `cycles`, on average. */
  meanCreated?(cycles: number): number | undefined;
  /** Whether the source's packets go ahead of the others that wait in its node's queue. */
  urgent?(source: number): boolean;
  /** The first cycle in which a packet's flit may leave its source. Missing where flits follow without gaps. */
  flitDue?(tag: number, index: number): number;
  /**
   * Asked as the tail of the packet in row `packet` comes off the ejection lane `lane`: whether it stays in the
   * node's buffer for now. If so, the workload frees that slot later with `fabric.release`.
   */
  keepsSlot?(packet: number, lane: number): boolean;
  /** For workloads that react. A source woken here can send in the same cycle. */
  delivered?(packet: PacketFacts, tag: number): void;
  dropped?(packet: PacketFacts, tag: number): void;
  /** Whether it has yet to create a packet with this `origin`, in answer to one that has been delivered. */
  owes?(origin: number): boolean;
  /** For routers that treat reads and their completions apart. The packet must be under way. */
  access?(kind: number, tag: number): Access;
  /** For routers that let a node hold up the network: whether the destination would take a packet of this kind now. */
  accepts?(kind: number): boolean;
  /** Where its data repeats: a flit's place in the pattern. */
  dataPhase?(packet: Pick<PacketFacts, 'id' | 'size'>, index: number): number;
  /** Writes the bits of a packet's flit, and returns true, unless they are to be random. It must be pure. */
  data?(packet: PacketFacts, index: number, words: Uint32Array): boolean;
}

/** The packets of one kind that a block sends, for the static analyses. */
export interface Stream {
  /** False where it ends or the network paces it, so that `packets` is only a relative weight. */
  readonly steady: boolean;
  /** -1 has one drawn. */
  readonly subnet: number;
  readonly sizes: readonly SizeShare[];
  /** Per cycle. */
  packets(src: number, dst: number): number;
}

/** A source creates at most `burst + rate * t` flits in any `t` cycles. */
export interface ArrivalCurve {
  readonly rate: number;
  readonly burst: number;
}

export interface SizeShare {
  readonly flits: number;
  readonly share: number;
}

/** Packets of one kind, for the deadlock analysis. */
export interface PacketKind {
  readonly name: string;
  readonly firstVc: number;
  readonly lastVc: number;
  /** -1 has one drawn. */
  readonly subnet: number;
  /** The kind that its destination answers with, where nothing limits how many answers wait there. */
  readonly answer?: number;
}

export interface TrafficPart<S extends Settings = Settings, W extends Workload = Workload> extends Part<S> {
  readonly keyword: 'traffic' | 'flow' | 'send' | 'task';
  /** Added to the fields of each source. */
  readonly sourceFields?: Fields<{ readonly workload: W; readonly source: number }>;
  /** Added to the fields of every router. */
  readonly routerFields?: Fields<{ readonly workload: W; readonly router: number }>;
  /** Added to the fields of every packet. They are null except for its own packets, while those are under way. */
  readonly packetFields?: Fields<{ readonly workload: W; readonly tag: number }>;
  /** Whether it ends by itself. */
  finite(block: Block<S>): boolean;
  /** Mean flits of the packets that its `rate` counts. */
  packetFlits?(block: Block<S>): number;
  /** Missing for one kind, on the block's VCs. */
  packetKinds?(block: Block<S>): readonly PacketKind[];
  /** One for each of its kinds. */
  streams?(block: Block<S>, model: Model): readonly Stream[];
  /** Of each of its sources, where they keep to one. */
  arrivalCurve?(block: Block<S>): ArrivalCurve | undefined;
  /** Whether `src` may ever send to `dst`. Missing where any pair may. */
  connects?(block: Block<S>, model: Model): (src: number, dst: number) => boolean;
  /** `index` is the block's place in `model.traffic`. */
  create(block: Block<S>, index: number, simulation: Simulation): W;
}

export type TrafficBlock = Block<Settings & typeof classSettings, TrafficPart>;

export function defineTraffic<S extends Settings, W extends Workload>(
  part: TrafficPart<S, W>,
): TrafficPart<S, W> {
  return part;
}

const endless = new WeakMap<Model['traffic'], boolean>();

/** Remembered, since each of many thousand `send` lines asks. */
export function hasEndlessTraffic({ traffic }: Model): boolean {
  const found = endless.get(traffic) ?? traffic.some((block) => !block.part.finite(block));
  endless.set(traffic, found);
  return found;
}

/** The name that a block's packets are counted under. */
export function trafficName(block: TrafficBlock, { topology }: Model): string {
  const { name, settings, part, at, to } = block;
  const given = name ?? settings.class ?? part.variant;
  if (given) return given;
  if (part.keyword === 'send' || !at || !to) return part.keyword;
  const nodes = (ids: readonly number[]): string =>
    ids.length === 1 ? topology.nodes[ids[0]].name : `${ids.length} nodes`;
  return `${part.keyword} ${nodes(at)} -> ${nodes(to)}`;
}
