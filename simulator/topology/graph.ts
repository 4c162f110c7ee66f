import { limits } from '../limits.ts';
import { type Problem, refuse } from '../parts/part.ts';
import {
  connection,
  either,
  integer,
  list,
  name,
  optional,
  real,
  required,
  setting,
  tuple,
  type ValuesOf,
} from '../parts/settings.ts';
import { checkExtent, localPorts, TopologyBuilder } from './builder.ts';
import { defineTopology } from './topology.ts';

type Reference = number | string;

const reference = either(integer('count', 0), name);
const pitches = real('count', -1e6, 1e6);
const settings = {
  routers: required(
    either(integer('count', 1, limits.routers), list(name)),
    'Their names, such as `[a, b, c]`, or just how many there are.',
  ),
  links: setting(list(connection(reference)), [], 'Two-way and one-way links, such as `[a <-> b, b -> c]`.'),
  nodes: optional(
    list(either(connection(reference), reference)),
    'one on each router, with its name',
    'The router of each node in turn, such as `[a, a, b]`, or named nodes, such as `[cpu <-> a, dram <-> b]`.',
  ),
  positions: optional(
    list(tuple(pitches, pitches)),
    'an automatic layout',
    'Where each router is drawn, in router pitches, such as `[(0, 0), (1, 0), (0.5, 1)]`.',
  ),
};

/** The block with its names resolved. It can be built where there are no `problems`. */
class Graph {
  readonly problems: Problem[] = [];
  readonly names: readonly string[];
  /** For each router, the routers that its links lead to. */
  readonly targets: Set<number>[];
  /** For each router, the routers that it is joined to either way. */
  readonly neighbours: Set<number>[];
  readonly nodeCounts: number[];
  readonly nodes: { readonly name: string; readonly router: number; readonly port: number }[] = [];
  private readonly ids = new Map<string, number>();
  private readonly named: boolean;

  constructor({ routers, links, nodes, positions }: ValuesOf<typeof settings>) {
    this.named = typeof routers !== 'number';
    this.names =
      typeof routers === 'number' ? Array.from({ length: routers }, (_, id) => String(id)) : routers;
    this.targets = this.names.map(() => new Set());
    this.neighbours = this.names.map(() => new Set());
    this.nodeCounts = this.names.map(() => 0);
    this.readNames();
    for (const { from, to, twoWay } of links) {
      const [a, b] = [this.resolve(from, 'links'), this.resolve(to, 'links')];
      if (a >= 0 && b >= 0 && this.addLink(a, b) && twoWay) this.addLink(b, a);
    }
    this.readNodes(nodes ?? [...this.names.keys()]);
    if (positions && positions.length !== this.names.length) {
      const message = `There are ${this.names.length} routers but ${positions.length} positions. Give one for each.`;
      this.refuse('bad-topology', message, 'positions');
    }
  }

  portName(neighbour: number): string {
    return this.named ? this.names[neighbour] : `r${neighbour}`;
  }

  private refuse(code: string, message: string, setting: string): void {
    if (!this.problems.some((it) => it.setting === setting))
      this.problems.push(refuse(code, message, setting));
  }

  private readNames(): void {
    if (this.names.length === 0) this.refuse('bad-topology', 'A graph needs at least one router.', 'routers');
    this.names.forEach((name, id) => {
      if (this.ids.has(name))
        this.refuse('duplicate-name', `Two routers are named \`${name}\`. Rename one.`, 'routers');
      if (/^local\d*$/.test(name)) {
        const message = `Ports are named after routers, and \`${name}\` is kept for the port of a node. Rename it.`;
        this.refuse('duplicate-name', message, 'routers');
      }
      this.ids.set(name, id);
    });
  }

  private resolve(reference: Reference, setting: string): number {
    const id = typeof reference === 'number' ? reference : (this.ids.get(reference) ?? Infinity);
    if (id < this.names.length) return id;
    const advice = this.named ? 'Add it to `routers`.' : `They are numbered 0 to ${this.names.length - 1}.`;
    this.refuse('unknown-router', `There is no router \`${reference}\`. ${advice}`, setting);
    return -1;
  }

  private addLink(from: number, to: number): boolean {
    if (from === to || this.targets[from].has(to)) {
      const fault = from === to ? 'leads from a router to itself' : 'is given twice';
      this.refuse(
        'bad-topology',
        `The link ${this.names[from]} -> ${this.names[to]} ${fault}. Remove it.`,
        'links',
      );
      return false;
    }
    this.targets[from].add(to);
    this.neighbours[from].add(to);
    this.neighbours[to].add(from);
    return true;
  }

  private readNodes(entries: NonNullable<ValuesOf<typeof settings>['nodes']>): void {
    if (entries.length === 0) this.refuse('bad-topology', 'A graph needs at least one node.', 'nodes');
    const routers = entries.map((entry) =>
      this.resolve(typeof entry === 'object' ? entry.to : entry, 'nodes'),
    );
    if (routers.includes(-1)) return;
    const ports = routers.map((router) => this.nodeCounts[router]++);
    const taken = new Set<string>();
    entries.forEach((entry, id) => {
      const router = routers[id];
      const inherits = this.named && this.nodeCounts[router] === 1;
      const name = String(typeof entry === 'object' ? entry.from : inherits ? this.names[router] : id);
      if (typeof entry === 'object' && typeof entry.from === 'number' && entry.from !== id) {
        this.refuse(
          'bad-topology',
          `Node ${entry.from} stands where node ${id} belongs. List them in order.`,
          'nodes',
        );
      }
      if (taken.has(name))
        this.refuse('duplicate-name', `Two nodes are named \`${name}\`. Rename one.`, 'nodes');
      taken.add(name);
      this.nodes.push({ name, router, port: ports[id] });
    });
  }
}

export const graph = defineTopology({
  variant: 'graph',
  doc: "Any network, link by link. A router's ports lead to its nodes, then to its neighbours in order.",
  settings,
  extent({ settings: { routers, nodes, links } }) {
    const count = typeof routers === 'number' ? routers : routers.length;
    const oneWay = links.reduce((sum, { twoWay }) => sum + (twoWay ? 2 : 1), 0);
    // The largest router is known only once the names are resolved.
    return { routers: count, nodes: nodes?.length ?? count, ports: 1, links: oneWay, setting: 'routers' };
  },
  validate(block) {
    const { problems, nodeCounts, neighbours } = new Graph(block.settings);
    if (problems.length > 0) return problems;
    const ports = nodeCounts.reduce(
      (most, count, router) => Math.max(most, count + neighbours[router].size),
      0,
    );
    return checkExtent({ ports, setting: 'links' });
  },
  build({ settings }) {
    const graph = new Graph(settings);
    const { nodeCounts, targets } = graph;
    const neighbours = graph.neighbours.map((set) => [...set].sort((a, b) => a - b));
    const port = (router: number, neighbour: number): number =>
      nodeCounts[router] + neighbours[router].indexOf(neighbour);
    const builder = new TopologyBuilder();
    graph.names.forEach((name, router) => {
      const ports = [
        ...localPorts(nodeCounts[router]),
        ...neighbours[router].map((it) => graph.portName(it)),
      ];
      builder.router([], ports, settings.positions?.[router], name);
      for (const to of neighbours[router]) {
        if (targets[router].has(to)) builder.link(router, port(router, to), to, port(to, router));
      }
    });
    for (const { name, router, port } of graph.nodes) builder.node([], { router, port }, undefined, name);
    return builder.finish();
  },
  defaultRouting: () => 'up_down',
});
