import type { Simulation } from '../../kernel/simulation.ts';
import type { Access } from '../../traffic/traffic.ts';
import type { Stop } from './rings.ts';

/** What a flit does at a memory. One of traffic that knows no memories rides as a write does. */
export function accessOf({ flits, packets, sources }: Simulation, flit: number): Access | undefined {
  const packet = flits.packetOf(flit);
  return sources.workloads[packets.traffic[packet]].access?.(packets.kind[packet], packets.tag[packet]);
}

export function destinationOf({ flits, packets }: Simulation, flit: number): number {
  return packets.dst[flits.packetOf(flit)];
}

/** Each port of a stop has one buffer for requests and one for completions. */
export const streams = ['requests', 'completions'] as const;

export function bufferOf(stop: Stop, completions: boolean): number {
  return 2 * stop.id + Number(completions);
}
