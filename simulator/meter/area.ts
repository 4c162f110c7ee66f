// Area and wire length follow from the topology and a cost table alone.
import { Types } from '../inspect/values.ts';
import type { Instrument, InstrumentPart } from '../kernel/instrument.ts';
import { linkLength } from '../link/length.ts';
import { real, type Setting, setting } from '../parts/settings.ts';

function area(doc: string): Setting<number> {
  return setting(real('area', 0), 0, doc);
}

const settings = {
  router: area('The area of each router, whatever its ports.'),
  port: area('The area of each connected input of a router, apart from `buffer`.'),
  buffer: area('The area of each byte that the buffers of a connected input hold.'),
  node: area('The area of each node, with its network interface.'),
  wire: area('The area of each millimetre of a one-way link between routers.'),
};

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b, 0);
}

class AreaMeter implements Instrument {
  /** The area is that of its block's routers; the rest is of the whole network. */
  constructor(
    private readonly area: number,
    private readonly wireLength: number,
    private readonly routers: number,
  ) {}

  jointMetrics(all: readonly AreaMeter[]): Record<string, number> {
    return { area: sum(all.map(({ area }) => area)), wire_length: this.wireLength, routers: this.routers };
  }
}

export const areaMeter: InstrumentPart<typeof settings> = {
  keyword: 'meter',
  variant: 'area',
  doc: 'Adds up the area of routers, buffers, nodes and wires from a cost table, and the length of the links. Meters add up.',
  settings,
  metrics: {
    area: { type: { kind: 'number', dimension: 'area' }, doc: 'The total area, in square millimetres.' },
    wire_length: {
      type: { kind: 'number', dimension: 'length' },
      doc: 'The length of all one-way links between routers, in millimetres.',
    },
    routers: { type: Types.count, doc: 'Routers in the network.' },
  },
  create(block, { model, wiring }): Instrument {
    const { routers, nodes, links } = model.topology;
    const covered = new Set(block.at ?? routers.keys());
    const lengths = links.map((_, link) => linkLength(model, link));
    const lanes = [...covered].flatMap((router) => wiring.inputLanes(router));
    const bytes = (sum(lanes.map((lane) => wiring.depth[lane])) * model.network.settings.flit) / 8;
    const { router, port, buffer, node, wire } = block.settings;
    const area =
      router * covered.size +
      port * new Set(lanes.map((lane) => wiring.channel[lane])).size +
      buffer * bytes +
      node * nodes.filter(({ injects }) => covered.has(injects[0].router)).length +
      wire * sum(lengths.filter((_, link) => covered.has(links[link].from)));
    return new AreaMeter(area, sum(lengths), routers.length);
  },
};
