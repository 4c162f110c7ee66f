// What a run comes to. This is the JSON that users store: fields are only ever added.
import type { Place } from './parts/part.ts';

export const verdicts = ['deadlocked', 'failed', 'stranded', 'saturated', 'completed'] as const;
export type Verdict = (typeof verdicts)[number];

/** What can become of a packet in a run with faults, from best to worst. */
export const outcomes = [
  'intact',
  'corrected',
  'resent',
  'corrupted',
  'misdelivered',
  'dropped',
  'stranded',
] as const;
export type Outcome = (typeof outcomes)[number];

/** In cycles. Null where no packet was measured, or the run saturated. */
export interface Distribution {
  readonly mean: number | null;
  readonly p50: number | null;
  readonly p99: number | null;
  readonly max: number | null;
}

export interface TrafficFigures {
  readonly packets: {
    readonly created: number;
    readonly delivered: number;
    readonly dropped: number;
    readonly inFlight: number;
  };
  /**
   * `packet` runs from creation to the tail's delivery, `network` from the head leaving its source. `head` runs
   * from creation until the last router forwards the head.
   */
  readonly latency: {
    readonly packet: Distribution;
    readonly network: Distribution;
    readonly head: Distribution;
  };
  /** Mean links between routers. */
  readonly hops: number | null;
  /** Flits per node per cycle, over all nodes, during measurement. */
  readonly throughput: { readonly offered: number; readonly accepted: number };
}

export interface LinkFigures {
  readonly id: number;
  readonly from: number;
  readonly fromPort: string;
  readonly to: number;
  readonly toPort: string;
  /** During measurement. */
  readonly flits: number;
  readonly utilization: number;
}

export interface EnergySplit {
  readonly total: number;
  readonly buffer: number;
  readonly crossbar: number;
  readonly arbiter: number;
  readonly link: number;
  readonly leakage: number;
}

export interface EnergyTotals extends EnergySplit {
  /** The mean power. */
  readonly perCycle: number | null;
  /** For each flit delivered. */
  readonly perFlit: number | null;
}

/** During measurement. */
export interface EnergyFigures extends EnergyTotals {
  /** `relative` unless a meter gives energies. */
  readonly unit: 'pJ' | 'relative';
  /** By id, each with the links that leave it or its nodes, so that they add up to the total. */
  readonly routers: readonly EnergySplit[];
  /** By id. */
  readonly links: readonly number[];
}

/** One buffer in the cycle of a deadlock. Its packet waits for the next entry, and the last for the first. */
export interface DeadlockChannel {
  /** "(0,0) -> (1,0) vc0" */
  readonly name: string;
  readonly router: number;
  readonly port: string | null;
  readonly vc: number | null;
  /** The link that feeds the buffer. */
  readonly link: number | null;
  readonly packet: number;
  readonly src: number;
  readonly dst: number;
  /** A phrase: "a virtual channel of east". */
  readonly wants: string;
}

export interface Deadlock {
  /** The last cycle in which anything in the knot moved. */
  readonly frozenAt: number;
  readonly channels: readonly DeadlockChannel[];
  /** Packets that can never move again, those stuck behind the cycle included. */
  readonly packets: number;
}

export interface Saturation {
  /** Packets waiting at sources when measurement ended. */
  readonly backlog: number;
  /** The busiest channel: "link (3,3) -> (4,3)", "ejection at node (7,7)". */
  readonly bottleneck: string;
  /** Its id, if it is a link between routers. */
  readonly link: number | null;
  readonly utilization: number;
}

export interface Failure {
  /**
   * `route`: the routing gave a packet no way on. `limit`: a queue overflowed. `read`: a core's script or a memory
   * access went wrong. These three end the run.
   */
  readonly kind: 'never' | 'expect' | 'route' | 'limit' | 'read';
  readonly message: string;
  readonly cycle: number;
  readonly place: Place | null;
}

export interface Result extends TrafficFigures {
  readonly format: 1;
  readonly verdict: Verdict;
  /** False where the network failed: the command line's exit status 1. */
  readonly success: boolean;
  readonly seed: number;
  readonly cycles: number;
  /** The cycles that were measured. */
  readonly window: { readonly start: number; readonly cycles: number };
  readonly deadlock: Deadlock | null;
  readonly saturation: Saturation | null;
  /** Measured packets that a fault holds up for good, or that were under way when the drain reached its limit. */
  readonly stranded: number;
  /** Packets of the whole run; null without faults. A misdelivered one counts as dropped in `packets`. */
  readonly scoreboard: Readonly<Record<Outcome, number>> | null;
  readonly failures: readonly Failure[];
  /** Traffic blocks of one name count together. */
  readonly traffic: readonly (TrafficFigures & { readonly name: string })[];
  /** How often each probe's trigger held. */
  readonly probes: Readonly<Record<string, number>>;
  /** What parts count for themselves, by name. */
  readonly metrics: Readonly<Record<string, number | null>>;
  readonly links: readonly LinkFigures[];
  readonly energy: EnergyFigures;
}
