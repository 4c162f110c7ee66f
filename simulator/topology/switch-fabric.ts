// Grids that stand in for a crossbar. Their nodes are the ports of the switch, on the outward sides of edge routers.
import { refuse } from '../parts/part.ts';
import { integer, optional, required } from '../parts/settings.ts';
import { TopologyBuilder } from './builder.ts';
import { type Attachment, defineTopology, type Topology } from './topology.ts';

export const enum Side {
  West,
  North,
  East,
  South,
}

const sideNames = ['west', 'north', 'east', 'south'];

export class SwitchFabric {
  constructor(
    readonly columns: number,
    readonly rows: number,
    /** Whether packets cross it only from west to east. */
    readonly oneWay: boolean,
  ) {}

  at(column: number, row: number, port: Side): Attachment {
    return { router: column + this.columns * row, port };
  }
}

function build(
  fabric: SwitchFabric,
  nodes: readonly (readonly [inject: Attachment, eject?: Attachment])[],
): Topology {
  const { columns, rows, oneWay } = fabric;
  const builder = new TopologyBuilder();
  for (let router = 0; router < columns * rows; router++) {
    const place = [router % columns, Math.floor(router / columns)] as const;
    builder.router(place, sideNames, place);
    if (place[0] + 1 < columns) {
      builder.link(router, Side.East, router + 1, Side.West);
      if (!oneWay) builder.link(router + 1, Side.West, router, Side.East);
    }
    if (place[1] + 1 < rows) builder.twoWay(router, Side.South, router + columns, Side.North);
  }
  nodes.forEach(([inject, eject], node) => builder.node([node], inject, eject));
  return builder.finish(undefined, fabric);
}

export const unidirectionalFabric = defineTopology({
  variant: 'unidirectional_fabric',
  doc: 'A switch made of a grid (UDN). Each node enters its own row in the west and leaves it in the east. Rows run only eastwards, and columns both ways.',
  settings: {
    ports: required(integer('count', 2), 'Nodes, and rows of routers.'),
    columns: optional(integer('count', 1), 'one fewer than `ports`', 'Columns of routers.'),
  },
  extent: ({ settings: { ports, columns = ports - 1 } }) => ({
    routers: ports * columns,
    nodes: ports,
    ports: 4,
    links: ports * (columns - 1) + 2 * columns * (ports - 1),
    setting: columns > ports ? 'columns' : 'ports',
  }),
  build({ settings: { ports, columns = ports - 1 } }) {
    const fabric = new SwitchFabric(columns, ports, true);
    return build(
      fabric,
      Array.from({ length: ports }, (_, row) => [
        fabric.at(0, row, Side.West),
        fabric.at(columns - 1, row, Side.East),
      ]),
    );
  },
  defaultRouting: () => 'modulo',
});

export const multidirectionalFabric = defineTopology({
  variant: 'multidirectional_fabric',
  doc: 'A switch made of a square mesh (MDN), with a quarter of the nodes on each side. They count counter-clockwise from the top of the west side.',
  settings: { ports: required(integer('count', 4), 'Nodes: a multiple of 4.') },
  extent({ settings: { ports } }) {
    const side = Math.ceil(ports / 4);
    return { routers: side * side, nodes: ports, ports: 4, links: 4 * side * (side - 1), setting: 'ports' };
  },
  validate: ({ settings: { ports } }) =>
    ports % 4 === 0
      ? []
      : [refuse('bad-topology', 'Each side has a quarter of the ports. Give a multiple of 4.', 'ports')],
  build({ settings: { ports } }) {
    const side = ports / 4;
    const fabric = new SwitchFabric(side, side, false);
    const along = [...Array(side).keys()];
    const last = side - 1;
    const attachments = [
      ...along.map((i) => fabric.at(0, i, Side.West)),
      ...along.map((i) => fabric.at(i, last, Side.South)),
      ...along.map((i) => fabric.at(last, last - i, Side.East)),
      ...along.map((i) => fabric.at(last - i, 0, Side.North)),
    ];
    return build(
      fabric,
      attachments.map((it) => [it]),
    );
  },
  defaultRouting: () => 'modulo',
});
