// Links, ports and routers that fail. Each comes down to a set of channels.
import type { InstrumentPart } from '../kernel/instrument.ts';
import type { Block } from '../parts/part.ts';
import { fraction, optional, port, setting } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import { channelsOf, type FaultContext, type Site } from './breakage.ts';
import {
  checkPlaces,
  type EpisodeBlock,
  episodeFields,
  Episodes,
  episodeSettings,
  routersOf,
  struckPlaces,
} from './episodes.ts';
import { contextOf, defineFault, faultRepair, faultStrike, lotsOf } from './fault.ts';

class Outage extends Episodes {
  protected begin(site: Site, forGood: boolean): void {
    const { wiring, faults } = this.simulation;
    for (const channel of channelsOf(site, wiring)) faults?.outages.fail(channel, forGood);
  }

  protected end(site: Site): void {
    const { wiring, faults } = this.simulation;
    for (const channel of channelsOf(site, wiring)) faults?.outages.repair(channel);
  }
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
  part: Pick<InstrumentPart<S>, 'variant' | 'doc' | 'settings' | 'routersOnly'>,
  sitesOf: (block: Block<S>, context: FaultContext) => Site[],
): InstrumentPart<S, Episodes> {
  const timingOf = (block: Block<S>): EpisodeBlock => block as Block as EpisodeBlock;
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
    routersOnly: true,
    doc: 'A port of a router neither sends nor receives.',
    settings: {
      port: optional(port, 'each one that joins another router', 'The port that fails.'),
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
    routersOnly: true,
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
