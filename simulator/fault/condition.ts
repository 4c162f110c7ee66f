// What faults are doing to the network now, in words.
import { wireText } from '../kernel/signals.ts';
import type { Simulation } from '../kernel/simulation.ts';
import { channelsOf } from './breakage.ts';

/** Of channels that are all down; nothing if one is up. */
export function outageOf({ faults }: Simulation, channels: readonly number[]): string | undefined {
  if (channels.length === 0 || !channels.every((it) => faults?.outages.isDown(it))) return undefined;
  return channels.every((it) => faults?.outages.isDownForGood(it)) ? 'down for good' : 'down for now';
}

export function routerOutage(simulation: Simulation, router: number): string | undefined {
  return outageOf(simulation, channelsOf({ router, port: -1 }, simulation.wiring));
}

/** A phrase for each of a router's faulty wires, and for each of its channels that is down and `counts`. */
export function faultsOf(
  simulation: Simulation,
  router: number,
  counts: (channel: number) => boolean = () => true,
): string[] {
  const { model, wiring, faults } = simulation;
  return model.topology.routers[router].ports.flatMap((name, port) => {
    const output = wiring.firstOutput[router] + port;
    const outages = channelsOf({ router, port }, wiring).flatMap((channel) => {
      const outage = counts(channel) && outageOf(simulation, [channel]);
      return outage ? `${name} ${channel === output ? 'output' : 'input'} ${outage}` : [];
    });
    const wires = faults?.signals.active(router, port) ?? [];
    return [...outages, ...wires.map((fault) => `${name} ${wireText(fault)}`)];
  });
}
