// Energy from the flit counts that the kernel keeps anyway. It does no work during a run.
import type { Simulation } from '../kernel/simulation.ts';
import { linkLength } from '../link/length.ts';
import type { Block } from '../parts/part.ts';
import { choice, setting } from '../parts/settings.ts';
import {
  type ChannelComponent,
  coefficient,
  defineMeter,
  type Meter,
  meterSettings,
  type Span,
  tableOf,
} from './meter.ts';

const settings = {
  per: setting(
    choice({ flit: 'Each is for a whole flit.', bit: 'Each is for one bit of a flit.' }),
    'flit',
    'What the energies are for, apart from `leakage`.',
  ),
  buffer: coefficient('22/61', "Writing to a router's buffer, and reading from it."),
  crossbar: coefficient('15/61', 'Crossing a switch.'),
  arbiter: coefficient('7/61', 'Winning a switch.'),
  link: coefficient('17/61', 'Crossing a link between routers, whatever its length.'),
  wire: coefficient('0', 'Each millimetre of a link between routers.'),
  node_link: coefficient('half of 17/61', 'Crossing the link from a node, or to one.'),
  leakage: coefficient('0', 'What a router spends in each cycle, busy or not.'),
  ...meterSettings,
};

/**
 * A router and the link out of it cost a flit 1, in the shares of Intel's 80-core chip without its clock. A node's
 * two links count as one.
 */
const RELATIVE = {
  buffer: 22 / 61,
  crossbar: 15 / 61,
  arbiter: 7 / 61,
  link: 17 / 61,
  wire: 0,
  node_link: 17 / 122,
  leakage: 0,
};

class FlitMeter implements Meter {
  readonly leakage: number;
  private readonly table: typeof RELATIVE;
  private readonly unitsPerFlit: number;

  constructor(
    block: Block<typeof settings>,
    private readonly simulation: Simulation,
  ) {
    this.table = tableOf(block, RELATIVE);
    this.leakage = this.table.leakage;
    this.unitsPerFlit = block.settings.per === 'bit' ? simulation.model.network.settings.flit : 1;
  }

  spent(component: ChannelComponent, channel: number, span: Span): number {
    const { fabric, statistics } = this.simulation;
    const flits = span === 'run' ? fabric.carried[channel] : statistics.carried(channel);
    return flits * this.most(component, channel);
  }

  most(component: ChannelComponent, channel: number): number {
    return this.unitsPerFlit * (component === 'link' ? this.linkEnergy(channel) : this.table[component]);
  }

  private linkEnergy(channel: number): number {
    const { model, wiring } = this.simulation;
    const { link, wire, node_link } = this.table;
    if (wiring.link[channel] < 0) return node_link;
    return wire > 0 ? link + wire * linkLength(model, wiring.link[channel]) : link;
  }
}

export const energyMeter = defineMeter({
  variant: 'energy',
  doc: 'Charges each flit for the buffers, switches and links that it crosses. A file with no meter has this one. Meters add up.',
  settings,
  create: (block, simulation) => new FlitMeter(block, simulation),
});
