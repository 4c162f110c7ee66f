import { Types } from '../inspect/values.ts';
import { blockOf } from '../kernel/instrument.ts';
import { wiringOf } from '../kernel/wiring.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { real, setting } from '../parts/settings.ts';
import { coefficient, defineMeter, meterSettings, scalesOf, tableOf } from './meter.ts';
import { toggleFields } from './toggle-fields.ts';
import { flitToggle, powerPeak, ToggleMeter } from './toggle-meter.ts';

const settings = {
  buffer: coefficient('1', 'Each bit that a write changes in a buffer slot.'),
  crossbar: coefficient('1', 'Each bit that toggles at an output of a switch.'),
  wire: coefficient('1', 'Each millimetre of a wire that toggles.'),
  coupling: coefficient('1', 'Each millimetre of two neighbouring wires that toggle in opposite directions.'),
  node_link_length: setting(real('length', 0), 1, 'The length of the link from a node, and of that to one.'),
  ...meterSettings,
};

const RELATIVE = { buffer: 1, crossbar: 1, wire: 1, coupling: 1 };

function check(block: Block<typeof settings>, model: Model): Problem[] {
  if (blockOf(block.part, model)?.settings !== block.settings) {
    return [
      refuse('incompatible', 'A network has one `meter toggles`. For several supplies, use `voltages`.'),
    ];
  }
  const slots = wiringOf(model).depth.reduce((sum, depth) => sum + depth + 4, 0);
  if (slots * Math.ceil(model.network.settings.flit / 32) <= limits.bufferSlots) return [];
  return [
    refuse(
      'too-large',
      'The bits of all buffers would not fit in memory. Make the buffers, or `flit`, smaller.',
    ),
  ];
}

export const toggleMeter = defineMeter<typeof settings, ToggleMeter>({
  variant: 'toggles',
  doc: "Charges for each bit that a flit toggles in buffers, switches and links, so that energy depends on the traffic's `data`.",
  settings,
  events: [flitToggle, powerPeak],
  breakOn: powerPeak,
  metrics: {
    peak_power: {
      type: Types.count,
      doc: 'The most toggle energy in one measured cycle, in the unit of `energy`.',
    },
    last_power: { type: Types.count, doc: 'The toggle energy of the latest cycle.' },
    flow_weight: {
      type: Types.count,
      doc: "The sum of the weights in the routers' `flows`: what `noc peak-power` maximises.",
    },
    idle_links: {
      type: Types.count,
      doc: 'Links, those of nodes too, that carried no flit while measuring.',
    },
    link_activity: { type: Types.fraction, doc: 'Toggles for each wire of a link, in a measured cycle.' },
    buffer_activity: { type: Types.fraction, doc: 'The share of bits written to buffers that toggled.' },
  },
  routerFields: toggleFields,
  check,
  create: (block, simulation) =>
    new ToggleMeter(
      simulation,
      tableOf(block, RELATIVE),
      scalesOf(block, simulation.model),
      block.settings.node_link_length,
    ),
});
