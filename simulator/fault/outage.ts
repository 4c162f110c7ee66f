// Links, ports and routers that fail. Each comes down to a set of channels.
import type { Emitter } from '../kernel/bus.ts';
import type { InstrumentPart } from '../kernel/instrument.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { type Wiring, wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { optional, port } from '../parts/settings.ts';
import { defineFault, Episodes, episodeSettings, faultRepair, faultStrike } from './fault.ts';

/** One thing that can fail. */
export interface Site {
  readonly router: number;
  /** -1 for the whole router. */
  readonly port: number;
  readonly channels: readonly number[];
}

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
    for (const channel of this.sites[place].channels) this.simulation.faults?.outages.fail(channel, forGood);
    if (this.strike.on) this.announce(this.strike, this.sites[place]);
  }

  protected end(place: number): void {
    for (const channel of this.sites[place].channels) this.simulation.faults?.outages.repair(channel);
    if (this.repair.on) this.announce(this.repair, this.sites[place]);
  }

  private announce(emitter: Emitter, { router, port, channels }: Site): void {
    if (channels.length === 1 && this.simulation.wiring.sender[channels[0]] === router) {
      emitter.atOutput(this.simulation.wiring.firstLane[channels[0]], -1);
    } else emitter.atRouter(router, port, -1);
  }
}

/** The channels into and out of one port. */
function channelsAt(wiring: Wiring, router: number, port: number): number[] {
  const both = [wiring.firstOutput[router] + port, wiring.channel[wiring.inputLane(router, port)]];
  return both.filter((channel) => channel >= 0 && wiring.vcs[channel] > 0);
}

function routersOf({ at }: Block, { topology }: Model): readonly number[] {
  return at ?? [...topology.routers.keys()];
}

/** A part whose places are `sitesOf` its block. */
function defineOutage<S extends typeof episodeSettings>(
  part: Pick<InstrumentPart<S>, 'variant' | 'doc' | 'settings'>,
  sitesOf: (block: Block<S>, model: Model, wiring: Wiring) => Site[],
): InstrumentPart<S> {
  const sites = (block: Block<S>, model: Model): Site[] => sitesOf(block, model, wiringOf(model));
  const timingOf = (block: Block<S>): OutageBlock => block as Block as OutageBlock;
  return defineFault({
    ...part,
    events: [faultStrike, faultRepair],
    check: (block, model) => checkSites(timingOf(block), sites(block, model).length),
    create: (block, simulation) => new Outage(timingOf(block), simulation, sites(block, simulation.model)),
  });
}

function checkSites({ part, settings, at, links }: OutageBlock, sites: number): Problem[] {
  if (part.variant !== 'link' && links && !at) {
    return [refuse('bad-target', `A ${part.variant} fault names routers: \`fault ${part.variant} at a\`.`)];
  }
  if (sites === 0) return [refuse('bad-target', 'Nothing is connected there. Choose another place.')];
  if ((settings.count ?? 0) <= sites) return [];
  return [refuse('out-of-range', `Only ${sites} places are selected. Lower \`count\`.`, 'count')];
}

export const linkFault = defineOutage(
  {
    variant: 'link',
    doc: 'A link between routers takes no more flits, in the directions named. They wait in front of it.',
    settings: episodeSettings,
  },
  ({ links }, { topology }, wiring) =>
    (links ?? [...topology.links.keys()]).map((link) => ({
      router: topology.links[link].from,
      port: topology.links[link].fromPort,
      channels: [wiring.linkChannel[link]],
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
  (block, model, wiring) =>
    routersOf(block, model).flatMap((router) =>
      model.topology.routers[router].ports.flatMap((name, port) => {
        const channels = channelsAt(wiring, router, port);
        const wanted = block.settings.port;
        const chosen = wanted === undefined ? channels.every((it) => wiring.link[it] >= 0) : name === wanted;
        return chosen && channels.length > 0 ? { router, port, channels } : [];
      }),
    ),
);

export const routerFault = defineOutage(
  { variant: 'router', doc: 'A router neither sends nor receives, on any port.', settings: episodeSettings },
  (block, model, wiring) =>
    routersOf(block, model).map((router) => ({
      router,
      port: -1,
      channels: model.topology.routers[router].ports.flatMap((_, port) => channelsAt(wiring, router, port)),
    })),
);
