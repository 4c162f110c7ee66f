// Each router's table, from a multicast's source to the outputs that it leaves by. A tree is the union of the routes to
// its destinations, so the tables follow from the routing and the traffic, and are made when first needed.
import type { Simulation } from '../../kernel/simulation.ts';
import { RouteOptions, type RouteQuery } from '../../routing/routing.ts';
import type { Tree } from '../../traffic/traffic.ts';

export interface Entry {
  readonly src: number;
  readonly tree: Tree;
  /** Entries are loaded in this order, from 0. */
  readonly place: number;
  readonly outputs: Set<number>;
}

/** Routes to follow. More would keep the debugger waiting for a table that nobody could read. */
const MOST_SHOWN = 300_000;

export class MulticastTables {
  /** By router. */
  private tables: Map<Tree, Entry>[] | undefined;

  constructor(private readonly simulation: Simulation) {}

  /** All that a router needs. */
  at(router: number): ReadonlyMap<Tree, Entry> {
    this.tables ??= this.build();
    return this.tables[router];
  }

  /** Likewise, unless that would take long. */
  shownAt(router: number): Entry[] | undefined {
    const { starts } = this.simulation.model.routing;
    let routes = 0;
    for (const { src, tree } of this.tables ? [] : this.trees()) {
      for (const dst of tree.destinations) routes += starts?.count(src, dst) ?? 1;
      if (routes > MOST_SHOWN) return undefined;
    }
    return [...this.at(router).values()];
  }

  /** The entry that the packet in this row needs at a router. Nothing for a packet that was never a multicast. */
  entryFor(router: number, packet: number): Entry | undefined {
    const { packets, sources } = this.simulation;
    const id = packets.id[packet];
    const { multicasts } = sources.workloads[packets.traffic[packet]];
    const tree = multicasts?.treeOf(sources.local(id % sources.count), sources.sequenceOf(id));
    return tree && this.at(router).get(tree);
  }

  /** "(0,1)", or "(0,1) value 9" where a node's values go different ways. */
  addressOf({ src, tree: { value } }: Entry): string {
    return this.simulation.model.topology.nodes[src].name + (value === undefined ? '' : ` value ${value}`);
  }

  private *trees(): Iterable<{ src: number; tree: Tree; subnet: number | undefined }> {
    const { sources, model } = this.simulation;
    for (let source = 0; source < sources.count; source++) {
      const block = sources.traffic[source];
      for (const tree of sources.workloads[block].multicasts?.trees(sources.local(source)) ?? [])
        yield { src: sources.node[source], tree, subnet: model.traffic[block].settings.subnet };
    }
  }

  private build(): Map<Tree, Entry>[] {
    const { topology, routing } = this.simulation.model;
    const tables = topology.routers.map(() => new Map<Tree, Entry>());
    for (const { src, tree, subnet } of this.trees()) {
      const entrances = topology.nodes[src].injects.filter((_, it) => it === (subnet ?? it));
      for (const dst of tree.destinations) {
        const states = Array.from({ length: routing.starts?.count(src, dst) ?? 1 }, (_, index) =>
          routing.starts ? routing.starts.state(src, dst, index) : 0,
        );
        const starts = entrances.flatMap(({ router, port }) =>
          states.map((state) => ({ router, inPort: port, dst, state })),
        );
        this.follow(starts, (router, port) => {
          const entry = tables[router].get(tree) ?? {
            src,
            tree,
            place: tables[router].size,
            outputs: new Set(),
          };
          tables[router].set(tree, entry);
          entry.outputs.add(port);
        });
      }
    }
    return tables;
  }

  /** Visits every output that the routing may give on the way from `queries` on. */
  private follow(queries: RouteQuery[], visit: (router: number, port: number) => void): void {
    const { model, wiring } = this.simulation;
    const options = new RouteOptions();
    const seen = new Set<number>();
    for (const query of queries) {
      options.clear();
      model.routing.route(query, options);
      for (let option = 0; option < options.count; option++) {
        const [port, state] = [options.port[option], options.state[option]];
        const channel = wiring.firstOutput[query.router] + port;
        visit(query.router, port);
        if (wiring.link[channel] < 0 || seen.has(state * wiring.channels + channel)) continue;
        seen.add(state * wiring.channels + channel);
        const { to, toPort } = model.topology.links[wiring.link[channel]];
        queries.push({ router: to, inPort: toPort, dst: query.dst, state });
      }
    }
  }
}
