// Faults on the control lines of routers' outputs.
import type { Wait } from './queue.ts';
import type { Simulation } from './simulation.ts';

export const effects = {
  invert: 'It reads as the opposite of what drives it.',
  stuck_at_0: 'It reads as 0.',
  stuck_at_1: 'It reads as 1.',
};

export interface WireFault {
  readonly line: string;
  readonly bit: number;
  readonly effect: keyof typeof effects;
  /** Whether it never ends once it has begun. */
  readonly lasts: boolean;
}

export const NO_WIRE_FAULTS: readonly WireFault[] = [];

export function wireText({ line, bit, effect }: WireFault): string {
  return `${line} wire ${bit} ${effect === 'invert' ? 'inverted' : effect.replaceAll('_', ' ')}`;
}

/** It holds no state: each fault knows for itself whether it is active. */
export class Signals {
  private readonly byRouter: ({ port: number; fault: WireFault; active: () => boolean }[] | undefined)[] = [];

  add(router: number, port: number, fault: WireFault, active: () => boolean): void {
    (this.byRouter[router] ??= []).push({ port, fault, active });
  }

  /** Whether any fault is active at a router. */
  struck(router: number): boolean {
    return this.byRouter[router]?.some((it) => it.active()) ?? false;
  }

  active(router: number, port: number): readonly WireFault[] {
    const faults = this.byRouter[router]?.filter((it) => it.port === port && it.active());
    return faults?.map(({ fault }) => fault) ?? NO_WIRE_FAULTS;
  }
}

/** The wait of a flit that `faults` keep from an output. */
export function waitForWire(
  { model }: Simulation,
  router: number,
  output: number,
  faults: readonly WireFault[],
): Wait {
  const stuck = faults.every(({ lasts }) => lasts);
  const name = model.topology.routers[router].ports[output];
  const wants = `output ${name}, which has ${faults.map(wireText).join(' and ')} ${stuck ? 'for good' : 'for now'}`;
  return { reason: 'fault', wants, blockers: [], stuck, broken: stuck };
}

/** How `width` wires of a line read, from wire `first` up, when they are driven with the bits of `value`. */
export function sense(
  faults: readonly WireFault[],
  line: string,
  value: number,
  first = 0,
  width = 31,
): number {
  for (const fault of faults) {
    if (fault.line !== line || fault.bit < first || fault.bit >= first + width) continue;
    const wire = 1 << (fault.bit - first);
    value =
      fault.effect === 'invert' ? value ^ wire : fault.effect === 'stuck_at_1' ? value | wire : value & ~wire;
  }
  return value;
}
