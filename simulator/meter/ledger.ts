// Adds up the meters of a run, by router, link and component.
import type { Simulation } from '../kernel/simulation.ts';
import { defaultsOf } from '../parts/settings.ts';
import type { EnergyFigures, EnergySplit, EnergyTotals } from '../result.ts';
import { energyMeter } from './energy.ts';
import { channelComponents, energyUnit, isMeter, type Meter, payerOf, scalesOf, type Span } from './meter.ts';

interface Account {
  readonly meter: Meter;
  readonly scales: Float64Array;
}

export class Ledger {
  private readonly accounts: readonly Account[];

  constructor(private readonly simulation: Simulation) {
    const { model, instruments } = simulation;
    const written = model.instruments.flatMap((block, index) =>
      isMeter(block) ? { meter: instruments[index] as Meter, scales: scalesOf(block, model) } : [],
    );
    const block = { part: energyMeter, settings: defaultsOf(energyMeter.settings), written: new Map() };
    this.accounts =
      written.length > 0
        ? written
        : [{ meter: energyMeter.create(block, simulation), scales: scalesOf(block, model) }];
  }

  /** With the links that it pays for. */
  router(router: number, span: Span): EnergySplit {
    const { simulation } = this;
    const { wiring, statistics } = simulation;
    const split = { total: 0, buffer: 0, crossbar: 0, arbiter: 0, link: 0, leakage: 0 };
    const channels = new Set<number>();
    for (let port = 0; port < wiring.ports(router); port++) {
      channels.add(wiring.firstOutput[router] + port).add(wiring.channel[wiring.inputLane(router, port)]);
    }
    channels.delete(-1);
    for (const component of channelComponents) {
      for (const channel of channels) {
        if (payerOf(wiring, component, channel) !== router) continue;
        split[component] += this.sum(router, (meter) => meter.spent(component, channel, span));
      }
      split.total += split[component];
    }
    const cycles = span === 'run' ? simulation.cycle + 1 : statistics.cycles;
    for (const { meter, scales } of this.accounts)
      if (scales[router] > 0) split.leakage += cycles * meter.leakage;
    split.total += split.leakage;
    return split;
  }

  /** The wires of a link between routers. */
  link(link: number, span: Span): number {
    const { wiring } = this.simulation;
    const channel = wiring.linkChannel[link];
    return this.sum(wiring.sender[channel], (meter) => meter.spent('link', channel, span));
  }

  /** What one flit with the costliest data spends from a channel's sender to its receiver's buffer. */
  most(channel: number): number {
    return channelComponents.reduce((energy, component) => {
      const payer = payerOf(this.simulation.wiring, component, channel);
      return payer < 0 ? energy : energy + this.sum(payer, (meter) => meter.most(component, channel));
    }, 0);
  }

  /** Over the measuring window. */
  figures(): EnergyFigures {
    const { model } = this.simulation;
    const routers = model.topology.routers.map((_, router) => this.router(router, 'window'));
    const links = model.topology.links.map((_, link) => this.link(link, 'window'));
    return { unit: energyUnit(model), ...this.totals(routers), routers, links };
  }

  private totals(routers: readonly EnergySplit[]): EnergyTotals {
    const { statistics } = this.simulation;
    const all = (key: keyof EnergySplit): number => routers.reduce((sum, split) => sum + split[key], 0);
    const total = all('total');
    const per = (count: number): number | null => (count > 0 ? total / count : null);
    return {
      total,
      buffer: all('buffer'),
      crossbar: all('crossbar'),
      arbiter: all('arbiter'),
      link: all('link'),
      leakage: all('leakage'),
      perCycle: per(statistics.cycles),
      perFlit: per(statistics.total('acceptedFlits')),
    };
  }

  private sum(payer: number, energy: (meter: Meter) => number): number {
    let sum = 0;
    for (const { meter, scales } of this.accounts) sum += scales[payer] * energy(meter);
    return sum;
  }
}
