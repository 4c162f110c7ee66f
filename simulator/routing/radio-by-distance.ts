// Each router belongs to the cluster of its nearest hub. The source decides between the wires and the radio.
import { oneOf, Types, type Value } from '../inspect/values.ts';
import { limits } from '../limits.ts';
import { boolean, integer, setting, type ValuesOf } from '../parts/settings.ts';
import type { Topology } from '../topology/topology.ts';
import type { WirelessMesh } from '../topology/wireless-mesh.ts';
import { domains } from './domains.ts';
import { Exits } from './paths.ts';
import {
  defineRouting,
  equalClasses,
  type RouteOptions,
  type RouteQuery,
  type RouteStarts,
  type Routing,
} from './routing.ts';

const settings = {
  bias: setting(
    integer('count', -limits.routers, limits.routers),
    0,
    'The radio is taken if the way by it has at most so many hops more than the wired one.',
  ),
  adjacent: setting(boolean, true, 'Whether clusters that share an edge use the radio too.'),
  turn_at_hubs: setting(
    boolean,
    true,
    'Whether wired routes may turn at a router with a hub. If not, they go along y earlier, where that avoids it.',
  ),
};

type Settings = ValuesOf<typeof settings>;

/** A packet's state. The first two use the lower VC class, and the others the upper. */
const legs = ['xy', 'to_radio', 'yx', 'from_radio'] as const;
const [XY, TO_RADIO, YX, FROM_RADIO] = legs.keys();
const [X, Y] = [0, 1];

class ByDistance implements Routing {
  readonly adaptive = false;
  readonly classes = equalClasses(2);
  readonly starts: RouteStarts = { count: () => 1, state: (src, dst) => this.firstLeg(src, dst) };

  private readonly mesh: WirelessMesh;
  private readonly exits: Exits;
  /** By router: the port of the radio that its nearest attached router is on, or -1 until it is asked for. */
  private readonly gateways: Int32Array;
  private neighbours: Set<number> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly topology: Topology,
  ) {
    this.mesh = topology.geometry as WirelessMesh;
    this.exits = new Exits(topology);
    this.gateways = new Int32Array(this.mesh.grid.count).fill(-1);
  }

  readonly describe = (src: number, dst: number, state: number | undefined): Record<string, Value> => ({
    wired_hops: this.wiredHops(src, dst),
    radio_hops: this.radioHops(src, dst),
    leg: state === undefined ? null : legs[state],
  });

  private wiredHops(a: number, b: number): number {
    return Math.abs(this.offset(a, b, X)) + Math.abs(this.offset(a, b, Y));
  }

  /** The air counts as one. */
  private radioHops(src: number, dst: number): number {
    return this.wiredHops(src, this.gateway(src)) + 1 + this.wiredHops(this.gateway(dst), dst);
  }

  route(query: Readonly<RouteQuery>, options: RouteOptions): void {
    const { router, dst, state } = query;
    const { radio, radioPort, hubOf } = this.mesh;
    if (router === radio) return options.add(this.gatewayPort(dst), 1, FROM_RADIO);
    if (state === TO_RADIO) {
      const port = hubOf[router] >= 0 ? radioPort : this.towards(router, this.gateway(router), X);
      return options.add(port, 0, state);
    }
    if (this.exits.eject(query, options)) return;
    const leg = state === XY && hubOf[router] < 0 && this.mustTurnEarly(router, dst) ? YX : state;
    options.add(this.towards(router, dst, leg === YX ? Y : X), leg === XY ? 0 : 1, leg);
  }

  private firstLeg(src: number, dst: number): number {
    const [from, to] = [this.cluster(src), this.cluster(dst)];
    const apart = from !== to && (this.settings.adjacent || !this.areAdjacent(from, to));
    if (apart && this.radioHops(src, dst) <= this.wiredHops(src, dst) + this.settings.bias) return TO_RADIO;
    return this.mustTurnEarly(src, dst) ? YX : XY;
  }

  /** Whether XY from here turns at a hub, and YX does not. */
  private mustTurnEarly(router: number, dst: number): boolean {
    const [dx, dy] = [this.offset(router, dst, X), this.offset(router, dst, Y)];
    const { hubOf } = this.mesh;
    return (
      !this.settings.turn_at_hubs && dx !== 0 && dy !== 0 && hubOf[router + dx] >= 0 && hubOf[dst - dx] < 0
    );
  }

  private towards(router: number, target: number, first: number): number {
    const axis = this.offset(router, target, first) !== 0 ? first : 1 - first;
    return this.mesh.grid.port(axis, this.offset(router, target, axis) > 0);
  }

  private offset(from: number, to: number, axis: number): number {
    return this.mesh.grid.coordinate(to, axis) - this.mesh.grid.coordinate(from, axis);
  }

  /** The first listed wins a tie, so it stays the same all the way to it. */
  private gatewayPort(router: number): number {
    if (this.gateways[router] < 0) {
      const hops = this.mesh.attached.map((it) => this.wiredHops(router, it));
      this.gateways[router] = hops.indexOf(Math.min(...hops));
    }
    return this.gateways[router];
  }

  private gateway(router: number): number {
    return this.mesh.attached[this.gatewayPort(router)];
  }

  private cluster(router: number): number {
    return this.mesh.hubOf[this.gateway(router)];
  }

  private areAdjacent(a: number, b: number): boolean {
    const { radio, hubs } = this.mesh;
    this.neighbours ??= new Set(
      this.topology.links
        .filter(({ from, to }) => from !== radio && to !== radio)
        .map(({ from, to }) => this.cluster(from) * hubs.length + this.cluster(to)),
    );
    return this.neighbours.has(a * hubs.length + b);
  }
}

export const radioByDistance = defineRouting({
  variant: 'radio_by_distance',
  doc: 'XY to the nearest hub, by radio to the hub nearest the destination, and XY from there, if that is short enough. Otherwise XY.',
  settings,
  domain: domains.wirelessMeshes,
  packetFields: {
    wired_hops: { type: Types.count, doc: 'The hops of its way without the radio.' },
    radio_hops: { type: Types.count, doc: 'The hops of its way by the radio, which counts as one.' },
    leg: { type: oneOf(legs), doc: 'The part of its route that its head is on; null outside the network.' },
  },
  build: ({ settings }, topology) => new ByDistance(settings, topology),
});
