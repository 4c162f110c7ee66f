import { Types } from '../inspect/values.ts';
import type { Emitter } from '../kernel/bus.ts';
import { defineEvent } from '../kernel/events.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Topology } from '../topology/topology.ts';
import { domains } from './domains.ts';
import { follow } from './paths.ts';
import { defineRouting, type RouteOptions, type RouteQuery, type Routing, type Selector } from './routing.ts';
import { selectionSettings } from './selection.ts';
import { minimalPaths } from './shortest.ts';

export const routeDivert = defineEvent(
  'route.divert',
  'packet',
  'congestion sends a packet another way than XY would',
  {
    output: { type: Types.port, doc: 'The output port.' },
  },
);

export const reroute = { ...selectionSettings.reroute, default: true };

/** Minimal routing whose options come in the order of their dimensions, so that the first is the way of XY. */
export function divertingXy(topology: Topology, selector: (simulation: Simulation) => Selector): Routing {
  return { ...follow(topology, minimalPaths(topology, 'any'), true), selector };
}

/** Takes the way of XY unless `prefer` names another, and announces that. */
export abstract class Diverter implements Selector {
  private readonly divert: Emitter;

  constructor(protected readonly simulation: Simulation) {
    this.divert = simulation.emitter(routeDivert);
  }

  choose(query: Readonly<RouteQuery>, options: RouteOptions, packet: number): number {
    const option = this.prefer(query, options);
    if (option > 0) this.announce(query, options.port[option], packet);
    return option;
  }

  announce({ router, inPort }: Readonly<RouteQuery>, port: number, packet: number): void {
    const { divert, simulation } = this;
    if (divert.on) divert.with(port).atRouter(router, inPort, -1, simulation.packetFacts(packet));
  }

  protected abstract prefer(query: Readonly<RouteQuery>, options: RouteOptions): number;
}

class FirstReady extends Diverter {
  protected prefer({ router }: Readonly<RouteQuery>, options: RouteOptions): number {
    const { wiring, fabric } = this.simulation;
    for (let option = 0; option < options.count; option++) {
      const channel = wiring.firstOutput[router] + options.port[option];
      for (let vc = 0; vc < wiring.vcs[channel]; vc++)
        if (fabric.credits(wiring.firstLane[channel] + vc) > 0) return option;
    }
    return 0;
  }
}

export const dynamicXy = defineRouting({
  variant: 'dynamic_xy',
  doc: 'Along x if that neighbour has room, and otherwise along y if that one has and it shortens the trip. It forbids no turn, so it can deadlock.',
  settings: { reroute },
  events: [routeDivert],
  domain: domains.plainFlatMeshes,
  build: (_, topology) => divertingXy(topology, (simulation) => new FirstReady(simulation)),
});
