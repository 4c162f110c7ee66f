import { Collection, field, listOf, Shape, Types } from '../inspect/values.ts';
import { wiringOf } from '../kernel/wiring.ts';
import { limits } from '../limits.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { real, setting } from '../parts/settings.ts';
import { coefficient, defineMeter, meterSettings, scalesOf, tableOf } from './meter.ts';
import { flitToggle, powerPeak, ToggleMeter } from './toggle-meter.ts';

const settings = {
  buffer: coefficient('1', 'Each bit that a write changes in a buffer slot.'),
  crossbar: coefficient('1', 'Each bit that toggles at an output of a switch.'),
  wire: coefficient('1', 'Each millimetre of a wire that toggles.'),
  coupling: coefficient('1', 'Each millimetre of two neighbouring wires that toggle in opposite directions.'),
  node_link_length: setting(real('length', 0), 1, 'Of the link from a node, and of that to one.'),
  ...meterSettings,
};

const RELATIVE = { buffer: 1, crossbar: 1, wire: 1, coupling: 1 };

interface AtLane {
  readonly meter: ToggleMeter;
  readonly lane: number;
}

const wireOf = ({ meter, lane }: AtLane): number => meter.simulation.wiring.wireOf(lane);

const laneBits = new Shape<AtLane>(
  'bits',
  {
    word: field(Types.text, 'What the wires that feed it hold.', (it) => it.meter.links.text(wireOf(it))),
    previous: field(Types.text, 'What they held before the latest flit.', (it) =>
      it.meter.earlier.text(wireOf(it)),
    ),
    slots: field(
      listOf(Types.text),
      'What was last written to each slot.',
      ({ meter, lane }) =>
        new Collection(meter.simulation.wiring.depth[lane], (slot) =>
          meter.slots.text(meter.firstSlot(lane) + slot),
        ),
    ),
  },
  (it) => `${it.meter.earlier.text(wireOf(it))} -> ${it.meter.links.text(wireOf(it))}`,
);

function bitsOf({ instrument: meter, router }: { instrument: ToggleMeter; router: number }): Collection {
  const { wiring, model } = meter.simulation;
  const names = model.topology.routers[router].ports;
  const ports = [...names.keys()].filter((port) => wiring.channel[wiring.inputLane(router, port)] >= 0);
  const at = (index: number, vc: number): AtLane => ({
    meter,
    lane: wiring.inputLane(router, ports[index], vc),
  });
  const vcsOf = (index: number): Collection =>
    new Collection(
      wiring.profiles[router].vcs,
      (vc) => laneBits.of(at(index, vc)),
      undefined,
      () => laneBits.summary(at(index, 0)),
    );
  return new Collection(
    ports.length,
    vcsOf,
    ports.map((port) => names[port]),
  );
}

function check(block: Block<typeof settings>, model: Model): Problem[] {
  if (model.instruments.find(({ part }) => part === block.part)?.settings !== block.settings) {
    return [
      refuse('incompatible', 'A network has one `meter toggles`. For several supplies, use `voltages`.'),
    ];
  }
  const slots = wiringOf(model).depth.reduce((sum, depth) => sum + depth + 3, 0);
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
    link_activity: { type: Types.fraction, doc: 'Toggles for each wire of a link, in a measured cycle.' },
    buffer_activity: { type: Types.fraction, doc: 'The share of bits written to buffers that toggled.' },
  },
  routerFields: {
    bits: field({ kind: 'ports', of: listOf(laneBits.type) }, 'The words at each input, by VC.', bitsOf),
  },
  check,
  create: (block, simulation) =>
    new ToggleMeter(
      simulation,
      tableOf(block, RELATIVE),
      scalesOf(block, simulation.model),
      block.settings.node_link_length,
    ),
});
