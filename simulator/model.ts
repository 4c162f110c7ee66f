// The checked model: all that the simulator accepts. It never changes, so simulations can share one.
import type { Scope } from './inspect/scope.ts';
import type { EventType } from './kernel/events.ts';
import type { InstrumentBlock } from './kernel/instrument.ts';
import type { LinkBlock } from './link/link.ts';
import type { NetworkSettings } from './parts/network.ts';
import type { Block, Place } from './parts/part.ts';
import type { RunSettings } from './parts/run.ts';
import type { Result } from './result.ts';
import type { RouterBlock } from './router/router.ts';
import type { Routing, RoutingBlock } from './routing/routing.ts';
import type { Topology, TopologyBlock } from './topology/topology.ts';
import type { TrafficBlock } from './traffic/traffic.ts';

/** `EVENT [at SELECTION] [when EXPRESSION]`, compiled. */
export interface Trigger {
  readonly text: string;
  readonly event: EventType;
  /** Non-zero for each router, or link between routers, where it applies. */
  readonly routers?: Uint8Array;
  readonly links?: Uint8Array;
  /** Only packets of this traffic block, by its index in the model. */
  readonly traffic?: number;
  readonly when?: (scope: Scope) => boolean;
}

export interface Probe {
  readonly name: string;
  readonly trigger: Trigger;
  readonly place: Place;
}

export interface Assertion {
  readonly trigger: Trigger;
  readonly place: Place;
}

export interface Expectation {
  readonly text: string;
  readonly place: Place;
  /** It tests `verdict`. If it holds, that verdict is a success. */
  readonly namesVerdict: boolean;
  holds(result: Result): boolean;
  /** The fields that it read, with their values: "latency.packet.mean is 63.2". */
  found(result: Result): string;
}

export interface Model {
  readonly network: Block<NetworkSettings>;
  readonly topologyBlock: TopologyBlock;
  /** With its subnets. */
  readonly topology: Topology;
  readonly routingBlock: RoutingBlock;
  /** Over `topology`, subnets included. */
  readonly routing: Routing;
  /** The block in force at each router. Routers that are configured alike share one object. */
  readonly routers: readonly RouterBlock[];
  /** Likewise for each of `topology.links`. */
  readonly links: readonly LinkBlock[];
  readonly traffic: readonly TrafficBlock[];
  readonly instruments: readonly InstrumentBlock[];
  readonly run: Block<RunSettings>;
  readonly probes: readonly Probe[];
  readonly assertions: readonly Assertion[];
  readonly expectations: readonly Expectation[];
}
