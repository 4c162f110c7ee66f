import type { RouterHandle } from '../../inspect/router-shape.ts';
import { field, type Fields, oneOf, Types } from '../../inspect/values.ts';
import { CoreEvents, defineEvent } from '../../kernel/events.ts';
import type { PacketFacts } from '../../kernel/facts.ts';
import type { Instrument, InstrumentPart } from '../../kernel/instrument.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { refuse } from '../../parts/part.ts';
import { boolean, setting } from '../../parts/settings.ts';
import { Grid } from '../../topology/grid.ts';
import type { Topology } from '../../topology/topology.ts';
import { defineRouting } from '../routing.ts';
import { type RegionMap, statuses } from './map.ts';
import { phases, RegionRouting } from './relation.ts';

const RegionEvents = {
  detour: defineEvent('route.detour', 'flit', 'a head takes a link that leads away from its destination', {
    extra: { type: Types.count, doc: 'Links beyond the shortest path of a whole mesh, so far.' },
  }),
  turn: defineEvent('route.descend', 'flit', 'a head turns from going up to going down'),
  enter: defineEvent('highway.enter', 'flit', 'a head leaves for a highway'),
  leave: defineEvent('highway.leave', 'flit', 'a head comes to the end of a highway'),
};

/** The links beyond the shortest path of a whole mesh, for a packet that has come to `router` in so many hops. */
function detourOf(
  { routers, nodes }: Topology,
  { src, dst }: PacketFacts,
  router: number,
  hops: number,
): number {
  const end = routers[nodes[dst].ejects[0].router].coordinates;
  const distance = (from: number): number =>
    routers[from].coordinates.reduce((sum, it, axis) => sum + Math.abs(it - end[axis]), 0);
  return hops + distance(router) - distance(nodes[src].injects[0].router);
}

/** Tells what each hop of a head means on the map. */
class RegionObserver implements Instrument {
  private readonly routing: RegionRouting;

  constructor(simulation: Simulation) {
    this.routing = simulation.model.routing as RegionRouting;
    const { model, wiring, packets, flits, buffers } = simulation;
    const { map } = this.routing;
    const [detour, turn, enter, leave] = Object.values(RegionEvents).map((type) => simulation.emitter(type));
    // By input lane: the route state that its head came with.
    const arrivedIn = simulation.state.int32(wiring.firstEjectionLane);
    const routed = simulation.emitter(CoreEvents.flitRoute);
    routed.listen(({ router, port, vc }) => {
      arrivedIn[wiring.inputLane(router, port, vc)] = packets.routeState[flits.packetOf(routed.flitNumber)];
    });
    const allocated = simulation.emitter(CoreEvents.vcAllocate);
    allocated.listen(({ router, port, vc, link, packet }) => {
      const lane = wiring.inputLane(router, port, vc);
      const next = wiring.router[buffers.held(lane)];
      const head = allocated.flitNumber;
      if (leave.on && link >= 0 && map.available(router) && !map.available(model.topology.links[link].from))
        leave.atInput(lane, head);
      if (next < 0 || !packet) return;
      if (enter.on && map.available(router) && !map.available(next)) enter.atInput(lane, head);
      if (turn.on && packets.routeState[flits.packetOf(head)] > arrivedIn[lane]) turn.atInput(lane, head);
      if (!detour.on) return;
      const extra = detourOf(model.topology, packet, next, packet.hops + 1);
      if (extra > detourOf(model.topology, packet, router, packet.hops))
        detour.with(extra).atInput(lane, head);
    });
  }

  metrics(): Record<string, number> {
    return { unavailable_nodes: this.routing.absent.size };
  }
}

const observer: InstrumentPart<Record<string, never>, RegionObserver> = {
  keyword: 'routing',
  variant: 'regions',
  doc: 'The map of regions.',
  settings: {},
  events: Object.values(RegionEvents),
  metrics: { unavailable_nodes: { type: Types.count, doc: 'Nodes whose router is out of use.' } },
  create: (_, simulation) => new RegionObserver(simulation),
};

function mapOf({ simulation }: RouterHandle): RegionMap {
  return (simulation.model.routing as RegionRouting).map;
}

const router: Fields<RouterHandle> = {
  status: field(oneOf(statuses), 'Whether the router is in use.', (it) => mapOf(it).status[it.router]),
  status_reason: field(Types.text, 'Why it is not healthy.', (it) => mapOf(it).reason[it.router] ?? null),
  highway: field(Types.boolean, 'Whether a highway runs through it.', (it) =>
    mapOf(it).highway.has(it.router),
  ),
  dead_ports: field(Types.text, 'The ports whose link is dead.', (it) => {
    const { ports } = it.simulation.model.topology.routers[it.router];
    return (
      mapOf(it)
        .deadPorts(it.router)
        .map((port) => ports[port])
        .join(', ') || null
    );
  }),
};

const inputVc: Fields<RouterHandle> = {
  detour: field(Types.count, 'For a head at its front: the links beyond a shortest path, so far.', (it) => {
    const { model, wiring } = it.simulation;
    const front = it.bank
      .input(wiring.inputLane(it.router, it.port, it.vc))
      .flits()
      .at(0);
    return front?.head ? detourOf(model.topology, front.packet, it.router, front.packet.hops) : null;
  }),
};

export const regions = defineRouting({
  variant: 'regions',
  doc: 'Plans round the faults that are there for good from cycle 0: it takes regions of routers out of use, and routes up and down among the rest. Nodes in a region neither send nor receive.',
  settings: {
    semi_faulty: setting(
      boolean,
      true,
      'Whether a router that has lost a port stays in use, and highways cross the regions.',
    ),
  },
  domain: {
    description: 'a mesh with one node at each router',
    includes: ({ geometry, nodes, routers }) =>
      geometry instanceof Grid && geometry.plain && !geometry.wraps && nodes.length === routers.length,
  },
  fields: { router, inputVc },
  packetFields: {
    phase: {
      type: oneOf(phases),
      doc: 'Whether it may still go up. Null without faults, and outside the network.',
    },
  },
  observer,
  check: (_, { topology }) =>
    topology.subnets > 1
      ? [refuse('incompatible', 'This routing plans for one subnet. Remove `subnets`.')]
      : [],
  build: ({ settings }, topology, _, broken) => new RegionRouting(topology, broken, settings.semi_faulty),
});
