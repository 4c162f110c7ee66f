// Faults on the control lines of routers' outputs.

export const effects = {
  invert: 'It reads as the opposite of what drives it.',
  stuck_at_0: 'It reads as 0.',
  stuck_at_1: 'It reads as 1.',
};

export interface WireFault {
  readonly line: string;
  readonly bit: number;
  readonly effect: keyof typeof effects;
  active(): boolean;
}

export const NO_WIRE_FAULTS: readonly WireFault[] = [];

/** It holds no state: each fault knows for itself whether it is active. */
export class Signals {
  private readonly byRouter = new Map<number, WireFault[][]>();

  add(router: number, port: number, fault: WireFault): void {
    const ports = this.byRouter.get(router) ?? [];
    this.byRouter.set(router, ports);
    (ports[port] ??= []).push(fault);
  }

  active(router: number, port: number): readonly WireFault[] {
    return this.byRouter.get(router)?.[port]?.filter((fault) => fault.active()) ?? NO_WIRE_FAULTS;
  }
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
