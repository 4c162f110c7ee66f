// What users call the channels and lanes that the kernel numbers.
import type { Model } from '../model.ts';
import { linkName } from '../topology/topology.ts';
import type { Wiring } from './wiring.ts';

interface Network {
  readonly model: Model;
  readonly wiring: Wiring;
}

/** "link (0,0) -> (1,0)", "ejection at node (1,0)". */
export function channelName({ model, wiring }: Network, channel: number): string {
  if (wiring.link[channel] >= 0) return `link ${linkName(model.topology, wiring.link[channel])}`;
  const end = wiring.sender[channel] < 0 ? 'injection' : 'ejection';
  return `${end} at node ${model.topology.nodes[wiring.node[channel]].name}`;
}

/** As its receiver knows it: "west vc0", or "west" where there are no VCs. */
export function inputName({ model, wiring }: Network, lane: number): string {
  const router = wiring.router[lane];
  const socket = lane - wiring.socketLane(router, 0);
  if (socket >= 0) return wiring.socketsOf(router)[socket];
  const port = model.topology.routers[router].ports[wiring.port[lane]];
  return withVc(port, wiring.vcOf(lane), wiring.profiles[router].vcs);
}

/** As the router that sends on it knows it: "east vc0". */
export function outputName({ model, wiring }: Network, lane: number): string {
  const channel = wiring.channel[lane];
  const port = model.topology.routers[wiring.sender[channel]].ports[wiring.outputPort(channel)];
  return withVc(port, wiring.vcOf(lane), wiring.vcs[channel]);
}

function withVc(port: string, vc: number, vcs: number): string {
  return vcs > 1 ? `${port} vc${vc}` : port;
}
