// How any buffer looks from outside. Deadlock search, `why`, the Variables view and the picture know routers
// only through this.
import type { FlitFacts, PacketFacts } from './facts.ts';

/** A view made on demand. It is valid until the simulation moves. */
export interface Queue {
  /** The same for every view of one buffer, and unique in the network. */
  readonly key: string;
  readonly role: 'input' | 'output' | 'inner' | 'source';
  /** Within its router: "west vc0". */
  readonly name: string;
  readonly router: number;
  /** -1 where it has none. */
  readonly port: number;
  readonly vc: number;
  readonly capacity: number;
  readonly occupancy: number;
  /** The last cycle in which a flit entered it or its front flit got further. */
  readonly changedAt: number;
  /** Front first. */
  flits(): FlitFacts[];
  /** What the front flit needs next. Nothing where the queue is empty. */
  wait(): Wait | undefined;
}

export interface Wait {
  /** One word: `route`, `vc`, `credit`, `switch`, or one of the router kind's own. */
  readonly reason: string;
  /** Completes "waiting for ...": "a credit from east vc1". */
  readonly wants: string;
  /** Who has what it wants. */
  readonly blockers: readonly Blocker[];
  /** Only a move of a blocker's front flit can free it: no credit, timer or repair is pending. */
  readonly stuck: boolean;
  /** A fault has closed one of its ways for good. If it is stuck, it is stranded, and never part of a deadlock. */
  readonly broken?: boolean;
}

export interface Blocker {
  readonly queue: Queue;
  readonly packet: PacketFacts | undefined;
  /** A phrase with the packet as its subject: "holds east vc1". */
  readonly does: string;
}
