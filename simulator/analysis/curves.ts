// What network calculus starts from: each flow's arrival curve and route, and each router's service curve.
import { wiringOf } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import { RouteOptions } from '../routing/routing.ts';
import { type ArrivalCurve, trafficName } from '../traffic/traffic.ts';

export interface Flow extends ArrivalCurve {
  readonly name: string;
  /** The index of its block in the model. */
  readonly traffic: number;
  readonly src: number;
  readonly dst: number;
  readonly route: readonly number[];
  /** The channel out of each router of the route. */
  readonly channels: readonly number[];
}

/** It serves at least `rate * (t - latency)` flits in any `t` cycles of backlog. */
export interface ServiceCurve {
  readonly rate: number;
  readonly latency: number;
}

/** Completes "There are no bounds, because ...". */
export type Obstacle = string;

export function serviceOf(model: Model, router: number): ServiceCurve | undefined {
  const { datapath, timing } = wiringOf(model).profiles[router];
  return datapath?.inOrder ? { rate: datapath.rate, latency: timing.head } : undefined;
}

export function flowsOf(model: Model): Flow[] | Obstacle {
  const { nodes } = model.topology;
  const slowing = model.instruments.find((block) => {
    const delay = block.part.delay?.(block);
    return delay && (delay.cycles > 0 || delay.varies);
  });
  if (slowing) return `the \`${slowing.part.keyword}\` block adds delay that no router's service covers`;
  const flows: Flow[] = [];
  for (const [traffic, block] of model.traffic.entries()) {
    const { at = [], to = [], settings } = block;
    const blockName = trafficName(block, model);
    const curve = block.part.arrivalCurve?.(block);
    if (!curve || to.length !== 1) {
      return `\`${blockName}\` has no arrival curve. Use only flows to one node that take no notice of the network, with \`process = periodic\` or a \`max_burst\``;
    }
    for (const src of at) {
      const name = at.length > 1 ? `${blockName} from ${nodes[src].name}` : blockName;
      const path = pathOf(model, src, to[0], settings.subnet);
      if (!path)
        return `\`${name}\` has no single route. Use a deterministic routing, and one subnet for each flow`;
      flows.push({ ...curve, ...path, name, traffic, src, dst: to[0] });
    }
  }
  for (const flow of flows) {
    const obstacle = obstacleTo(flow, model);
    if (obstacle) return obstacle;
  }
  return flows.length > 0 ? flows : 'the file has no flow';
}

/** Nothing unless there is just one way, and it arrives. */
function pathOf(
  model: Model,
  src: number,
  dst: number,
  subnet: number | undefined,
): Pick<Flow, 'route' | 'channels'> | undefined {
  const { routing, topology } = model;
  const wiring = wiringOf(model);
  if (topology.subnets > 1 && (subnet === undefined || subnet >= topology.subnets)) return undefined;
  if ((routing.starts?.count(src, dst) ?? 1) !== 1) return undefined;
  const options = new RouteOptions();
  const [route, channels]: number[][] = [[], []];
  let state = routing.starts?.state(src, dst, 0) ?? 0;
  let channel = wiring.injectionChannel(src, topology.subnets > 1 ? (subnet ?? 0) : 0);
  for (let lane = wiring.firstLane[channel]; wiring.router[lane] >= 0; lane = wiring.firstLane[channel]) {
    const router = wiring.router[lane];
    options.clear();
    routing.route({ router, inPort: wiring.port[lane], dst, state }, options);
    const [port] = options.port;
    if (options.count !== 1 || port < 0 || port >= wiring.ports(router) || route.length > wiring.channels)
      return undefined;
    channel = wiring.firstOutput[router] + port;
    if (wiring.vcs[channel] === 0) return undefined;
    state = options.state[0];
    route.push(router);
    channels.push(channel);
  }
  return wiring.node[channel] === dst ? { route, channels } : undefined;
}

function obstacleTo({ route, channels }: Flow, model: Model): Obstacle | undefined {
  const wiring = wiringOf(model);
  for (const [hop, router] of route.entries()) {
    const { name } = model.topology.routers[router];
    if (!serviceOf(model, router)) {
      return `router ${name} guarantees no rate. Use routers that serve all their flits in order of arrival`;
    }
    if (!wiring.isUnchecked(channels[hop]) || wiring.interval[channels[hop]] > 1) {
      return `a link can hold router ${name} up. Use links of full width and speed, with no flow control`;
    }
  }
  return undefined;
}
