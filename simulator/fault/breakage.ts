// What a file's faults are known to break for good, before anything runs. Routings plan round it, and the checker
// reports what it cuts off.
import type { InstrumentBlock } from '../kernel/instrument.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Model } from '../model.ts';
import type { Topology } from '../topology/topology.ts';

/** All that a fault's places depend on. */
export interface FaultContext {
  readonly topology: Topology;
  readonly seed: number;
  /** Its place among the file's faults, which keys its random streams. */
  readonly index: number;
}

/** One thing that can fail. */
export interface Site {
  readonly router: number;
  /** -1 for the whole router. */
  readonly port: number;
  /** Only the port's output, and not its input. */
  readonly outwards?: boolean;
}

export interface Breakage extends Site {
  readonly cycle: number;
}

export function faultsAmong(instruments: readonly InstrumentBlock[]): InstrumentBlock[] {
  return instruments.filter(({ part }) => part.keyword === 'fault');
}

export function hasFaults({ instruments }: Model): boolean {
  return faultsAmong(instruments).length > 0;
}

export function breakagesOf(
  instruments: readonly InstrumentBlock[],
  topology: Topology,
  seed: number,
): Breakage[] {
  return faultsAmong(instruments).flatMap(
    (block, index) => block.part.breaks?.(block, { topology, seed, index }) ?? [],
  );
}

export function channelsOf({ router, port, outwards }: Site, wiring: Wiring): number[] {
  const ports = port < 0 ? Array.from({ length: wiring.ports(router) }, (_, each) => each) : [port];
  return ports
    .flatMap((each) => [
      wiring.firstOutput[router] + each,
      outwards ? -1 : wiring.channel[wiring.inputLane(router, each)],
    ])
    .filter((channel) => channel >= 0 && wiring.vcs[channel] > 0);
}
