import { append } from '../lists.ts';
import { type Problem, refuse } from '../parts/part.ts';
import {
  choice,
  either,
  list,
  nodes,
  port,
  router,
  routers,
  setting,
  tuple,
  type ValuesOf,
} from '../parts/settings.ts';
import type { Link, Topology } from '../topology/topology.ts';
import { Exits } from './paths.ts';
import { defineRouting, equalClasses, type RouteStarts } from './routing.ts';
import { selectionSettings, selectsAdaptively } from './selection.ts';
import { minimalPaths } from './shortest.ts';

/** A neighbouring router, or the name of a port. */
type Way = number | string;

const ANY_INPUT = -1;
const way = either(router, port);
const settings = {
  routes: setting(
    list(either(tuple(routers, nodes, list(way)), tuple(routers, way, nodes, list(way)))),
    [],
    'Entries `(router, destination, next)` or `(router, input, destination, next)`. `input` and `next` are ports or neighbours, and `next` may be a list.',
  ),
  paths: setting(
    list(list(router)),
    [],
    'Whole routes, such as `[[0, 1, 5], [3, 2]]`, for the packets between their ends. Several for one pair are equally likely.',
  ),
  otherwise: setting(
    choice({ none: 'It has no route.', shortest: 'It takes the first port on a shortest path.' }),
    'none',
    'What becomes of a packet that no entry covers.',
  ),
  ...selectionSettings,
};

interface Entry {
  readonly input: number;
  readonly destinations: readonly number[];
  readonly ports: readonly number[];
}

/** The block with its ways resolved to ports. */
class Table {
  /** The first fault, if any. */
  problem?: Problem;
  /** The output of each step of each path, end to end, with -1 after each path. A state is an index into it. */
  readonly steps: number[] = [-1];
  /** The first steps of the paths from one router to another, by `pairKey`. */
  readonly firstSteps = new Map<number, number[]>();
  private readonly entries = new Map<number, Entry[]>();
  private readonly lookups = new Map<number, Map<number, readonly number[]>>();
  private readonly links: Link[][];

  constructor(
    private readonly topology: Topology,
    { routes, paths }: ValuesOf<typeof settings>,
  ) {
    this.links = topology.routers.map(() => []);
    for (const link of topology.links) this.links[link.from].push(link);
    for (const route of routes) {
      const [at, input, destinations, next] =
        route.length === 4 ? route : [route[0], undefined, route[1], route[2]];
      for (const router of at) {
        const ports = next.map((way) => this.output(router, way, 'routes'));
        append(this.entries, router, {
          input: input === undefined ? ANY_INPUT : this.input(router, input),
          destinations,
          ports,
        });
      }
    }
    for (const path of paths) this.addPath(path);
  }

  pairKey(from: number, to: number): number {
    return from * this.topology.routers.length + to;
  }

  /** An entry for the input wins over a general one, and a later entry over an earlier. */
  ports(router: number, input: number, dst: number): readonly number[] | undefined {
    const key = (input: number, dst: number): number => (input + 1) * this.topology.nodes.length + dst;
    let lookup = this.lookups.get(router);
    if (!lookup) {
      this.lookups.set(router, (lookup = new Map<number, readonly number[]>()));
      for (const entry of this.entries.get(router) ?? []) {
        for (const destination of entry.destinations) lookup.set(key(entry.input, destination), entry.ports);
      }
    }
    return lookup.get(key(input, dst)) ?? lookup.get(key(ANY_INPUT, dst));
  }

  private addPath(path: readonly number[]): void {
    if (path.length < 2) {
      this.problem ??= refuse(
        'bad-route',
        'Each path lists at least two routers, in brackets of its own: `[[0, 1, 5]]`.',
        'paths',
      );
      return;
    }
    append(this.firstSteps, this.pairKey(path[0], path[path.length - 1]), this.steps.length);
    for (let step = 1; step < path.length; step++)
      this.steps.push(this.output(path[step - 1], path[step], 'paths'));
    this.steps.push(-1);
  }

  private output(router: number, way: Way, setting: string): number {
    if (typeof way === 'number') return this.link(router, way, setting)?.fromPort ?? -1;
    const port = this.port(router, way);
    if (!this.links[router].some(({ fromPort }) => fromPort === port)) {
      const message = `Port \`${way}\` of router ${this.name(router)} leads to no other router. Name one that does; arrival needs no entry.`;
      this.problem ??= refuse('unknown-link', message, setting);
    }
    return port;
  }

  private input(router: number, way: Way): number {
    return typeof way === 'number'
      ? (this.link(way, router, 'routes')?.toPort ?? -1)
      : this.port(router, way);
  }

  private link(from: number, to: number, setting: string): Link | undefined {
    const link = this.links[from].find((it) => it.to === to);
    if (link) return link;
    const neighbours = this.links[from].map((it) => this.name(it.to)).join(', ') || 'no router';
    const message = `No link leads from ${this.name(from)} to ${this.name(to)}. From there, links lead to ${neighbours}.`;
    this.problem ??= refuse('unknown-link', message, setting);
    return undefined;
  }

  private port(router: number, name: string): number {
    const { ports } = this.topology.routers[router];
    if (!ports.includes(name)) {
      const message = `Router ${this.name(router)} has no port \`${name}\`. It has ${ports.join(', ')}.`;
      this.problem ??= refuse('unknown-port', message, 'routes');
    }
    return ports.indexOf(name);
  }

  private name(router: number): string {
    return this.topology.routers[router].name;
  }
}

function pathStarts(table: Table, { nodes }: Topology): RouteStarts {
  const between = (src: number, dst: number): readonly number[] | undefined =>
    table.firstSteps.get(table.pairKey(nodes[src].injects[0].router, nodes[dst].ejects[0].router));
  return {
    count: (src, dst) => between(src, dst)?.length ?? 1,
    state: (src, dst, index) => between(src, dst)?.[index] ?? 0,
  };
}

export const table = defineRouting({
  variant: 'table',
  doc: "Next hops or whole paths, written in the file. A packet leaves the network at its destination's router.",
  settings,
  validate({ settings }, topology) {
    const { problem } = new Table(topology, settings);
    return problem ? [problem] : [];
  },
  build({ settings }, topology) {
    const table = new Table(topology, settings);
    const { steps } = table;
    const exits = new Exits(topology);
    const otherwise = settings.otherwise === 'shortest' ? minimalPaths(topology, 'first_port') : undefined;
    const offersChoice = settings.routes.some(
      (route) => (route.length === 4 ? route[3] : route[2]).length > 1,
    );
    return {
      adaptive: offersChoice && selectsAdaptively(settings),
      classes: equalClasses(1),
      readsInPort: settings.routes.some((route) => route.length === 4),
      starts: settings.paths.length > 0 ? pathStarts(table, topology) : undefined,
      route(query, options) {
        const { router, inPort, dst, state } = query;
        if (steps[state] >= 0) return options.add(steps[state], 0, state + 1);
        if (exits.eject(query, options)) return;
        const ports = table.ports(router, inPort, dst);
        if (ports) for (const port of ports) options.add(port, 0, 0);
        else otherwise?.hops(router, exits.router[dst], 0, options);
      },
    };
  },
});
