import { limits } from '../limits.ts';
import { type Problem, refuse, warn } from '../parts/part.ts';
import { either, integer, list, required, size, tuple, type ValuesOf } from '../parts/settings.ts';
import { profileOf } from '../router/router.ts';
import { checkExtent, numbered } from './builder.ts';
import { buildGrid, gridExtent, Grid } from './grid.ts';
import { defineTopology, type Link, type RouterSite } from './topology.ts';

/** A mesh's routers come first, and then one that stands for the radio, with a port for each attached router. */
export class WirelessMesh {
  /** The port of an attached router that leads to the radio: after the four directions and `local`. */
  readonly radioPort = 5;
  /** The id of the radio. */
  readonly radio: number;
  /** By port of the radio. */
  readonly attached: readonly number[];
  /** By router: its hub, or -1. */
  readonly hubOf: Int32Array;

  constructor(
    readonly grid: Grid,
    readonly hubs: readonly (readonly number[])[],
  ) {
    this.radio = grid.count;
    this.attached = hubs.flat();
    this.hubOf = new Int32Array(grid.count).fill(-1);
    hubs.forEach((routers, hub) => routers.forEach((router) => (this.hubOf[router] = hub)));
  }
}

const index = integer('count', 0, limits.routers);
const settings = {
  size: required(size, 'Routers along x and y, such as `10x10`.'),
  hubs: required(
    list(list(either(index, tuple(index, index)))),
    'The router that each radio hub is attached to, such as `[(2,2), (7,7)]`, or its several routers: `[[0, 1], [14, 15]]`.',
  ),
};

/** -1 for a router that the mesh lacks. */
function hubsOf({ size: [width, height], hubs }: ValuesOf<typeof settings>): number[][] {
  return hubs.map((sites) =>
    sites.map((site) => {
      const [x, y] = typeof site === 'number' ? [site % width, Math.floor(site / width)] : site;
      return x < width && y < height ? x + width * y : -1;
    }),
  );
}

function checkHubs(values: ValuesOf<typeof settings>): Problem[] {
  const hubs = hubsOf(values);
  const attached = hubs.flat();
  const bad = (message: string): Problem[] => [refuse('bad-topology', message, 'hubs')];
  if (hubs.length < 2 || hubs.some(({ length }) => length === 0))
    return bad('List at least two hubs, each with a router.');
  if (attached.includes(-1)) {
    const site = values.hubs.flat()[attached.indexOf(-1)];
    return bad(
      `The ${values.size.join('x')} mesh has no router ${typeof site === 'number' ? site : `(${site.join()})`}.`,
    );
  }
  if (new Set(attached).size < attached.length) return bad('A router is listed twice. Attach it to one hub.');
  return checkExtent({ ports: attached.length, setting: 'hubs' });
}

export const wirelessMesh = defineTopology({
  variant: 'wireless_mesh',
  doc: 'A mesh in which some routers have a port `radio`. It leads to a router named `radio`, which stands for the hubs and the air between them.',
  settings,
  extent({ settings: { size, hubs } }) {
    const wired = gridExtent(size);
    return { ...wired, routers: wired.routers + 1, links: wired.links + 2 * hubs.flat().length };
  },
  validate: ({ settings }) =>
    settings.size.length === 2
      ? checkHubs(settings)
      : [refuse('bad-topology', 'Give two sides, as in `10x10`.', 'size')],
  check(_, { topology, routers }) {
    if (profileOf(routers[(topology.geometry as WirelessMesh).radio]).datapath) return [];
    const message =
      'The router `radio` is an ordinary one, so all hubs can send at once. To share a channel, add `router token_radio at radio { bandwidth = 16 Gbit/s }`.';
    return [warn('no-effect', message)];
  },
  build({ settings }) {
    const geometry = new WirelessMesh(new Grid(settings.size), hubsOf(settings));
    const { grid, radio, radioPort, attached, hubOf } = geometry;
    const mesh = buildGrid(grid);
    // Between four routers, as near the middle as can be.
    const [x, y] = grid.sides.map((side) => Math.floor((side - 1) / 2) + 0.5);
    const site: RouterSite = {
      name: 'radio',
      coordinates: [],
      ports: numbered('port', attached.length),
      position: [x, y],
    };
    const links = attached.flatMap((router, port): Link[] => [
      { from: router, fromPort: radioPort, to: radio, toPort: port, latency: 1 },
      { from: radio, fromPort: port, to: router, toPort: radioPort, latency: 1 },
    ]);
    const routers = mesh.routers.map((it, id) =>
      hubOf[id] < 0 ? it : { ...it, ports: [...it.ports, 'radio'] },
    );
    return { ...mesh, routers: [...routers, site], links: [...mesh.links, ...links], geometry };
  },
  defaultRouting: () => 'radio_by_distance',
});
