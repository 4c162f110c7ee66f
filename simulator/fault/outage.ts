// Links, ports and routers that fail. Each comes down to a set of channels.
import type { Emitter } from '../kernel/bus.ts';
import type { InstrumentPart } from '../kernel/instrument.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { fraction, optional, port, setting } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import { channelsOf, type FaultContext, type Site } from './breakage.ts';
import {
  contextOf,
  defineFault,
  episodeFields,
  Episodes,
  episodeSettings,
  faultRepair,
  faultStrike,
  lotsOf,
  struckPlaces,
} from './fault.ts';

type OutageBlock = Block<typeof episodeSettings>;

class Outage extends Episodes {
  private readonly strike: Emitter;
  private readonly repair: Emitter;

  constructor(
    block: OutageBlock,
    simulation: Simulation,
    private readonly sites: readonly Site[],
  ) {
    super(block, simulation, sites.length);
    this.strike = simulation.emitter(faultStrike);
    this.repair = simulation.emitter(faultRepair);
  }

  protected begin(place: number, forGood: boolean): void {
    const { wiring, faults } = this.simulation;
    for (const channel of channelsOf(this.sites[place], wiring)) faults?.outages.fail(channel, forGood);
    if (this.strike.on) this.announce(this.strike, this.sites[place]);
  }

  protected end(place: number): void {
    const { wiring, faults } = this.simulation;
    for (const channel of channelsOf(this.sites[place], wiring)) faults?.outages.repair(channel);
    if (this.repair.on) this.announce(this.repair, this.sites[place]);
  }

  private announce(emitter: Emitter, { router, port, outwards }: Site): void {
    const { firstLane, firstOutput } = this.simulation.wiring;
    if (outwards) emitter.atOutput(firstLane[firstOutput[router] + port], -1);
    else emitter.atRouter(router, port, -1);
  }
}

export function routersOf({ at }: Block, topology: Topology): readonly number[] {
  return at ?? [...topology.routers.keys()];
}

/** By router: its ports that join another router, in order. */
function linkedPorts({ routers, links }: Topology): number[][] {
  const ports = routers.map(() => new Set<number>());
  for (const { from, fromPort, to, toPort } of links) {
    ports[from].add(fromPort);
    ports[to].add(toPort);
  }
  return ports.map((set) => [...set].sort((a, b) => a - b));
}

/** A part whose places are `sitesOf` its block. */
function defineOutage<S extends typeof episodeSettings>(
  part: Pick<InstrumentPart<S>, 'variant' | 'doc' | 'settings'>,
  sitesOf: (block: Block<S>, context: FaultContext) => Site[],
): InstrumentPart<S, Episodes> {
  const timingOf = (block: Block<S>): OutageBlock => block as Block as OutageBlock;
  return defineFault({
    ...part,
    events: [faultStrike, faultRepair],
    routerFields: episodeFields,
    check: (block, model) => checkPlaces(timingOf(block), sitesOf(block, contextOf(block, model)).length),
    breaks(block, context) {
      const { cycle, duration, chance, count } = timingOf(block).settings;
      if (duration !== undefined || chance !== undefined) return [];
      const sites = sitesOf(block, context);
      return struckPlaces(context, sites.length, count).map((place) => ({ ...sites[place], cycle }));
    },
    create: (block, simulation) =>
      new Outage(timingOf(block), simulation, sitesOf(block, contextOf(block, simulation.model))),
  });
}

export function checkPlaces({ part, settings, at, links }: OutageBlock, places: number): Problem[] {
  if (part.variant !== 'link' && links && !at) {
    return [refuse('bad-target', `A ${part.variant} fault names routers: \`fault ${part.variant} at a\`.`)];
  }
  if (places === 0) return [refuse('bad-target', 'Nothing is connected there. Choose another place.')];
  if ((settings.count ?? 0) <= places) return [];
  return [refuse('out-of-range', `Only ${places} places are selected. Lower \`count\`.`, 'count')];
}

export const linkFault = defineOutage(
  {
    variant: 'link',
    doc: 'A link between routers takes no more flits, in the directions named. They wait in front of it.',
    settings: episodeSettings,
  },
  ({ links }, { topology }) =>
    (links?.map((link) => topology.links[link]) ?? topology.links).map(({ from, fromPort }) => ({
      router: from,
      port: fromPort,
      outwards: true,
    })),
);

export const portFault = defineOutage(
  {
    variant: 'port',
    doc: 'A port of a router neither sends nor receives.',
    settings: {
      port: optional(port, 'each one that joins another router', 'Which port.'),
      ...episodeSettings,
    },
  },
  (block, { topology }) => {
    const linked = linkedPorts(topology);
    const attached = new Set(
      topology.nodes.flatMap((node) =>
        [...node.injects, ...node.ejects].map((it) => `${it.router} ${it.port}`),
      ),
    );
    return routersOf(block, topology).flatMap((router) => {
      if (block.settings.port === undefined) return linked[router].map((port) => ({ router, port }));
      const port = topology.routers[router].ports.indexOf(block.settings.port);
      return linked[router].includes(port) || attached.has(`${router} ${port}`) ? { router, port } : [];
    });
  },
);

export const routerFault = defineOutage(
  {
    variant: 'router',
    doc: 'A router neither sends nor receives, on any port.',
    settings: {
      ...episodeSettings,
      partial: setting(
        fraction,
        0,
        'The chance that a router loses only one port, drawn from those that join another router.',
      ),
    },
  },
  (block, context) => {
    const linked = linkedPorts(context.topology);
    const lots = lotsOf(context, 'ports');
    return routersOf(block, context.topology).map((router) => {
      const ports = lots.at(router, 0) < block.settings.partial ? linked[router] : [];
      return { router, port: ports[Math.floor(lots.at(router, 1) * ports.length)] ?? -1 };
    });
  },
);
