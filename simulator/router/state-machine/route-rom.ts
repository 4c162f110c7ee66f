// A ROM in each router holds its routes. It is programmed once, and from then on the routing relation is not asked.
import type { RouteLookUp } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Model } from '../../model.ts';
import { RouteOptions, type RouteQuery } from '../../routing/routing.ts';

export const MOST_WORDS = 1 << 22;
/** The word of a destination that has no route. */
const BLANK = -1;

/** An address is the destination, followed by any bits of congestion state. */
export function wordsPerRom({ topology, routing }: Model): number {
  return topology.nodes.length << (routing.table?.statusBits ?? 0);
}

const programmed = new WeakMap<Model, Map<number, Int32Array | undefined>>();

/** The contents of a router's ROM. Nothing where its routes depend on more than an address tells. */
export function romOf(model: Model, router: number): Int32Array | undefined {
  const roms = programmed.get(model) ?? new Map<number, Int32Array | undefined>();
  programmed.set(model, roms);
  if (!roms.has(router)) roms.set(router, program(model, router));
  return roms.get(router);
}

function program(model: Model, router: number): Int32Array | undefined {
  const { routing } = model;
  const { table } = routing;
  const words = new Int32Array(wordsPerRom(model));
  if (table) {
    const { statusBits } = table;
    return words.map((_, address) =>
      table.word(router, address >> statusBits, address & ((1 << statusBits) - 1)),
    );
  }
  if (routing.starts || routing.readsInPort) return undefined;
  const query: RouteQuery = { router, inPort: 0, dst: 0, state: 0 };
  const options = new RouteOptions();
  for (; query.dst < words.length; query.dst++) {
    options.clear();
    routing.route(query, options);
    if (options.count > 1 || (options.count === 1 && options.state[0] !== 0)) return undefined;
    words[query.dst] = options.count === 1 ? options.port[0] : BLANK;
  }
  return words;
}

/** The ROMs of a bank's routers. */
export class RouteRoms {
  // By unit.
  readonly contents: readonly Int32Array[];
  /** The latest, or -1. */
  readonly address: Int32Array;

  constructor(
    private readonly simulation: Simulation,
    routers: readonly number[],
  ) {
    this.contents = routers.map((router) => romOf(simulation.model, router) ?? new Int32Array(0));
    this.address = simulation.state.int32(routers.length, -1);
  }

  readonly lookUp: RouteLookUp = (query, packet) => {
    const { simulation } = this;
    const { routing, topology } = simulation.model;
    const { table } = routing;
    const { router, dst } = query;
    // Only a damaged head names such a node.
    if (dst >= topology.nodes.length) return BLANK;
    const unit = simulation.wiring.unit[router];
    const address = table ? (dst << table.statusBits) | table.status(simulation, router) : dst;
    this.address[unit] = address;
    const word = this.contents[unit][address];
    return table ? table.output(simulation, query, word, packet) : word;
  };
}
