// Routing for switch fabrics, which spreads turns over the grid by modular sums. Columns count from 1 here, and so
// do the rows of a multidirectional fabric. A packet's state is its offset.
import type { RouterHandle } from '../inspect/router-shape.ts';
import { type Field, field, Types, type Value, type ValueType } from '../inspect/values.ts';
import { boolean, setting } from '../parts/settings.ts';
import { Side, type SwitchFabric } from '../topology/switch-fabric.ts';
import type { Topology } from '../topology/topology.ts';
import { domains } from './domains.ts';
import { ANY_VC, defineRouting, equalClasses, type Routing } from './routing.ts';

/** Where a packet in `row` of a one-way fabric would turn for `dst`. It may lie beyond the last column. */
function turnColumn({ columns, rows }: SwitchFabric, row: number, dst: number, offset: number): number {
  const modulus = Number.isInteger(Math.log2(columns)) ? columns : rows;
  return (((dst - row - offset) % modulus) + modulus) % modulus || modulus;
}

function oneWay(fabric: SwitchFabric): Routing {
  const { columns } = fabric;
  return {
    adaptive: false,
    classes: equalClasses(1),
    readsInPort: true,
    route({ router, inPort, dst, state }, options) {
      const [column, row] = [(router % columns) + 1, Math.floor(router / columns)];
      const early = inPort === Side.West && column < Math.min(columns, turnColumn(fabric, row, dst, state));
      options.add(row === dst || early ? Side.East : row < dst ? Side.South : Side.North, ANY_VC, state);
    },
  };
}

function allWays({ columns: side }: SwitchFabric, { nodes }: Topology): Routing {
  const columnOf = (router: number): number => (router % side) + 1;
  const rowOf = (router: number): number => Math.floor(router / side) + 1;
  // Nodes lie one step outside the grid.
  const exits = nodes.map(({ ejects: [exit] }) => exit);
  const nodeColumn = exits.map(
    ({ router, port }) => columnOf(router) + +(port === Side.East) - +(port === Side.West),
  );
  const nodeRow = exits.map(
    ({ router, port }) => rowOf(router) + +(port === Side.South) - +(port === Side.North),
  );
  // Eastbound packets keep to VCs of their own wherever they could meet westbound ones.
  const classAt = (router: number, dst: number): number => (nodeColumn[dst] > columnOf(router) ? 0 : 1);
  return {
    adaptive: false,
    classes: equalClasses(2),
    readsInPort: true,
    inputClasses: {
      entry: (src, dst) => classAt(exits[src].router, dst),
      count: (router, port) =>
        (port === Side.West && columnOf(router) > 1) || (port === Side.East && columnOf(router) < side)
          ? 1
          : 2,
    },
    route({ router, inPort, dst, state }, options) {
      const [column, row] = [columnOf(router), rowOf(router)];
      const [dx, dy] = [nodeColumn[dst] - column, nodeRow[dst] - row];
      const turn = ((row + column + state) % side) + 1;
      let vertical: boolean;
      if (dx === 0 || dy === 0) vertical = dx === 0;
      else if (inPort === Side.West || inPort === Side.East)
        vertical = dx > 0 !== (inPort === Side.West) || nodeRow[dst] === turn;
      else vertical = dy > 0 === (inPort === Side.North) && nodeColumn[dst] !== turn;
      const port = vertical ? (dy > 0 ? Side.South : Side.North) : dx > 0 ? Side.East : Side.West;
      const leaves = router === exits[dst].router && port === exits[dst].port;
      options.add(port, leaves ? ANY_VC : vertical ? classAt(router, dst) : 0, state);
    },
  };
}

interface Front {
  readonly offset: number;
  /** Missing unless it has yet to turn, in a one-way fabric. */
  readonly turn?: number;
  readonly columns: number;
}

function ofFront(type: ValueType, doc: string, read: (front: Front) => Value): Field<RouterHandle> {
  return field(type, doc, ({ simulation, router, port, vc }) => {
    const { buffers, wiring, packets, flits, model } = simulation;
    const lane = wiring.inputLane(router, port, vc);
    if (buffers.occupancy(lane) === 0) return null;
    const fabric = model.topology.geometry as SwitchFabric;
    const packet = flits.packetOf(buffers.front(lane));
    const [offset, dst] = [packets.routeState[packet], packets.heading[packet]];
    const row = model.topology.routers[router].coordinates[1];
    const turns = fabric.oneWay && port === Side.West && row !== dst;
    return read({
      offset,
      turn: turns ? turnColumn(fabric, row, dst, offset) : undefined,
      columns: fabric.columns,
    });
  });
}

export const modulo = defineRouting({
  variant: 'modulo',
  doc: "Spreads the turns in a switch fabric: where a packet turns follows from its row, column, destination and offset, modulo the fabric's size.",
  settings: {
    random_offset: setting(
      boolean,
      false,
      'Whether each packet draws its offset, below the number of columns. Otherwise it is 0.',
    ),
  },
  fields: {
    inputVc: {
      offset: ofFront(Types.count, "The front packet's routing offset.", ({ offset }) => offset),
      turn_column: ofFront(
        Types.count,
        'The x at which it will turn, in a unidirectional fabric.',
        ({ turn, columns }) => (turn === undefined ? null : Math.min(turn, columns) - 1),
      ),
      forced_turn: ofFront(
        Types.boolean,
        'Whether it turns there only because that is the last column.',
        ({ turn = 0, columns }) => turn > columns,
      ),
    },
  },
  domain: domains.switchFabrics,
  build({ settings }, topology) {
    const fabric = topology.geometry as SwitchFabric;
    const routing = fabric.oneWay ? oneWay(fabric) : allWays(fabric, topology);
    if (!settings.random_offset) return routing;
    return { ...routing, starts: { count: () => fabric.columns, state: (_src, _dst, index) => index } };
  },
});
