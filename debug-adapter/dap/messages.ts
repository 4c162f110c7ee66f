// The debug adapter's own requests and event, which feed the network view. Types only.
//
// The view pulls. While the simulation runs it asks for one frame at a time, and the adapter answers between
// slices of the run, so a slow view never queues frames and a hidden one costs nothing.
import type { Drawing, NoDrawing } from '../../simulator/drawing.ts';
import type { WaitStep } from '../engine/waits.ts';

export type { Drawing, NoDrawing };

type Nothing = Record<string, never>;

export interface ViewRequests {
  'noc/network': { args: Nothing; body: Network };
  /** `layer` names the heat layer to fill in, `router` the router to open. */
  'noc/frame': { args: { layer?: string; router?: number }; body: Frame };
  'noc/timeline': { args: Nothing; body: Timeline };
  /** Like the console's `goto`; it interrupts a run. Answered on arrival, with a `stopped` event. */
  'noc/goto': { args: { cycle: number }; body: Nothing };
  /** Like the console's `follow`. */
  'noc/follow': { args: { packet: number }; body: Nothing };
  /** Makes this the router in the `Router` scope of the network's stack frame. */
  'noc/select': { args: { router: number }; body: Nothing };
  /** Continue at this pace, with a `continued` event; during a run, change to it. `pause` ends it. */
  'noc/play': { args: { cyclesPerSecond: number }; body: Nothing };
  /** The function breakpoints and the faults that a right click offers. */
  'noc/triggers': {
    args: { router: number } | { link: number };
    body: { triggers: TriggerOffer[]; faults: FaultOffer[] };
  };
  /** Like the console's `fault`. */
  'noc/fault': { args: { fault: string }; body: Nothing };
}

export interface ViewEvents {
  /**
   * A frame would now differ: the run stopped, resumed or restarted, or the focus moved. Sent only to a client
   * that has asked for `noc/network`.
   */
  'noc/changed': Nothing;
}

export interface Network {
  /** Goes up when a restart loads the file again. */
  readonly revision: number;
  readonly drawing: Drawing | NoDrawing;
  readonly layers: readonly HeatLayer[];
}

export interface HeatLayer {
  /** "Link load" */
  readonly name: string;
  readonly over: 'links' | 'routers';
  /** "flits/cycle" */
  readonly unit: string;
}

/** The state after a cycle. */
export interface Frame {
  /** That of the network which it belongs to. */
  readonly revision: number;
  readonly cycle: number;
  readonly running: boolean;
  /** How full each input port is, in percent rounded up: every port of router 0, then of router 1, and so on. */
  readonly fill: readonly number[];
  /**
   * Four integers for each flit on a link between routers: the link, the packet's id, 1 for a head plus 2 for a
   * tail plus 4 if a fault has changed its bits, and how far along the link it is, in percent.
   */
  readonly flits: readonly number[];
  readonly heat?: Heat;
  readonly focus?: Focus;
  /** The deadlock's cycle once there is one; otherwise what the focused packet waits for, if it is held up. */
  readonly waits?: Waits;
  readonly inside?: RouterInside;
  /** Only where the file has a fault. */
  readonly damage?: Damage;
}

/** Each `text` says what is wrong: "down for good". */
export interface Damage {
  /** Those that are down. */
  readonly links: readonly { readonly link: number; readonly text: string }[];
  readonly routers: readonly RouterDamage[];
}

export interface RouterDamage {
  readonly router: number;
  /** `impaired`: a control wire or a node's port has failed. `unused`: the routing leaves its nodes out. */
  readonly state: 'down' | 'impaired' | 'unused';
  readonly text: string;
}

export interface Heat {
  readonly layer: string;
  /** For each link or router, to three significant digits. */
  readonly values: readonly number[];
  /** What the values cover: "cycles 900 to 1000", "now". */
  readonly span: string;
}

export interface Focus {
  readonly packet: number;
  /** Nodes. */
  readonly src: number;
  readonly dst: number;
  /** The routers that it has reached, oldest first. */
  readonly path: readonly Hop[];
  /** Only where it has copies, or there are other packets in its exchange, such as replies. */
  readonly related?: Related;
}

/** What the focused packet and all that are related to it cover together. */
export interface Related {
  readonly packets: readonly number[];
  /** Each on its way to each of its destinations, in words. Empty during a run. */
  readonly relatives: readonly { readonly packet: number; readonly text: string }[];
  /** The nodes that they are bound for. */
  readonly destinations: readonly number[];
  /** Those that they have reached so far. */
  readonly routers: readonly number[];
  readonly links: readonly number[];
}

export interface Hop {
  readonly router: number;
  /** The link by which it left; missing until then, and at the last router. */
  readonly link?: number;
  /** The id of this router's frame in the call stack. */
  readonly frameId: number;
}

export interface Waits {
  /** In a deadlock the last step waits for the first. */
  readonly deadlock: boolean;
  /** Each waits for the next. */
  readonly steps: readonly WaitStep[];
}

export interface RouterInside {
  readonly router: number;
  readonly queues: readonly QueueView[];
  /** For each connected output, the flits that each VC may still send; null where there is no limit. */
  readonly outputs: readonly { readonly port: number; readonly credits: readonly (number | null)[] }[];
  /** This cycle's `vc.allocate` and `switch.grant` events. */
  readonly grants: readonly Grant[];
  /** The fields that its kind, the routing and the instruments add to a router. */
  readonly rows: readonly Row[];
}

export interface QueueView {
  /** "west vc0" */
  readonly name: string;
  /** -1 where it has none. */
  readonly port: number;
  /** Null where there is no limit. */
  readonly capacity: number | null;
  readonly occupancy: number;
  /** Front first; at most 64. */
  readonly flits: readonly FlitView[];
  /** Completes "waiting for ...". */
  readonly wants?: string;
  /** The fields that the router's kind adds to this buffer, such as the state of a VC. Null ones are left out. */
  readonly rows: readonly Row[];
}

export interface FlitView {
  readonly packet: number;
  /** "H12" */
  readonly label: string;
}

export interface Grant {
  /** What was granted: "VC", "switch". */
  readonly what: string;
  readonly flit: FlitView;
  /** "west vc0", "east vc1" */
  readonly from: string;
  readonly to: string;
}

export interface Row {
  readonly name: string;
  readonly value: string;
}

export interface Timeline {
  /** The furthest cycle that has been simulated. */
  readonly reached: number;
  /** Sample `i` of a series covers the cycles from `i * cyclesPerSample`. There are at most about 1,000. */
  readonly cyclesPerSample: number;
  /** Throughput and occupancy. */
  readonly series: readonly {
    readonly name: string;
    readonly unit: string;
    readonly values: readonly number[];
  }[];
  /** Cycles in which a breakpoint or exception stopped the run, ascending; at most about 1,000. */
  readonly hits: readonly number[];
}

export interface TriggerOffer {
  /** "a flit arrives" */
  readonly label: string;
  /** "flit.arrive at (1,0)" */
  readonly trigger: string;
}

export interface FaultOffer {
  /** "fail the link" */
  readonly label: string;
  /** What follows the keyword: "link (0,0) -> (1,0)". */
  readonly fault: string;
}
